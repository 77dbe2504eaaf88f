import { expect, test } from 'vitest';
import { edgeway, serve } from '../support/commands.js';
import { dataOf, fileOf, graphOf, scratch, serverOf } from '../support/graphs.js';

const SCHEMA = 'node City { name: String @key  size: I32? @restrict("planners") }  edge Road: City -> City';
const ORIGIN = 'http://localhost:5173';

const BODIES = [
  { query: '{ cityList { name road { name } } }' },
  {
    query: 'query A { __typename } query B($n: String) { city(name: $n) { name size } }',
    operationName: 'B',
    variables: { n: 'É"\n' },
  },
  { query: '{ city { name } cityList { name } }', variables: null, extensions: { client: 'x' } },
  { query: '{ cityList(first: -1) { name } }' },
  { query: '{ __type(name: "City") { name } cityList { name } }' },
  { query: 'mutation { createCity(input: {name: "Ely"}) { name } }' },
  { query: 'query ($n: Int) { cityList(first: $n) { name } }', variables: { n: 'x' } },
  { query: 'query A { __typename } query B { __typename }' },
  { query: '{ nothing }' },
  { query: '{' },
  { query: '{ __typename }', surplus: 1 },
  { query: 1 },
  [],
];

const HEADERS = [
  {},
  { accept: 'application/json' },
  { accept: 'application/graphql-response+json' },
  { accept: 'application/graphql-response+json,application/json;q=0.9' },
  { origin: ORIGIN },
  { origin: 'http://localhost:1' },
  { authorization: 'Bearer wrong' },
];

async function exchange(url, body, headers) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
  const [type, origin] = ['content-type', 'access-control-allow-origin'].map((name) => response.headers.get(name));
  return { status: response.status, type, origin, body: await response.json() };
}

test('serve answers every request exactly as Yoga alone does', async () => {
  const directory = scratch();
  const graph = await graphOf(SCHEMA, {}, directory);
  await dataOf(
    graph,
    'mutation ($n: String!) { createCity(input: {name: "Ely", road: [{create: {name: $n, size: 3}}]}) { name } }',
    { n: 'É"\n' },
  );
  const token = (await edgeway(['user', 'add', 'ann', '--db', directory])).stdout.trim();
  const served = await serve(['--db', directory, '--cors', ORIGIN, '--cors', 'http://localhost:2']);
  const plain = await serverOf(graph, { cors: [ORIGIN, 'http://localhost:2'] });
  for (const body of BODIES) {
    for (const given of HEADERS) {
      const headers = { authorization: `Bearer ${token}`, ...given };
      const answer = await exchange(served.url, body, headers);
      expect(answer, JSON.stringify([body, given])).toEqual(await exchange(plain.url, body, headers));
      expect(answer.origin).toBe(given.origin === ORIGIN ? ORIGIN : null);
    }
  }
});

test('workers share one store and one port, and stop together', async () => {
  const server = await serve([fileOf('a.pg', SCHEMA), '--db', scratch(), '--workers', '2']);
  const names = Array.from({ length: 12 }, (_, at) => `c${at}`);
  await Promise.all(names.map((name) => dataOf(server, `mutation { createCity(input: {name: "${name}"}) { name } }`)));
  const counts = await Promise.all(names.map(() => dataOf(server, '{ cityConnection { totalCount } }')));
  expect(counts).toEqual(names.map(() => ({ cityConnection: { totalCount: 12 } })));
  expect((await server.stop()).status).toBe(0);
  await expect(fetch(server.url)).rejects.toThrow('fetch failed');
});
