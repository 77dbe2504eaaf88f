import { once } from 'node:events';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { write } from '../access/callers.js';
import { addUser, HAS_USERS, stopClock } from '../serving/sites.js';
import { fileOf, graphOf } from '../support/graphs.js';
import {
  creating,
  cursorAfter,
  listen,
  numbersOf,
  readerOf,
  socketServerOf,
  TASK_CHANGED,
  TASKS,
  wsClientOf,
} from './subscribers.js';

const LIST = { query: '{ taskList { n } }' };
const LISTED = { data: { taskList: [{ n: 0 }, { n: 1 }] } };
const FORBIDDEN = 4403;

async function siteOf(options?) {
  const graph = await graphOf(TASKS);
  const after = await cursorAfter(graph, creating([0, 1]));
  return { graph, after, ...(await socketServerOf(graph, options)) };
}

/** The first response, the code and message of the refusal, or the code that the socket was closed with. */
const outcomeOf = (client, payload = LIST) =>
  readerOf(client.iterate(payload))
    .response()
    .catch((failure) => (Array.isArray(failure) ? [failure[0].extensions?.code, failure[0].message] : failure.code));

const sending = (headers) => ({
  webSocketImpl: class extends WebSocket {
    constructor(url, protocol) {
      super(url, protocol, { headers });
    }
  },
});

function statusOf(url, headers = {}) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws', { headers });
  onTestFinished(() => socket.on('error', () => undefined).terminate());
  return new Promise((resolve) => {
    socket.on('upgrade', ({ statusCode }) => resolve(statusCode));
    socket.on('unexpected-response', (_, { statusCode }) => resolve(statusCode));
  });
}

describe('a socket', () => {
  test('needs a good token once there are users, in connectionParams or the header', async () => {
    const { graph, url } = await siteOf();
    const token = await addUser(graph, 'ann');
    expect(await outcomeOf(wsClientOf(url))).toBe(FORBIDDEN);
    expect(await outcomeOf(wsClientOf(url, `${token}x`))).toBe(FORBIDDEN);
    expect(await outcomeOf(wsClientOf(url, token))).toEqual(LISTED);
    expect(await outcomeOf(wsClientOf(url, undefined, sending({ authorization: `Bearer ${token}` })))).toEqual(LISTED);
  });

  test('takes the token among headers in connectionParams, and says why it refuses a caller', async () => {
    const { graph, url } = await siteOf();
    const headers = { Authorization: `Bearer ${await addUser(graph, 'ann')}` };
    expect(await outcomeOf(wsClientOf(url, undefined, { connectionParams: { headers } }))).toEqual(LISTED);
    await expect(readerOf(wsClientOf(url).iterate(LIST)).response()).rejects.toMatchObject({
      reason: HAS_USERS.slice(0, 123),
    });
  });

  test('that was opened in open mode loses its subscriptions, and starts no more, with the first user', async () => {
    const { graph, url, after } = await siteOf();
    const client = wsClientOf(url, undefined, { lazy: false, onNonLazyError() {} });
    const tasks = listen(client, { after });
    await tasks.next();
    await addUser(graph, 'ann');
    expect(await tasks.failure()).toEqual({ code: 'UNAUTHENTICATED', message: HAS_USERS });
    expect(await outcomeOf(client)).toEqual(['UNAUTHENTICATED', HAS_USERS]);
  });

  test('is not in open mode if it was forwarded, or the gateway is closed', async () => {
    expect(await outcomeOf(wsClientOf((await siteOf()).url, undefined, sending({ via: '1.1 proxy' })))).toBe(FORBIDDEN);
    expect(await outcomeOf(wsClientOf((await siteOf({ open: false })).url))).toBe(FORBIDDEN);
  });

  test('takes a JWT, and gets no event after it has expired', async () => {
    const wait = stopClock();
    const { publicKey, privateKey } = await generateKeyPair('ES256');
    const jwks = fileOf('jwks.json', JSON.stringify({ keys: [await exportJWK(publicKey)] }));
    const { graph, url, after } = await siteOf({ jwt: { jwks, issuer: 'login', audience: 'edgeway' } });
    await addUser(graph, 'ann');
    const jwt = new SignJWT({ iss: 'login', aud: 'edgeway', sub: 'ann' }).setProtectedHeader({ alg: 'ES256' });
    const tasks = listen(wsClientOf(url, await jwt.setExpirationTime('10m').sign(privateKey)), { after });
    expect(numbersOf(await tasks.take(1))).toEqual([1]);
    wait(11);
    await write(graph, creating([2]));
    expect(await tasks.failure()).toEqual({ code: 'UNAUTHENTICATED', message: expect.stringContaining('expired') });
  });

  test('opens only at /graphql, and only for pages of the server itself or of a CORS origin', async () => {
    const { url } = await siteOf({ cors: ['https://app.example'] });
    const origins = [new URL(url).origin, 'https://app.example', 'https://other.example', 'http://localhost:1', 'null'];
    expect(await Promise.all(origins.map((origin) => statusOf(url, { origin })))).toEqual([101, 101, 403, 403, 403]);
    expect(await statusOf(url.replace('/graphql', '/other/graphql'))).toBe(404);
  });

  test('refuses mutations and faulty operations, and goes on with its subscription', async () => {
    const { graph, url, after } = await siteOf();
    const client = wsClientOf(url);
    const tasks = listen(client, { after });
    for (const [query, ...refusal] of [
      [`mutation { ${creating([9])} }`, 'BAD_USER_INPUT', 'Send a mutation as a JSON POST.'],
      ['subscription {', 'GRAPHQL_PARSE_FAILED', 'Syntax Error: Expected Name, found <EOF>.'],
      ['subscription { zzz }', 'GRAPHQL_VALIDATION_FAILED', 'Cannot query field "zzz" on type "Subscription".'],
    ])
      expect(await outcomeOf(client, { query })).toEqual(refusal);
    await write(graph, creating([2]));
    expect(numbersOf(await tasks.take(2))).toEqual([1, 2]);
  });

  test('that sends what is not the protocol is closed, and the server goes on', async () => {
    const { url } = await siteOf();
    for (const [message, code] of [
      ['not JSON', 4400],
      [JSON.stringify({ id: '1', type: 'subscribe', payload: LIST }), 4401],
    ]) {
      const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
      await once(socket, 'open');
      socket.send(message);
      expect((await once(socket, 'close'))[0]).toBe(code);
    }
    expect(await outcomeOf(wsClientOf(url))).toEqual(LISTED);
  });
});

test('persisted subscriptions run by id or hash, and with "only" no others do, except for admins', async () => {
  const manifest = fileOf('persisted.json', JSON.stringify({ 'sha256:tasks': TASK_CHANGED }));
  const { graph, url, after } = await siteOf({ persisted: { manifest, only: true } });
  const [ann, root] = [
    wsClientOf(url, await addUser(graph, 'ann')),
    wsClientOf(url, await addUser(graph, 'root', 'ADMIN')),
  ];
  const event = { data: { taskChanged: { node: { n: 1 } } } };
  const variables = { after };
  for (const id of [
    { documentId: 'sha256:tasks' },
    { extensions: { persistedQuery: { version: 1, sha256Hash: 'tasks' } } },
  ])
    expect(await outcomeOf(ann, { query: '', variables, ...id })).toMatchObject(event);
  expect(await outcomeOf(ann, { query: '', documentId: 'other' })).toEqual([
    'NOT_FOUND',
    'There is no persisted operation "other".',
  ]);
  expect(await outcomeOf(ann, { query: TASK_CHANGED, variables })).toEqual([
    'FORBIDDEN',
    'This server runs only persisted operations; send the id of one.',
  ]);
  expect(await outcomeOf(root, { query: TASK_CHANGED, variables })).toMatchObject(event);
});
