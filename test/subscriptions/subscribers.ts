import { once } from 'node:events';
import { createServer } from 'node:http';
import { createClient as createSseClient } from 'graphql-sse';
import { createClient as createWsClient } from 'graphql-ws';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { createGateway } from '../../gateway/index.js';
import { clientOf } from '../support/graphs.js';

export const TASKS = 'node Task { n: I32 @key  open: Bool?  text: String? }';

export const TASK_CHANGED = `subscription ($where: TaskWhere, $after: String) {
  taskChanged(where: $where, after: $after) { cursor kind nodeId node { n open } }
}`;

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);

/** The root fields that create these tasks. */
export const creating = (numbers, rest = '') =>
  numbers.map((n) => `t${n}: createTask(input: {n: ${n} ${rest}}) { n }`).join(' ');

export const numbersOf = (events) => events.map(({ node }) => node.n);

/** Reads a stream of responses, until the test ends. */
export function readerOf(responses) {
  onTestFinished(() => void responses.return());
  const response = async () => (await responses.next()).value;
  async function next() {
    const { data, errors } = (await response()) ?? { errors: 'the stream has ended' };
    expect(errors).toBeUndefined();
    return Object.values(data)[0];
  }
  return {
    response,
    next,
    stop: () => responses.return(),
    async take(count) {
      const events = [];
      while (events.length < count) events.push(await next());
      return events;
    },
    /** The error that comes next, which must end the stream. */
    async failure() {
      const { data, errors } = await response();
      expect([data, errors?.length]).toEqual([undefined, 1]);
      expect(await response()).toBeUndefined();
      return { ...errors[0].extensions, message: errors[0].message };
    },
  };
}

export const follow = (graph, query = TASK_CHANGED, variables = {}, as?) =>
  readerOf(graph.subscribe(query, variables, { as }));

/** Commits `fields`, and gives the cursor behind the first change to a node or edge that they make. */
export async function cursorAfter(graph, fields) {
  const changes = follow(graph, 'subscription { _changes { cursor } }');
  expect((await graph.execute(`mutation { ${fields} }`)).errors).toBeUndefined();
  const { cursor } = await changes.next();
  await changes.stop();
  return cursor;
}

export function wsClientOf(url, token?, options = {}) {
  const client = createWsClient({
    url: url.replace('http', 'ws'),
    webSocketImpl: WebSocket,
    connectionParams: token && { authorization: `Bearer ${token}` },
    retryAttempts: 0,
    ...options,
  });
  onTestFinished(() => client.dispose().catch(() => undefined));
  return client;
}

export function sseClientOf(url, token?, options = {}) {
  const headers = token && { authorization: `Bearer ${token}` };
  const client = createSseClient({ url, headers, retryAttempts: 0, ...options });
  onTestFinished(() => client.dispose());
  return client;
}

export const TRANSPORTS = [
  ['graphql-ws', wsClientOf],
  ['graphql-sse', sseClientOf],
];

export const listen = (client, variables, query = TASK_CHANGED) => readerOf(client.iterate({ query, variables }));

/** Serves a graph over HTTP and WebSocket until the test ends. `drop` cuts every connection, as a network would. */
export async function socketServerOf(graph, options = {}) {
  const gateway = createGateway(graph, { open: true, ...options });
  const server = createServer(gateway).on('upgrade', gateway.upgrade);
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const drop = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    server.close();
    drop();
  });
  return { ...clientOf(`http://127.0.0.1:${server.address().port}/graphql`), gateway, sockets, drop };
}
