import { describe, expect, test } from 'vitest';
import { dataOf, graphOf } from '../support/graphs.js';
import { edge, invalid, load, node, refusalOf, tally } from './loads.js';

const SCHEMA = `
  node Town { name: String @key  size: I32?  motto: String? }
  node Inn { name: String @key }
  edge Road: Town -> Town { miles: I32?  toll: I32?  @unique(src, dst) }
  edge Ferry: Town -> Town { fare: I32? }
  edge Hosts: Town -> Inn`;

const town = (name, data = {}) => node('Town', { name, ...data });

async function county() {
  const graph = await graphOf(SCHEMA);
  await load(graph, [
    town('a', { size: 1, motto: 'old' }),
    town('b'),
    town('c'),
    node('Inn', { name: 'swan' }),
    edge('Road', 'a', 'b', { miles: 1, toll: 2 }),
    edge('Road', 'a', 'c', { miles: 3 }),
    edge('Ferry', 'a', 'b', { fare: 5 }),
    edge('Hosts', 'b', 'swan'),
  ]);
  return graph;
}

const townA = async (graph, fields = 'size motto') => (await dataOf(graph, `{ town(name: "a") { ${fields} } }`)).town;

async function edgesOfA(graph, field, fields) {
  const { list } = await townA(graph, `list: ${field}Connection { edges { edge { ${fields} } } }`);
  return list.edges.map((entry) => entry.edge);
}

describe('upsert', () => {
  test('is the default, and keeps the properties that a row leaves out', async () => {
    const graph = await county();
    const { nodes } = await load(graph, [town('a', { size: 2 }), town('b'), town('d')]);
    expect(nodes).toEqual(tally({ created: 1, updated: 1, unchanged: 1 }));
    expect(await townA(graph, 'size motto _version')).toEqual({ size: 2, motto: 'old', _version: 2 });
  });

  test.each([
    ['a null', [town('a', { motto: null })]],
    ['an empty cell', { 'towns.csv': 'name,motto\na,' }],
  ])('clears a property with %s', async (_, files) => {
    const graph = await county();
    await load(graph, files);
    expect(await townA(graph)).toEqual({ size: 1, motto: null });
  });

  test('needs no required property that the stored node has', async () => {
    const graph = await graphOf('node Town { name: String @key  size: I32  motto: String? }');
    await load(graph, [town('a', { size: 1 })]);
    await load(graph, { 'towns.csv': 'name,motto\na,new' });
    expect(await townA(graph)).toEqual({ size: 1, motto: 'new' });
  });

  test('keeps the properties that the row of a stored edge leaves out', async () => {
    const graph = await county();
    expect((await load(graph, [edge('Road', 'a', 'b', { miles: 9 })])).edges).toEqual(tally({ updated: 1 }));
    expect(await edgesOfA(graph, 'road', 'miles toll')).toEqual([
      { miles: 9, toll: 2 },
      { miles: 3, toll: null },
    ]);
  });
});

describe('merge', () => {
  test('replaces a node whole, and keeps its id, creation time and edges and the other nodes', async () => {
    const graph = await county();
    const [before, stats] = [await townA(graph, '_id _createdAt'), graph.stats()];
    await load(graph, [town('a', { size: 2 })], { mode: 'merge' });
    expect(await townA(graph, '_id _createdAt size motto')).toEqual({ ...before, size: 2, motto: null });
    expect(graph.stats()).toEqual(stats);
  });

  test('replaces an edge whole, and keeps the other edges', async () => {
    const graph = await county();
    await load(graph, [edge('Road', 'a', 'b', { miles: 9 })], { mode: 'merge' });
    expect(await edgesOfA(graph, 'road', 'miles toll')).toEqual([
      { miles: 9, toll: null },
      { miles: 3, toll: null },
    ]);
  });

  test('refuses a row that lacks a required property, though the stored node has it', async () => {
    const graph = await graphOf('node Town { name: String @key  size: I32 }');
    await load(graph, [town('a', { size: 1 })]);
    expect(await refusalOf(graph, { 'towns.csv': 'name\na' }, { mode: 'merge' })).toEqual({
      code: 'BAD_USER_INPUT',
      message: expect.stringMatching(
        /\n {2}towns\.csv:2: (column "size": )?Town\.size is required, got (null|nothing)\.$/,
      ),
    });
  });
});

describe('append', () => {
  test('adds new nodes, and edges to stored ones', async () => {
    const report = await load(await county(), [town('d'), edge('Road', 'a', 'd')], { mode: 'append' });
    expect(report).toMatchObject({ nodes: tally({ created: 1 }), edges: tally({ created: 1 }) });
  });

  test('fails the load for a stored node, even an identical one', async () => {
    expect(await refusalOf(await county(), [town('d'), town('b')], { mode: 'append' })).toEqual(
      invalid(['rows.jsonl:2: Town (name "b") is stored already, and append only adds.']),
    );
  });

  test('fails the load for a stored unique pair', async () => {
    expect(await refusalOf(await county(), [edge('Road', 'a', 'b')], { mode: 'append' })).toEqual(
      invalid(['rows.jsonl:1: Road from Town (name "a") to Town (name "b") is stored already, and append only adds.']),
    );
  });

  test('adds an edge with no identity beside its equal', async () => {
    const graph = await county();
    await load(graph, [edge('Ferry', 'a', 'b', { fare: 5 })], { mode: 'append' });
    expect(await edgesOfA(graph, 'ferry', 'fare')).toEqual([{ fare: 5 }, { fare: 5 }]);
  });
});

describe('overwrite', () => {
  const overwrite = { mode: 'overwrite' };

  test('leaves the types in the files with only what the files hold, and other types alone', async () => {
    const graph = await county();
    const rows = [town('a', { size: 7 }), town('b'), edge('Road', 'a', 'b', { miles: 9 })];
    expect(await load(graph, rows, overwrite)).toMatchObject({
      nodes: tally({ updated: 1, unchanged: 1, deleted: 1 }),
      edges: tally({ updated: 1, deleted: 1 }),
    });
    expect(graph.stats()).toEqual({ nodes: { Town: 2, Inn: 1 }, edges: { Road: 1, Ferry: 1, Hosts: 1 } });
    expect(await townA(graph)).toEqual({ size: 7, motto: null });
    expect(await edgesOfA(graph, 'road', 'miles toll')).toEqual([{ miles: 9, toll: null }]);
  });

  test('replaces an edge with no identity whose properties differ, with no warning', async () => {
    const graph = await county();
    expect((await load(graph, [edge('Ferry', 'a', 'b', { fare: 6 })], overwrite)).warnings).toEqual([]);
    expect(await edgesOfA(graph, 'ferry', 'fare')).toEqual([{ fare: 6 }]);
  });

  test('empties a type whose table has only a header', async () => {
    const graph = await county();
    await load(graph, { 'roads.csv': 'src,dst\n' }, overwrite);
    expect(graph.stats().edges).toEqual({ Road: 0, Ferry: 1, Hosts: 1 });
  });

  test("is refused, naming the edge type and the node, when another type's edge would lose an end", async () => {
    expect(await refusalOf(await county(), [node('Inn', { name: 'crown' })], overwrite)).toEqual({
      code: 'CONSTRAINT_VIOLATED',
      message:
        'The load would break the stored graph in 1 place. Nothing was stored.\n' +
        '  Inn (name "swan") is not in the files, but 1 Hosts edge would lose an end with it.',
    });
  });

  test('refuses an edge row to a node that it is about to remove', async () => {
    expect(await refusalOf(await county(), [town('a'), town('b'), edge('Road', 'a', 'c')], overwrite)).toEqual(
      invalid([`rows.jsonl:3: The edge's "to" is Town "c", and there is no such node.`]),
    );
  });

  test('lets a new node take the unique value of one that it removes', async () => {
    const graph = await graphOf('node Town { name: String @key  code: I32 @unique }');
    await load(graph, [town('a', { code: 1 })]);
    await load(graph, [town('b', { code: 1 })], overwrite);
    expect(await dataOf(graph, '{ townList { name } }')).toEqual({ townList: [{ name: 'b' }] });
  });

  test('is refused when a node outside the files would lose an edge that @card demands', async () => {
    const graph = await graphOf('node Town { name: String @key }  edge Road: Town -> Town @card(1..)');
    await load(graph, [town('a'), town('b'), edge('Road', 'a', 'b'), edge('Road', 'b', 'a')]);
    expect(await refusalOf(graph, [edge('Road', 'a', 'b')], overwrite)).toEqual({
      code: 'CONSTRAINT_VIOLATED',
      message: expect.stringMatching(
        /^The load would break the stored graph in 1 place\. Nothing was stored\.\n {2}Town \(name "b"\) has 0 Road edges, against @card\(1\.\.\*?\)\.$/,
      ),
    });
  });
});

test('an unknown mode is refused', async () => {
  expect(await refusalOf(await county(), [town('d')], { mode: 'replace' })).toEqual({
    code: 'BAD_USER_INPUT',
    message: 'The mode must be one of upsert, merge, append, overwrite, got "replace".',
  });
});
