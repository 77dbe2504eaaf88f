import { describe, expect, it } from 'vitest';
import { uid } from '../../gateway/index.js';
import { dataOf, graphOf } from '../support/graphs.js';
import { airports, graphWith, read, readWords, write } from './airports.js';

const ROWS = Array.from({ length: 200 }, (_, at) => {
  const k = (at * 37) % 200;
  return { k, u: `u${String(k).padStart(3, '0')}`, g: k % 10, n: k, plain: k };
});

async function rows(schema) {
  const graph = await graphOf(schema);
  await dataOf(graph, 'mutation($input: [ACreateInput!]!) { createAMany(input: $input) { k } }', { input: ROWS });
  return graph;
}
const indexed = () =>
  rows(
    'node A { k: I32 @key u: String @unique g: I32 n: I32 plain: I32 @index(g, n) } edge E: A -> A { w: I32 @index }',
  );
const bare = () => rows('node A { k: I32 u: String g: I32 n: I32 plain: I32 }');

async function explained(graph, field) {
  const { data, errors, extensions } = await graph.execute(`{ value: ${field} }`, {}, { explain: true });
  expect(errors).toBeUndefined();
  return { value: data.value, ...extensions.explain };
}

describe('among 200 nodes, an index', () => {
  it.each([
    ['where: {k: {eq: 7}}', 'A(k)', 1],
    ['where: {k: {in: [9, 7]}}', 'A(k)', 2],
    ['where: {k: {gte: 10, lt: 15}}', 'A(k)', 5],
    ['orderBy: [{k: DESC}], first: 3', 'A(k)', 3],
    ['where: {u: {eq: "u007"}}', 'A(u)', 1],
    ['where: {u: {startsWith: "u01"}}', 'A(u)', 10],
    ['where: {u: {gt: "u100"}}, orderBy: [{u: ASC}], first: 3', 'A(u)', 3],
    ['where: {g: {eq: 3}}', 'A(g, n)', 20],
    ['where: {g: {eq: 3}, n: {eq: 13}}', 'A(g, n)', 1],
    ['where: {_and: [{g: {eq: 3}}, {n: {lt: 30}}]}', 'A(g, n)', 3],
    ['where: {g: {eq: 3}}, orderBy: [{n: DESC}], first: 2', 'A(g, n)', 2],
  ])('serves %s, with the result of a scan', async (args, index, count) => {
    const field = `aList(${args}) { k }`;
    const { value, indexes, rowsVisited } = await explained(await indexed(), field);
    expect([value.length, indexes]).toEqual([count, [index]]);
    // A scan may read one row past its end, to see that no tie follows.
    expect(rowsVisited).toBeLessThanOrEqual(count + 1);
    expect(value).toEqual(await read(await bare(), field));
  });

  it('serves an order by both its members, reading no further than the first run of ties', async () => {
    const { value, indexes, rowsVisited } = await explained(
      await indexed(),
      'aList(orderBy: [{g: ASC}, {n: DESC}], first: 2) { k }',
    );
    expect([value, indexes]).toEqual([[{ k: 190 }, { k: 180 }], ['A(g, n)']]);
    expect(rowsVisited).toBeLessThanOrEqual(21);
  });

  it('starts a later page at its cursor', async () => {
    const graph = await indexed();
    const { pageInfo } = await read(graph, 'aConnection(orderBy: [{k: ASC}], first: 150) { pageInfo { endCursor } }');
    const page = await explained(
      graph,
      `aConnection(orderBy: [{k: ASC}], first: 2, after: "${pageInfo.endCursor}") { nodes { k } }`,
    );
    expect(page.value.nodes).toEqual([{ k: 150 }, { k: 151 }]);
    expect(page.rowsVisited).toBeLessThanOrEqual(6);
  });

  it("on an edge's property serves the neighbours of a hub", async () => {
    const graph = await indexed();
    await write(graph, `linkEMany(input: [${ROWS.map(({ k }) => `{from: {k: 0}, to: {k: ${k}}, input: {w: ${k}}}`)}])`);
    for (const args of ['edgeWhere: {w: {gt: 198}}', 'edgeOrderBy: [{w: DESC}], first: 1']) {
      const { value, indexes, rowsVisited } = await explained(graph, `a(k: 0) { e(${args}) { k } }`);
      expect([value, indexes]).toEqual([{ e: [{ k: 199 }] }, ['E(src, w)']]);
      expect(rowsVisited).toBeLessThanOrEqual(5);
    }
  });
});

describe('with no index', () => {
  it.each([
    ['aList(where: {plain: {eq: 7}}) { k }', 200],
    ['aList(first: 3) { k }', 3],
    ['aList(where: {plain: {gt: 100}}, first: 1) { k }', 4],
    [`aList(where: {_id: {eq: "${uid('A', 7)}"}}) { k }`, 1],
    ['aConnection { totalCount }', 0],
  ])('%s visits %i rows', async (field, rowsVisited) => {
    expect(await explained(await indexed(), field)).toMatchObject({ indexes: [], rowsVisited });
  });
});

it('keeps an index in step with updates and deletes', async () => {
  const graph = await airports();
  await write(graph, 'updateAirport(code: "SYD", input: {country: "DE"}) { code } deleteAirport(code: "FRA")');
  const { value, rowsVisited } = await explained(graph, 'airportList(where: {country: {in: ["DE", "AU"]}}) { code }');
  expect([value, rowsVisited]).toEqual([[{ code: 'MUC' }, { code: 'SYD' }], 2]);
});

it('filters and sorts exactly by strings too long for an index', async () => {
  const long = (end) => `"${'x'.repeat(3000)}${end}"`;
  const graph = await graphWith(
    'node A { k: I32 s: String @index }',
    `createAMany(input: [${[2, 3, 1].map((k) => `{k: ${k}, s: ${long(k)}}`)}]) { k }`,
  );
  expect(await readWords(graph, `aList(where: {s: {eq: ${long(3)}}}) { k }`)).toBe('3');
  expect(await readWords(graph, `aList(where: {s: {lt: ${long(3)}}}, orderBy: [{s: ASC}], first: 1) { k }`)).toBe('1');
});

it('reads a selection in a batch for each level, and explains only when asked', async () => {
  const graph = await airports();
  const field = 'airportList { route { route { code } } }';
  const { batches, steps } = await explained(graph, field);
  expect([batches, steps.map(({ parents }) => parents)]).toEqual([3, [1, 5, 4]]);
  expect(await graph.execute(`{ ${field} }`)).not.toHaveProperty('extensions');
});
