import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { defer } from '../harness/cleanup.js';
import { scratch } from '../harness/directories.js';
import type { Case } from '../harness/report.js';
import { ask, type Endpoint } from '../harness/requests.js';
import { type Launch, memoryProbe, serve } from '../sides/edgeway.js';

const CREATE = 'mutation ($input: [TaskCreateInput!]!) { createTaskMany(input: $input) { n } }';
const SUBSCRIPTION = 'subscription { taskChanged(where: {n: {gte: 0}}) { cursor kind node { n text } } }';
const COMMITS_A_ROUND = 20;
const STALLED = 20;
const PATIENCE_MS = 60_000;

interface Connection {
  pause(): void;
  close(): void;
}

/** Subscribes on a connection of its own, and gives `take` each response. */
type Transport = (server: Endpoint, take: (response: Response) => void) => Promise<Connection>;

interface Response {
  readonly data?: { readonly taskChanged: { readonly node: { readonly n: number } } };
}

const headersOf = ({ token }: Endpoint): Record<string, string> => (token ? { authorization: `Bearer ${token}` } : {});

const overSocket: Transport = async (server, take) => {
  const socket = new WebSocket(server.url.replace('http', 'ws'), 'graphql-transport-ws', {
    headers: headersOf(server),
  });
  await once(socket, 'open');
  socket.send(JSON.stringify({ type: 'connection_init' }));
  await once(socket, 'message');
  socket.on('message', (data) => take(JSON.parse(String(data)).payload ?? {}));
  socket.send(JSON.stringify({ id: '1', type: 'subscribe', payload: { query: SUBSCRIPTION } }));
  return { pause: () => socket.pause(), close: () => socket.terminate() };
};

const overSse: Transport = async (server, take) => {
  const headers = { 'content-type': 'application/json', accept: 'text/event-stream', ...headersOf(server) };
  const sent = request(server.url, { method: 'POST', headers }).end(JSON.stringify({ query: SUBSCRIPTION }));
  const [input] = (await once(sent, 'response')) as [IncomingMessage];
  createInterface({ input })
    .on('line', (line) => line.startsWith('data: {') && take(JSON.parse(line.slice('data:'.length))))
    .on('error', () => undefined);
  return { pause: () => input.pause(), close: () => sent.destroy() };
};

async function until(isDone: () => boolean, step: () => Promise<unknown>): Promise<void> {
  for (const end = performance.now() + PATIENCE_MS; !isDone(); await step())
    if (performance.now() > end) throw new Error('A subscriber did not get an event.');
}

interface Audience {
  /** Commits so many tasks. */
  create(count: number, text: string): Promise<unknown>;
  /** For each subscriber, its last task and when that came. */
  readonly latest: readonly { readonly n: number; readonly time: number }[];
  readonly connections: readonly Connection[];
  caughtUp(): Promise<void>;
  stop(): Promise<void>;
}

/** A new server, and subscribers that have each had the latest event. */
async function audience(transports: readonly Transport[], asUser: boolean, launch?: Launch): Promise<Audience> {
  const directory = scratch();
  writeFileSync(join(directory, 'schema.pg'), 'node Task { n: I32 @key  text: String }');
  const served = await serve(join(directory, 'store'), [join(directory, 'schema.pg')], launch);
  const user = 'mutation { _createUser(login: "ann") { _id } _createToken(user: "ann") { secret } }';
  const made = asUser ? ((await ask(served, { query: user })).data as { _createToken: { secret: string } }) : undefined;
  const server = { ...served, token: made?._createToken.secret };

  let created = 0;
  const create = (count: number, text: string): Promise<unknown> =>
    ask(server, { query: CREATE, variables: { input: Array.from({ length: count }, () => ({ n: ++created, text })) } });
  const latest = transports.map(() => ({ n: 0, time: 0 }));
  const connections: Connection[] = [];
  const close = (): void => {
    for (const connection of connections.splice(0)) connection.close();
  };
  defer(close);
  for (const [at, transport] of transports.entries()) {
    const take = ({ data }: Response): void => {
      const [before, n] = [latest[at]?.n, data?.taskChanged.node.n];
      if (connections.length === 0) return;
      if (!n || (before && n !== before + 1)) throw new Error(`A subscriber got ${n} after ${before}.`);
      latest[at] = { n, time: performance.now() };
    };
    connections.push(await transport(server, take));
  }
  const caughtUp = (): Promise<void> =>
    until(
      () => latest.every(({ n }) => n === created),
      () => sleep(2),
    );
  // Neither protocol says when a subscription has started.
  await until(
    () => latest.every(({ n }) => n > 0),
    () => create(1, '').then(() => sleep(200)),
  );
  await caughtUp();
  const stop = (): Promise<void> => {
    close();
    return served.stop();
  };
  return { create, latest, connections, caughtUp, stop };
}

const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? Number.NaN;

/** For each round, the milliseconds from sending a mutation to each subscriber's having its event. */
async function delays(transport: Transport, count: number, asUser: boolean, rounds: number): Promise<number[][]> {
  const { create, latest, caughtUp, stop } = await audience(Array(count).fill(transport), asUser);
  const measured: number[][] = [];
  for (let round = 0; round <= rounds; round++) {
    const times: number[] = [];
    for (let commit = 0; commit < COMMITS_A_ROUND; commit++) {
      const sent = performance.now();
      await create(1, 'A subject of the usual length');
      await caughtUp();
      times.push(...latest.map(({ time }) => time - sent));
    }
    measured.push(times);
  }
  await stop();
  return measured.slice(1);
}

/** The server's peak MiB while so many mebibytes of events pass subscribers that read nothing. */
async function peakWhileStalled(transport: Transport, count: number, mebibytes: number): Promise<number> {
  const probe = memoryProbe();
  const { create, connections, stop } = await audience(Array(count).fill(transport), false, probe);
  for (const connection of connections) connection.pause();
  for (let written = 0; written < mebibytes; written++) await create(64, 'x'.repeat(2 ** 14));
  await stop();
  return probe.peak();
}

export const subscribers: Case = async ({ rounds, scale }, report) => {
  const count = Math.ceil(1000 * Math.min(scale, 5));
  for (const [way, transport, many, asUser] of [
    ['WebSocket', overSocket, 1, false],
    ['WebSocket', overSocket, count, false],
    ['WebSocket, as a non-admin', overSocket, count, true],
    ['SSE', overSse, count, false],
  ] as const) {
    const measured = await delays(transport, many, asUser, rounds);
    const work = `${many === 1 ? 'One subscriber' : `${many.toLocaleString('en-US')} subscribers`} over ${way}`;
    report.add({ work: `${work}: median delay`, unit: 'ms', figures: measured.map((times) => quantile(times, 0.5)) });
    report.add({
      work: `${work}: 99th percentile`,
      unit: 'ms',
      figures: measured.map((times) => quantile(times, 0.99)),
    });
  }
  const mebibytes = Math.ceil(128 * Math.min(scale, 2));
  const alone = await peakWhileStalled(overSocket, 0, mebibytes);
  for (const [way, transport] of [['WebSocket', overSocket] as const, ['SSE', overSse] as const]) {
    report.add({
      work: `${STALLED} stalled subscribers over ${way}, ${mebibytes} MiB of events each: peak heap and buffers`,
      unit: 'MiB',
      figures: [await peakWhileStalled(transport, STALLED, mebibytes)],
      against: { name: 'No subscriber', figures: [alone] },
      target: { atMost: 1.5 },
    });
  }
};
