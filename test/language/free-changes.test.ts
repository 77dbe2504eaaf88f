import { describe, expect, it } from 'vitest';
import { uid } from '../../gateway/index.js';
import { dataOf, errorOf, graphOf } from '../support/graphs.js';
import { filled } from './schemas.js';

const NODES = 'node A { k: I32 @key }';
const PAIR = 'createA(input: {k: 1, e: [{create: {k: 2}}]}) { k }';

describe('a change that needs nothing of the data', () => {
  it.each([
    ['v: I32', 'v: I32 w: Date?', 'Add the property A.w: Date?'],
    ['v: I32', 'v: I32?', 'Make A.v optional'],
    ['v: I32', 'v: I32 @index', 'Add the index A(v)'],
    ['v: I32 @index', 'v: I32', 'Drop the index A(v)'],
    ['v: I32 @unique', 'v: I32 @index', 'Drop @unique(v) from A'],
    ['v: I32 @range(v, 1..2)', 'v: I32', 'Stop requiring A.v to be within 1..2'],
    ['v: I32', 'v: I32 } node B { n: I32', 'Add the node type B'],
    ['v: I32', 'v: I32 } edge E: A -> A { n: I32', 'Add the edge type E: A -> A'],
    ['v: I32 w: I32?', 'v: I32', 'Drop the property A.w'],
    ['v: I32 w: I32?', 'v: I32 w: Date?', 'Change A.w from I32 to Date'],
    ['v: I32 } node B { n: I32', 'v: I32', 'Drop the node type B'],
    ['v: I32 } node B { n: I32', 'v: I32 } node B { n: I32 m: I32', 'Add the property B.m: I32'],
  ])('goes from { %s } to { %s } and keeps the node', async (before, after, step) => {
    const graph = await filled(`node A { ${before} }`, 'createA(input: {v: 1}) { v }');
    const READ = '{ aList(where: {v: {eq: 1}}) { _id _createdAt _version v } }';
    const { aList } = await dataOf(graph, READ);
    expect(await graph.applySchema(`node A { ${after} }`)).toMatchObject({ applied: true, steps: [step] });
    expect(await dataOf(graph, READ)).toEqual({ aList: [aList[0]] });
  });

  it('stops enforcing a dropped constraint at once', async () => {
    const graph = await filled('node A { v: I32 @unique @range(v, 1..1) }', 'createA(input: {v: 1}) { v }');
    await graph.applySchema('node A { v: I32 }');
    const { createAMany } = await dataOf(graph, 'mutation { createAMany(input: [{v: 1}, {v: 2}]) { v } }');
    expect(createAMany).toEqual([{ v: 1 }, { v: 2 }]);
  });

  it('keeps each value with its property when properties change places', async () => {
    const graph = await filled('node A { a: I32 b: I32 }', 'createA(input: {a: 1, b: 2}) { a }');
    await graph.applySchema('node A { c: I32? b: I32 a: I32 }');
    expect(await dataOf(graph, '{ aList { a b c } }')).toEqual({ aList: [{ a: 1, b: 2, c: null }] });
  });
});

describe('widening an indexed property', () => {
  it.each([
    ['I8', 'I32', '-5', '3', [-5, 3]],
    ['I32', 'I64', '-5', '3', ['-5', '3']],
    ['U32', 'U64', '9', '4294967295', ['9', '4294967295']],
    ['I32', 'F64', '-5', '3', [-5, 3]],
    ['I64', 'Decimal', '"9"', '"9007199254740993"', ['9', '9007199254740993']],
    ['F32', 'F64', '0.1', '0.2', [0.1, 0.2]],
    ['Char', 'String', '"a"', '"b"', ['a', 'b']],
    ['Date', 'DateTime', '"1960-01-01"', '"2025-01-01"', ['1960-01-01T00:00:00.000Z', '2025-01-01T00:00:00.000Z']],
    ['enum(a, b)', 'enum(b, c, a)', 'b', 'a', ['b', 'a']],
    ['enum(b-c, a)', 'String', 'a', 'b_c', ['a', 'b-c']],
  ])('from %s to %s keeps the values, and the index finds and sorts them', async (from, to, low, high, values) => {
    const graph = await filled(
      `node A { v: ${from} @unique }`,
      `createAMany(input: [{v: ${high}}, {v: ${low}}]) { v }`,
    );
    await graph.applySchema(`node A { v: ${to} @unique }`);
    const { data, extensions } = await graph.execute(
      'query($where: AWhere) { all: aList(orderBy: [{v: ASC}]) { v } one: aList(where: $where) { v } }',
      { where: { v: { eq: values[1] } } },
      { explain: true },
    );
    expect(data).toEqual({ all: values.map((v) => ({ v })), one: [{ v: values[1] }] });
    expect(extensions.explain.indexes).toEqual(['A(v)']);
    const again = await errorOf(graph, 'mutation($a: ACreateInput!) { createA(input: $a) { v } }', {
      a: { v: values[0] },
    });
    expect(again.code).toBe('ALREADY_EXISTS');
  });

  it('keeps ids and edges when it is the key, and widens lists and edge properties too', async () => {
    const schema = (type) => `node A { k: ${type} @key l: [${type}]? } edge E: A -> A { w: ${type} @index }`;
    const graph = await filled(
      schema('I32'),
      'createA(input: {k: 1, l: [4], e: [{create: {k: 2}, edge: {w: 3}}]}) { k }',
    );
    await graph.applySchema(schema('I64'));
    expect(await dataOf(graph, '{ a(k: "1") { _id l e(edgeWhere: {w: {eq: "3"}}) { k } } }')).toEqual({
      a: { _id: uid('A', 1), l: ['4'], e: [{ k: '2' }] },
    });
  });
});

describe('@rename_from', () => {
  const RENAMED = `node B @rename_from("A") { key: I32 @key @rename_from("k") } edge F: B -> B @rename_from("E")`;

  it('keeps data, ids and edges, and goes on hashing the first name', async () => {
    const graph = await filled(`${NODES} edge E: A -> A`, PAIR);
    expect((await graph.applySchema(RENAMED)).steps).toEqual([
      'Rename the node type A to B',
      'Rename the property A.k to key',
      'Rename the edge type E to F',
    ]);
    await graph.applySchema('node C @rename_from("B") { key: I32 @key } edge F: C -> C');
    await dataOf(graph, 'mutation { createC(input: {key: 3}) { key } }');
    expect(await dataOf(graph, '{ cList { _id } c(key: 1) { f { key } } }')).toEqual({
      cList: [1, 2, 3].map((key) => ({ _id: uid('A', key) })),
      c: { f: [{ key: 2 }] },
    });
  });

  it('is harmless once applied, and on a new store', async () => {
    const graph = await filled(`${NODES} edge E: A -> A`, PAIR);
    await graph.applySchema(RENAMED);
    expect(await graph.applySchema(`${RENAMED}\n# again`)).toEqual({ applied: true, steps: [], warnings: [] });
    expect(await dataOf(graph, '{ b(key: 1) { fCount } }')).toEqual({ b: { fCount: 1 } });
    expect(await dataOf(await graphOf(RENAMED), '{ bList { key } }')).toEqual({ bList: [] });
  });

  it('lets a new property take the name that it gives up', async () => {
    const graph = await filled('node A { a: I32 }', 'createA(input: {a: 1}) { a }');
    await graph.applySchema('node A { a: String? b: I32 @rename_from("a") }');
    expect(await dataOf(graph, '{ aList { a b } }')).toEqual({ aList: [{ a: null, b: 1 }] });
  });
});

describe('stored edges', () => {
  it('gain a way back by name when a reciprocal is added', async () => {
    const graph = await filled(`${NODES} edge E: A -> A`, PAIR);
    const { steps } = await graph.applySchema(`${NODES} edge E: A -> A @reciprocal(F)`);
    expect(steps).toEqual(['Add the edge type F, the reciprocal of E']);
    expect(await dataOf(graph, '{ a(k: 2) { e { k } f { k } } }')).toEqual({ a: { e: [], f: [{ k: 1 }] } });
  });

  it.each([
    ['E', '{ a(k: 1) { to: e { k } } }', 2],
    ['F', '{ a(k: 2) { to: f { k } } }', 1],
  ])('keep their direction when only the half %s of a pair stays', async (half, query, k) => {
    const graph = await filled(`${NODES} edge E: A -> A @reciprocal(F)`, PAIR);
    await graph.applySchema(`${NODES} edge ${half}: A -> A`);
    expect(await dataOf(graph, query)).toEqual({ a: { to: [{ k }] } });
  });

  it('are seen from both ends once symmetric, and from their source once directed again', async () => {
    const graph = await filled(`${NODES} edge E: A -> A`, PAIR);
    const neighbours = async () => (await dataOf(graph, '{ aList { e { k } } }')).aList.map(({ e }) => e);
    expect((await graph.applySchema(`${NODES} edge E: A -> A @reciprocal(E)`)).steps).toEqual(['Make E symmetric']);
    expect(await neighbours()).toEqual([[{ k: 2 }], [{ k: 1 }]]);
    expect((await graph.applySchema(`${NODES} edge E: A -> A`, { force: true })).steps).toEqual(['Make E directed']);
    expect(await neighbours()).toEqual([[{ k: 2 }], []]);
  });

  it('stay when an end admits more types', async () => {
    const graph = await filled(`${NODES} edge E: A -> A`, PAIR);
    await graph.applySchema(`${NODES} node B {} edge E: A -> A | B`);
    expect(await dataOf(graph, '{ a(k: 1) { e { _id } } }')).toEqual({ a: { e: [{ _id: uid('A', 2) }] } });
  });
});
