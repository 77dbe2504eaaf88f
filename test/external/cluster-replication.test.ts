import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { listen, wsClientOf } from '../subscriptions/subscribers.js';
import { edgeway } from '../support/commands.js';
import { clientOf, dataOf, errorOf, fileOf, scratch } from '../support/graphs.js';
import {
  after,
  COMMIT,
  CREATE_NOTE,
  commitOf,
  eventually,
  expectSameReplicas,
  NOTES,
  notesOn,
  startNats,
} from './cluster-support.js';

const SLOW = { timeout: 180_000 };

/** Text that no message can hold, even packed. */
const largeText = () => randomBytes(1_200_000).toString('base64');

async function pair(flags = [], options = {}) {
  const nats = await startNats();
  const a = await nats.gateway([fileOf('a.pg', NOTES), ...flags], scratch(), options);
  return { nats, a, b: await nats.gateway(flags, scratch(), options) };
}

test('schema changes, encrypted values, blobs and users replicate', SLOW, async () => {
  const options = { env: { EDGEWAY_ENCRYPTION_KEY: 'a key for the test' } };
  const { nats, a, b } = await pair([], options);
  const schema = `${NOTES} node Pin { n: I32 @key  code: String @encrypted  text: String @search }`;
  await dataOf(b, 'mutation ($schema: String!) { _applySchema(schema: $schema) { applied } }', { schema });
  await dataOf(await after(b, a), 'mutation { createPin(input: {n: 1, code: "1234", text: "front door"}) { n } }');
  expect(await dataOf(await after(a, b), '{ pinSearch(text: "door") { node { code } } }')).toEqual({
    pinSearch: [{ node: { code: '1234' } }],
  });

  const bytes = randomBytes(2_500_000);
  const { _id } = await (await fetch(new URL('/blobs', a.url), { method: 'POST', body: bytes })).json();
  const attach = `mutation { createNote(input: {n: 1, file: "${_id}"}) { file { url } } }`;
  const link = new URL((await dataOf(await after(a, b), attach)).createNote.file.url);

  const added = await edgeway(['user', 'add', 'noor', '--db', b.db, ...nats.flags], options);
  const headers = { authorization: `Bearer ${added.stdout.trim()}` };
  const noor = await after(b, a, headers);
  expect(await dataOf(noor, '{ _me { login } }')).toEqual({ _me: { login: 'noor' } });
  expect((await errorOf(a, '{ __typename }')).code).toBe('UNAUTHENTICATED');
  for (const { url } of [a, b]) {
    const response = await fetch(new URL(link.pathname + link.search, url));
    expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
  }
  await expectSameReplicas([a, b], options);
});

test(
  'a load above the size of a message gets in among the writes of another gateway, and shows all at once',
  SLOW,
  async () => {
    const { nats, a, b } = await pair();
    const rows = Array.from({ length: 3000 }, (_, n) => `${n},x${randomBytes(400).toString('base64')}`);
    const counts = new Set();
    let isLoaded = false;
    const writers = [1, 2, 3].map(async (writer) => {
      for (let n = -writer; !isLoaded; n -= 3) {
        await dataOf(b, CREATE_NOTE, { n });
        const { noteConnection } = await dataOf(b, '{ noteConnection(where: {n: {gte: 0}}) { totalCount } }');
        counts.add(noteConnection.totalCount);
      }
    });
    const file = fileOf('Note.csv', ['n,text', ...rows].join('\n'));
    const loaded = await edgeway(['load', file, '--db', a.db, ...nats.flags]);
    try {
      expect(loaded).toMatchObject({ status: 0 });
      await eventually(() => expect([...counts]).toEqual([0, 3000]));
    } finally {
      isLoaded = true;
      await Promise.all(writers);
    }
    await expectSameReplicas([a, b]);
  },
);

test('a new gateway and a long-absent one start from a snapshot once the log is trimmed', SLOW, async () => {
  const { nats, a, b } = await pair(['--snapshot-every', '5']);
  await dataOf(b, CREATE_NOTE, { n: 0 });
  await b.stop();
  const left = (await nats.log()).state.last_seq;
  await dataOf(a, 'mutation { deleteNote(n: 0) }');
  const numbers = [];
  await eventually(async () => {
    await dataOf(a, CREATE_NOTE, { n: numbers.push(numbers.length + 1) });
    expect((await nats.log()).state.first_seq).toBeGreaterThan(left + 2);
  });

  const gateways = await Promise.all([nats.gateway([], b.db), nats.gateway()]);
  for (const gateway of gateways) expect(await notesOn(await after(a, gateway))).toEqual(numbers);
  await dataOf(gateways[0], CREATE_NOTE, { n: 0 });
  await expectSameReplicas([a, ...gateways]);
});

test('a gateway goes on from just before a trim, where the next commit is a large one', SLOW, async () => {
  const { nats, a, b } = await pair(['--snapshot-every', '1']);
  await b.stop();
  const left = (await nats.log()).state.last_seq;
  await dataOf(a, CREATE_NOTE, { n: 1, text: largeText() });
  // A gateway that stops ends its snapshot first.
  await a.stop();
  const again = await nats.gateway(['--snapshot-every', '1'], a.db);
  await dataOf(again, CREATE_NOTE, { n: 2 });
  await again.stop();
  expect((await nats.log()).state.first_seq).toBe(left + 1);

  const back = await nats.gateway([], b.db);
  await eventually(async () => expect(await notesOn(back)).toEqual([1, 2]));
});

test('a request that names a commit waits for it, and a cursor resumes on another gateway', SLOW, async () => {
  const { a, b } = await pair(['--timeout-ms', '4000']);
  const changed = 'subscription ($after: String) { noteChanged(after: $after) { cursor node { n } } }';
  const onA = listen(wsClientOf(a.url), {}, changed);
  const first = onA.next();
  let [n, event] = [0, undefined];
  void first.then((value) => {
    event = value;
  });
  await eventually(async () => {
    await dataOf(b, CREATE_NOTE, { n: ++n });
    expect(event).toBeDefined();
  });

  const next = String(Number(await commitOf(b)) + 1);
  const waiting = notesOn(clientOf(a.url, { [COMMIT]: next }));
  const response = await fetch(b.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: CREATE_NOTE, variables: { n: ++n } }),
  });
  expect(response.headers.get(COMMIT)).toBe(next);
  expect((await waiting).at(-1)).toBe(n);

  const rest = await listen(wsClientOf(b.url), { after: event.cursor }, changed).take(n - event.node.n);
  expect(rest.map(({ node }) => node.n)).toEqual((await notesOn(b)).slice(event.node.n));

  expect(await errorOf(clientOf(a.url, { [COMMIT]: '9999' }), '{ __typename }')).toEqual({
    code: 'UNAVAILABLE',
    message: 'This gateway has not reached commit 9999 within 4000 ms; try again, or another gateway.',
  });
  expect(await errorOf(clientOf(a.url, { [COMMIT]: 'latest' }), '{ __typename }')).toEqual({
    code: 'BAD_USER_INPUT',
    message: 'x-edgeway-commit must be the number that a response gave, got "latest".',
  });
});
