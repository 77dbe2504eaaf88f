import { describe, expect, test } from 'vitest';
import { graphOf } from '../support/graphs.js';
import { flat, invalid, load, refusalOf, rowsOf, tally } from './loads.js';

describe("Neptune's files", () => {
  const FILES = {
    'edges.csv': '~id,~from,~to,~label,weight:Double\ne1,v1,v2,made,0.4\ne2,v1,v2,made,0.4',
    'nodes.csv': [
      '~id,~label,name:String,age:Byte,big:Long,tags:String[],since:Date,a\\:b:Bool(single)',
      'v1,person,007,29,9007199254740993,x;y\\;z,2020-01-02,true',
      'v2,tool,lop,,,,2020-01-02T03:04:05Z,',
    ].join('\n'),
  };

  test('give a type for each label, with the columns that its rows use', async () => {
    const graph = await graphOf();
    const { declared } = await load(graph, FILES);
    expect(flat(declared)).toContain(
      'node tool { id: String @key @imported_from("~id") name: String? since: DateTime? }',
    );
    expect(flat(declared)).toContain('edge made: person -> tool { weight: F64? }');
    expect(await rowsOf(graph, 'personList', 'id name age big tags since ab made { name }')).toEqual([
      ['v1', '007', 29, '9007199254740993', ['x', 'y;z'], '2020-01-02', true, [{ name: 'lop' }, { name: 'lop' }]],
    ]);
  });

  test('change nothing when loaded again, and later ones add properties and ends', async () => {
    const graph = await graphOf();
    await load(graph, FILES);
    expect(await load(graph, FILES)).toMatchObject({
      nodes: tally({ unchanged: 2 }),
      edges: tally({ unchanged: 2 }),
      declared: '',
    });
    await load(graph, {
      'n.csv': '~id,~label,name,town\nv1,person,,Ely',
      'e.csv': '~id,~from,~to,~label\ne3,v1,v1,made',
    });
    expect(await rowsOf(graph, 'personList', 'name town madeCount')).toEqual([['007', 'Ely', 3]]);
  });

  test('with an edge from several types load twice', async () => {
    const graph = await graphOf();
    const files = { 'n.csv': '~id,~label\n1,zone\n2,area', 'e.csv': '~id,~from,~to,~label\n3,1,1,has\n4,2,1,has' };
    await load(graph, files);
    expect(await load(graph, files)).toMatchObject({ edges: tally({ unchanged: 2 }), declared: '' });
  });

  test('load into declared types with keys of their own', async () => {
    const graph = await graphOf('node Town { code: String @key }  edge Road: Town -> Town');
    const files = { 'n.csv': '~id,~label,code\n1,town,ELY\n2,town,AYR', 'e.csv': '~id,~from,~to,~label\n3,2,1,road' };
    expect((await load(graph, files)).declared).toBe('');
    expect(await rowsOf(graph, 'townList', 'code road { code }')).toEqual([
      ['ELY', []],
      ['AYR', [{ code: 'ELY' }]],
    ]);
  });
});

describe("Neo4j's files", () => {
  test('keep id spaces apart, and all the labels of a node', async () => {
    const graph = await graphOf();
    await load(graph, {
      'people.csv': 'personId:ID(P),name,note:IGNORE,:LABEL\n1,Ann,x,Person',
      'films.csv': 'filmId:ID(F),year:int,:LABEL\n1,1999,Film;Sequel',
      'roles.csv': ':START_ID(P),parts:string[],:END_ID(F),:TYPE\n1,a;b,1,Acted',
    });
    expect(graph.schemaText()).not.toContain('note');
    expect(
      await rowsOf(
        graph,
        'personList',
        'personId actedConnection { edges { edge { parts } node { filmId year labels } } }',
      ),
    ).toEqual([
      [
        '1',
        { edges: [{ edge: { parts: ['a', 'b'] }, node: { filmId: '1', year: 1999, labels: ['Film', 'Sequel'] } }] },
      ],
    ]);
  });

  test("take the file's name where there is no label", async () => {
    const graph = await graphOf();
    await load(graph, { 'Town.csv': ':ID;name\n1;Ely', 'Road.csv': ':START_ID;:END_ID\n1;1' });
    expect(graph.stats()).toEqual({ nodes: { Town: 1 }, edges: { Road: 1 } });
  });

  test('need no ids for nodes', async () => {
    const graph = await graphOf();
    await load(graph, { 'n.csv': 'name,age:int,:LABEL\nAnn,3,Person' });
    expect(await rowsOf(graph, 'personList', 'name age')).toEqual([['Ann', 3]]);
  });
});

test.each([
  ['~id,n:Intt\n1,2', 'The column "n:Intt" has a type that is not known. Did you mean int?'],
  ['~id,~from\n1,2', 'A file of edges needs a column for each end.'],
  ['~id,:ID\n1,2', 'The columns "~id" and ":ID" say the same thing; keep one.'],
])('the header of %j is refused', async (text, message) => {
  expect(await refusalOf(await graphOf(), { 'a.csv': text })).toEqual({
    code: 'BAD_USER_INPUT',
    message: `a.csv:1: ${message}`,
  });
});

test.each([
  [
    { 'a.csv': '~id,~label\n1,a\n1,b' },
    'a.csv:3: The id "1" has the label "b" here and "a" above; give both in one row, as "a;b".',
  ],
  [
    { 'a.csv': ':ID(P),:LABEL\n1,X', 'b.csv': ':ID(M),:LABEL\n1,X' },
    'b.csv:2: The id "1" is in two id spaces under the label "X"; give the spaces labels of their own.',
  ],
])('an id is never split or merged, as in %j', async (files, message) => {
  expect(await refusalOf(await graphOf(), files)).toEqual({ code: 'BAD_USER_INPUT', message });
});

test('a cell is held to the type in its header', async () => {
  expect(await refusalOf(await graphOf(), { 'a.csv': '~id,~label,n:Byte\n1,Box,128' })).toEqual(
    invalid(['a.csv:2: column "n:Byte": Box.n must be a whole number within -128..127 (I8), got "128".']),
  );
});
