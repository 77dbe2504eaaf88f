import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { serve } from '../support/commands.js';
import { dataOf, scratch } from '../support/graphs.js';

const FILES = ['schema.pg', 'airports.csv', 'routes.csv'].map((name) =>
  fileURLToPath(new URL(`../../../shared/data/air-routes/${name}`, import.meta.url)),
);

const TOO_LARGE =
  'The response would be larger than 67,108,864 bytes; ask for less with first or a connection, or raise --max-response-bytes.';
const TOO_MANY =
  'The operation has more than 10,000 fields with its fragments expanded; split it, or raise --max-fields.';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join(' ');
const nest = (open, inner, count) => open.repeat(count) + inner + '}'.repeat(count);
const bodyOf = (query) => JSON.stringify({ query });
const aliases = (count) => bodyOf(`{ ${times(count, (at) => `a${at}: airportList { code }`)} }`);
const doubling = (levels, twice) =>
  bodyOf(`{ airportList { ...F0 } } fragment F${levels} on Airport { code }
    ${times(levels, (at) => `fragment F${at} on Airport { ${twice(`...F${at + 1}`)} }`)}`);
const twoRoutes = (next) => `a: route { ${next} } b: route { ${next} }`;

test.each([
  ['six unbounded hops from every airport', bodyOf(`{ airportList { ${nest('route {', 'code', 6)} } }`), TOO_LARGE],
  ['20,000 aliases', aliases(20_000), TOO_MANY],
  ['3,000 aliases, which are within the limit on fields', aliases(3000), TOO_LARGE],
  ['fragments that double 30 times', doubling(30, (next) => `${next} ${next}`), TOO_MANY],
  ['fragments that double their routes 25 times', doubling(25, twoRoutes), TOO_MANY],
  ['fragments that double their routes 10 times, within the limit on fields', doubling(10, twoRoutes), TOO_LARGE],
  [
    'a filter nested 10,000 deep in a variable',
    // JSON.stringify would overflow the stack on it.
    `{"query": "query ($where: AirportWhere) { airportList(where: $where) { code } }",
      "variables": {"where": ${nest('{"_not":', '{}', 10_000)}}}`,
    'A variable is nested more than 32 deep; flatten it, or raise --max-depth.',
  ],
])('a server with a 512 MiB heap refuses %s, and answers afterwards', async (_, body, message) => {
  const server = await serve(['--db', scratch(), ...FILES], { env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  const response = await fetch(server.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  const { data, errors } = await response.json();
  expect(errors).toMatchObject([{ message, extensions: { code: 'LIMIT_EXCEEDED' } }]);
  expect(data ?? null).toBeNull();
  expect(await dataOf(server, '{ airport(code: "AUS") { city } }')).toEqual({ airport: { city: 'Austin' } });
});
