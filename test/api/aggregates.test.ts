import { describe, expect, it } from 'vitest';
import { errorOf } from '../support/graphs.js';
import { airports, badInput, graphWith, read, words } from './airports.js';

const all = (name) => `{ min { ${name} } max { ${name} } sum { ${name} } avg { ${name} } }`;
const four = (name, min, max, sum, avg) => ({
  min: { [name]: min },
  max: { [name]: max },
  sum: { [name]: sum },
  avg: { [name]: avg },
});

describe('aggregate', () => {
  it.each([
    ['covers all matches, not the page, and passes over nulls', 'first: 1', [100, 1500, '2600', 650]],
    ['covers only the matches', 'where: {country: {eq: "DE"}}', [100, 1500, '1600', 800]],
    ['is null over only nulls', 'where: {country: {eq: "AU"}}', [null, null, null, null]],
    ['is null over no nodes', 'where: {country: {eq: "XX"}}', [null, null, null, null]],
  ])('%s', async (_, args, expected) => {
    const { aggregate } = await read(await airports(), `airportConnection(${args}) { aggregate ${all('elev')} }`);
    expect(aggregate).toEqual(four('elev', ...expected));
  });

  it.each([
    ['I32', 2147483646, 2147483647, '4294967293', 2147483646.5],
    ['U64', '1', '18446744073709551615', '18446744073709551616', 2 ** 63],
    ['F64', 0.25, 0.5, 0.75, 0.375],
    ['Decimal', '0.10', '0.2', '0.30', '0.15'],
  ])('adds %s without overflow or rounding', async (type, low, high, sum, avg) => {
    const graph = await graphWith(
      `node A { v: ${type} }`,
      `createAMany(input: [${[high, low].map((v) => `{v: ${JSON.stringify(v)}}`)}]) { v }`,
    );
    expect((await read(graph, `aConnection { aggregate ${all('v')} }`)).aggregate).toEqual(
      four('v', low, high, sum, avg),
    );
  });

  it('finds the extremes of strings', async () => {
    expect(words(await read(await airports(), 'airportConnection { aggregate { min { city } max { city } } }'))).toBe(
      'Austin München',
    );
  });

  it('counts a neighbour once for each edge, and has edgeAggregate beside it', async () => {
    const { routeConnection } = await read(
      await airports(),
      `airport(code: "AUS") { routeConnection(first: 1) { aggregate { sum { elev } } edgeAggregate ${all('dist')} } }`,
    );
    expect(routeConnection).toEqual({
      aggregate: { sum: { elev: '1100' } },
      edgeAggregate: four('dist', 2, 50, '56', 56 / 3),
    });
  });
});

describe('groups', () => {
  it.each([
    ['come largest first, then by key', '(by: [country]) { key { country } count }', ['DE 2', 'US 2', 'AU 1']],
    ['put null last among ties', '(by: [elev]) { key { elev } count }', ['500 2', '100 1', '1500 1', 'null 1']],
    [
      'take several keys, and first',
      '(by: [country, elev], first: 2) { key { country elev } count }',
      ['US 500 2', 'AU null 1'],
    ],
    ['have their own aggregates', '(by: [country]) { aggregate { max { elev } } }', ['1500', '500', 'null']],
    [
      'by an edge hold a node once for each distinct neighbour',
      '(by: [route]) { key { route { code } } count }',
      ['FRA 2', 'AUS 1', 'MUC 1', 'DFW 1', 'null 1'],
    ],
  ])('%s', async (_, field, expected) => {
    const { groups } = await read(await airports(), `airportConnection(first: 1) { groups${field} }`);
    expect(groups.map(words)).toEqual(expected);
  });

  it('join decimals that are equal as numbers', async () => {
    const graph = await graphWith('node A { v: Decimal }', 'createAMany(input: [{v: "1.0"}, {v: "1.00"}]) { v }');
    expect(await read(graph, 'aConnection { groups(by: [v]) { count } }')).toEqual({ groups: [{ count: 2 }] });
  });

  it('need a key', async () => {
    expect(await errorOf(await airports(), '{ airportConnection { groups(by: []) { count } } }')).toEqual(
      badInput('groups needs at least one property or edge field in by.'),
    );
  });
});
