import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { scratch } from '../harness/directories.js';
import { requireTool, start } from '../harness/processes.js';
import type { Case } from '../harness/report.js';
import { ask, type Endpoint } from '../harness/requests.js';
import { alternate, type Measure } from '../harness/rounds.js';
import { SERIAL, wrk } from '../harness/wrk.js';
import { serve } from '../sides/edgeway.js';

const HOST = '127.0.0.1';
const SCHEMA = 'node Note { n: I32  text: String @index }';
const CREATE = 'mutation($n: Int!) { createNote(input: {n: $n, text: "A note"}) { n } }';
const CLIENTS = 24;
const CATCH_UP_MS = 10_000;

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Three servers, as the value of `--cluster`. */
async function startNats(): Promise<string> {
  // Debian puts it where only root looks.
  process.env.PATH += ':/usr/sbin';
  requireTool('nats-server', 'nats-server');
  const urls = (await freePorts(6)).map((port) => `nats://${HOST}:${port}`);
  const routes = urls.splice(3);
  await Promise.all(
    urls.map((url, at) =>
      start(
        'nats-server',
        [
          ...['-a', HOST, '-p', new URL(url).port, '-js', '-sd', scratch(), '-n', `n${at}`],
          ...['--cluster_name', 'bench', '--cluster', `${routes[at]}`, '--routes', routes.join()],
        ],
        { stopSignal: 'SIGKILL' },
      ).waitFor(/Server is ready/),
    ),
  );
  return urls.join();
}

async function countOn(endpoint: Endpoint): Promise<number> {
  const { data } = await ask(endpoint, { query: '{ noteConnection { totalCount } }' });
  return (data as { noteConnection: { totalCount: number } }).noteConnection.totalCount;
}

/** Shares the clients among the gateways, and checks after each round that each has all that was acknowledged. */
function writesTo(endpoints: readonly Endpoint[], clients: number): Measure {
  const requests = [{ operation: { query: CREATE, variables: { n: SERIAL } } }];
  return async (seconds) => {
    const before = Math.max(...(await Promise.all(endpoints.map(countOn))));
    const results = await Promise.all(
      endpoints.map((endpoint) => wrk({ endpoint, requests, clients: clients / endpoints.length }, seconds)),
    );
    const expected = results.reduce((sum, { answered }) => sum + answered, before);
    const deadline = performance.now() + CATCH_UP_MS;
    for (const endpoint of endpoints) {
      while ((await countOn(endpoint)) < expected) {
        if (performance.now() > deadline) throw new Error(`A gateway lacks some of ${expected} acknowledged writes.`);
        await setTimeout(50);
      }
    }
    return results.reduce((sum, { perSecond }) => sum + perSecond, 0);
  };
}

export const cluster: Case = async (settings, report) => {
  const schema = join(scratch(), 'notes.pg');
  writeFileSync(schema, SCHEMA);
  const servers = await startNats();
  const gateway = (name: string): Promise<Endpoint> =>
    serve(scratch(), [schema, '--cluster', servers, '--cluster-name', name]);
  const [plain, one] = [await serve(scratch(), [schema]), await gateway('one')];
  const three = [await gateway('three'), await gateway('three'), await gateway('three')];

  const schedule = { ...settings, warmUp: settings.seconds };
  const add = (work: string, figures: number[] | undefined, alone: number[] | undefined): void =>
    report.add({ work, unit: 'req/s', figures, against: { name: 'No cluster', figures: alone } });
  const [alone, single, shared] = await alternate(
    [[plain], [one], three].map((endpoints) => writesTo(endpoints, CLIENTS)),
    schedule,
  );
  add(`Create, ${CLIENTS} clients on a cluster of one gateway`, single, alone);
  add(`Create, ${CLIENTS} clients over three gateways`, shared, alone);
  const [aloneSerial, serial] = await alternate([writesTo([plain], 1), writesTo([one], 1)], schedule);
  add('Create, 1 client on a cluster of one gateway', serial, aloneSerial);
};
