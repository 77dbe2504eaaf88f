import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { basename } from 'node:path';
import { defer } from './cleanup.js';

const PATIENCE_MS = 10_000;

export interface Options extends SpawnOptions {
  readonly stopSignal?: NodeJS.Signals;
}

export interface Started {
  readonly child: ChildProcess;
  /** Its standard output once it has ended. Rejects, with its standard error, unless it ended well. */
  readonly output: Promise<string>;
  /** The first match in its standard output or error. Rejects if it ends before there is one. */
  waitFor(pattern: RegExp): Promise<string>;
  stop(): Promise<void>;
}

/** The process is stopped by the end of the case at the latest. */
export function start(command: string, args: readonly string[], options: Options = {}): Started {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env }, stdio: 'pipe' });
  child.stdin.end();
  let [out, log] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    out += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    log = (log + text).slice(-4000);
  });
  const failure = (how: string): Error => new Error(`${basename(command)} ${how}:\n${log || out}`.trim());
  const output = new Promise<string>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) => (code === 0 ? resolve(out) : reject(failure(`ended with ${signal ?? code}`))));
  });
  const ended = output.catch(() => undefined);
  const stop = async (): Promise<void> => {
    child.kill(options.stopSignal);
    const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
    await ended;
    clearTimeout(timer);
  };
  defer(stop);
  const waitFor = (pattern: RegExp): Promise<string> =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(failure('was not ready in time')), 6 * PATIENCE_MS).unref();
      const look = (): void => {
        const match = pattern.exec(out + log);
        if (!match) return;
        clearTimeout(timer);
        resolve(match[0]);
      };
      for (const stream of [child.stdout, child.stderr]) stream.on('data', look);
      look();
      output.then(() => reject(failure('ended before it was ready')), reject);
    });
  return { child, output, waitFor, stop };
}

export function run(command: string, args: readonly string[], options?: Options): Promise<string> {
  return start(command, args, options).output;
}

export function requireTool(command: string, debianPackage: string): void {
  if (spawnSync(command, ['--version']).error)
    throw new Error(`${command} is missing. Install it with: sudo apt-get install ${debianPackage}`);
}
