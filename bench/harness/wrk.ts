import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './directories.js';
import { requireTool, run } from './processes.js';
import type { Endpoint, Operation } from './requests.js';
import { ROOT } from './settings.js';

/** As a variable's value, this becomes a number that no other request of the run has. */
export const SERIAL = '@serial';

export interface Load {
  readonly endpoint: Endpoint;
  /** With the size of the right answer, where that is fixed. */
  readonly requests: readonly { readonly operation: Operation; readonly bytes?: number }[];
  readonly clients?: number;
}

let nextSerial = 100_000_000;

/** Sends the requests in rotation. One failed request fails the run. */
export async function wrk(load: Load, seconds: number): Promise<{ answered: number; perSecond: number }> {
  const { endpoint, requests, clients = 8 } = load;
  requireTool('wrk', 'wrk');
  const file = join(scratch(), 'requests');
  writeFileSync(file, requests.map(({ operation, bytes = 0 }) => `${bytes} ${JSON.stringify(operation)}\n`).join(''));
  const output = await run('wrk', [
    ...['-t1', `-c${clients}`, `-d${seconds}s`, '--timeout', '60s', '-s', join(ROOT, 'bench/scripts/rotate.lua')],
    ...(endpoint.token ? ['-H', `Authorization: Bearer ${endpoint.token}`] : []),
    ...[endpoint.url, '--', file, String(nextSerial)],
  ]);
  const [, ...found] = /^result (\d+) (\d+) (\d+) (\d+)/m.exec(output) ?? [];
  const [answered = 0, microseconds = 0, failed = 0, serial = 0] = found.map(Number);
  if (failed > 0 || answered === 0) throw new Error(`Of ${answered} answers, ${failed} failed.\n${output}`);
  nextSerial = serial + 1;
  return { answered, perSecond: (answered * 1e6) / microseconds };
}
