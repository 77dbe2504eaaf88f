import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { scratch } from '../harness/directories.js';
import { requireTool, run, start } from '../harness/processes.js';

const DEBIAN_HOME = '/usr/lib/postgresql';

/** Durability stays as it comes: like Edgeway, it answers once a commit is on disk. */
const TUNING = [
  'shared_buffers=1GB',
  'work_mem=64MB',
  'maintenance_work_mem=512MB',
  'random_page_cost=1.1',
  'max_wal_size=4GB',
  // A table that is created and filled in one transaction is then synced directly, and skips the log.
  'wal_level=minimal',
  'max_wal_senders=0',
  // As PostGraphile advises: compiling its nested queries costs more than it saves.
  'jit=off',
];

export interface Postgres {
  readonly url: string;
  readonly version: string;
  /** Runs psql commands in one session, and returns the rows that they print. */
  sql(...commands: string[]): Promise<string>;
}

function tool(name: string): string {
  const [newest] = existsSync(DEBIAN_HOME) ? readdirSync(DEBIAN_HOME).sort((a, b) => Number(b) - Number(a)) : [];
  const command = newest ? join(DEBIAN_HOME, newest, 'bin', name) : name;
  requireTool(command, 'postgresql');
  return command;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** PostgreSQL refuses to run as root. */
function unprivileged(): { uid: number; gid: number } | undefined {
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
}

/** A new cluster, which lasts until the case ends. */
export async function startPostgres(): Promise<Postgres> {
  const [initdb, postgres, psql] = [tool('initdb'), tool('postgres'), tool('psql')];
  const home = scratch();
  const [cluster, passwordFile] = [join(home, 'cluster'), join(home, 'password')];
  const password = randomBytes(16).toString('hex');
  writeFileSync(passwordFile, password, { mode: 0o600 });
  const user = unprivileged();
  if (user) for (const path of [home, passwordFile]) chownSync(path, user.uid, user.gid);
  const options = { ...user, cwd: home, env: { LC_ALL: 'C' } };
  const login = ['-U', 'bench', '-A', 'scram-sha-256', '--pwfile', passwordFile];
  await run(initdb, ['-D', cluster, ...login, '-E', 'UTF8', '--locale=C', '--no-sync'], options);
  const port = await freePort();
  const settings = [...TUNING, `port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories='];
  // SIGINT is its fast shutdown; on SIGTERM it would wait for its clients.
  const server = start(postgres, ['-D', cluster, ...settings.flatMap((setting) => ['-c', setting])], {
    ...options,
    stopSignal: 'SIGINT',
  });
  await server.waitFor(/ready to accept connections/);
  const address = `127.0.0.1:${port}/postgres`;
  const sql = async (...commands: string[]): Promise<string> => {
    const args = ['-XqAt', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((command) => ['-c', command])];
    return (await run(psql, [...args, `postgres://bench@${address}`], { env: { PGPASSWORD: password } })).trim();
  };
  const version = (await sql('show server_version')).replace(/ .*/, '');
  return { url: `postgres://bench:${password}@${address}`, version, sql };
}
