import { expect, test } from 'vitest';
import { read, write } from '../access/callers.js';
import { graphOf } from '../support/graphs.js';

const SCHEMA = `
  node Book { name: String @key @search  size: I32?  made: Date?  tags: [String]?  kind: enum(rare, common)?  notes: Json?  odd: Bool? }
  node Film { name: String @key @search  size: I64?  made: DateTime?  tags: String?  kind: String?  odd: String? }
  node Shelf { name: String @key }
  edge On: Book -> Shelf`;

async function collection() {
  const graph = await graphOf(SCHEMA);
  await write(
    graph,
    `a: createBook(input: {name: "Red Sea", size: 9, made: "2020-01-01", tags: ["x", "y", "x"], kind: rare, notes: 1, odd: true}) { _id }
     b: createFilm(input: {name: "Red Red", size: "9", made: "2020-01-01T00:00:00Z", tags: "y", kind: "rare", odd: "true"}) { _id }
     c: createBook(input: {name: "Blue Sea", size: 10}) { _id }
     d: createFilm(input: {name: "Dune", size: "9007199254740993", made: "2019-12-31T23:00:00Z"}) { _id }
     e: createShelf(input: {name: "Red"}) { _id }
     linkOn(from: {name: "Red Sea"}, to: {name: "Red"}) { _id }`,
  );
  return graph;
}

const NAME = '... on Book { name } ... on Film { name } ... on Shelf { name }';

test('_search ranks the nodes of every searched type together, with the scores of their own fields', async () => {
  const graph = await collection();
  const own = async (field) => (await read(graph, `${field}(text: "red") { score node { name } }`))[0];
  expect(await read(graph, `_search(text: "red") { score node { ${NAME} } }`)).toEqual([
    await own('filmSearch'),
    await own('bookSearch'),
  ]);
});

test.each([
  ['{_type: {eq: Book}}', 'Red Sea'],
  ['{Book: {on: {some: {name: {eq: "Red"}}}}}', 'Red Sea'],
  ['{Book: {size: {gt: 9}}}', 'Blue Sea'],
])('_search applies %s before the cut', async (where, name) => {
  const field = `_search(text: "red sea", where: ${where}, first: 1) { node { ${NAME} } }`;
  expect(await read(await collection(), field)).toEqual([{ node: { name } }]);
});

test('_properties lists each name once, in order, with its types', async () => {
  const properties = await read(await collection(), '_properties { name type nodeTypes }');
  expect(properties.map(({ name }) => name)).toEqual(['kind', 'made', 'name', 'notes', 'odd', 'size', 'tags']);
  expect(properties).toContainEqual({ name: 'name', type: 'String', nodeTypes: ['Book', 'Film', 'Shelf'] });
  expect(properties).toContainEqual({ name: 'size', type: 'I32 | I64', nodeTypes: ['Book', 'Film'] });
});

test.each([
  [
    'size',
    [
      [9, 2],
      [10, 1],
      ['9007199254740993', 1],
    ],
    9,
    '9007199254740993',
  ],
  [
    'made',
    [
      ['2020-01-01', 2],
      ['2019-12-31T23:00:00.000Z', 1],
    ],
    '2019-12-31T23:00:00.000Z',
    '2020-01-01',
  ],
  [
    'tags',
    [
      ['y', 2],
      ['x', 1],
    ],
    'x',
    'y',
  ],
  ['kind', [['rare', 2]], 'rare', 'rare'],
  [
    'odd',
    [
      [true, 1],
      ['true', 1],
    ],
    null,
    null,
  ],
  ['notes', [], null, null],
])('_properties counts the values of %s across types, the commonest first', async (name, counts, min, max) => {
  const values = counts.map(([value, count]) => ({ value, count }));
  const selection = 'values { value count } top: values(first: 1) { value count } min max';
  expect(await read(await collection(), `_properties(name: "${name}") { ${selection} }`)).toEqual([
    { values, top: values.slice(0, 1), min, max },
  ]);
});

test('_findByProperty finds a value in every type that can hold it, oldest first', async () => {
  const graph = await collection();
  const both = ['Red Sea', 'Red Red'];
  for (const [args, names] of [
    ['name: "size", value: 9', both],
    ['name: "size", value: 9, first: 1', ['Red Sea']],
    ['name: "size", value: "9007199254740993"', ['Dune']],
    ['name: "size", value: "9007199254740992"', []],
    ['name: "size", value: "nine"', []],
    ['name: "made", value: "2020-01-01"', both],
    ['name: "tags", value: "y"', both],
    ['name: "kind", value: "rare"', both],
    ['name: "odd", value: true', ['Red Sea']],
    ['name: "name", value: "Red"', ['Red']],
    ['name: "name", value: {a: 1}', []],
    ['name: "unknown", value: 1', []],
  ]) {
    expect(await read(graph, `_findByProperty(${args}) { ${NAME} }`), args).toEqual(names.map((name) => ({ name })));
  }
});

test("the platform's own types are in none of them", async () => {
  const graph = await collection();
  await write(graph, '_createUser(login: "ann") { _id } _createGroup(name: "Dune") { _id }');
  expect(await read(graph, '_properties(name: "login") { name }')).toEqual([]);
  expect(await read(graph, '_findByProperty(name: "name", value: "Dune") { __typename }')).toEqual([
    { __typename: 'Film' },
  ]);
  expect(await read(graph, '_search(text: "ann dune") { node { __typename } }')).toEqual([
    { node: { __typename: 'Film' } },
  ]);
});
