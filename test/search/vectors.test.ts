import { describe, expect, test } from 'vitest';
import { read, write } from '../access/callers.js';
import { errorOf, graphOf } from '../support/graphs.js';

const SCHEMA = `
  node Doc { k: I32 @key  text: String? @search  v: Vector(2)? }
  node Twin { k: I32 @key  a: Vector(2)  b: Vector(3) @encrypted }
  node Plain { text: String @search }`;

async function docs() {
  const graph = await graphOf(SCHEMA, { encryptionKey: 'a key for this test' });
  await write(
    graph,
    `createDocMany(input: [
       {k: 1, text: "ink", v: [-2, 0]}, {k: 2, text: "ink is low", v: [3, 4]}, {k: 3, text: "paper", v: [10, 0]},
       {k: 4, text: "the ink is very low"}, {k: 5, v: [0, 1]}]) { k }
     createTwinMany(input: [{k: 1, a: [1, 0], b: [0, 0, 1]}, {k: 2, a: [0, 1], b: [1, 0, 0]}]) { k }`,
  );
  return graph;
}

async function expectHits(field, expected) {
  expect(await read(await docs(), `${field} { score node { k } }`)).toEqual(
    expected.map(([k, score]) => ({ score: expect.closeTo(score, 6), node: { k } })),
  );
}

describe('similarity', () => {
  test('is the cosine, and a node with no vector is no hit', () =>
    expectHits('docSearch(vector: [5, 0])', [
      [3, 1],
      [2, 0.6],
      [5, 0],
      [1, -1],
    ]));

  test.each(['3e38', '1e-44'])('does not depend on a length of %s', (x) =>
    expectHits(`docSearch(vector: [${x}, 0], first: 2)`, [
      [3, 1],
      [2, 0.6],
    ]),
  );

  test('is filtered before the cut', () =>
    expectHits('docSearch(vector: [1, 0], where: {k: {ne: 3}}, first: 1)', [[2, 0.6]]));

  test('to a node leaves that node out', () =>
    expectHits('docSearch(similarTo: {k: 2}, first: 2)', [
      [5, 0.8],
      [3, 0.6],
    ]));

  test('is by the vector that property names, which may be encrypted', async () => {
    await expectHits('twinSearch(vector: [1, 0], property: "a")', [
      [1, 1],
      [2, 0],
    ]);
    await expectHits('twinSearch(vector: [1, 0, 0], property: "b")', [
      [2, 1],
      [1, 0],
    ]);
  });
});

describe('text with a vector', () => {
  const fused = (...ranks) => ranks.reduce((sum, rank) => sum + 1 / (60 + rank), 0);

  test('is fused by rank', () =>
    expectHits('docSearch(text: "ink", vector: [1, 0])', [
      [2, fused(2, 2)],
      [1, fused(1, 4)],
      [3, fused(1)],
      [4, fused(3)],
      [5, fused(3)],
    ]));

  test('is ranked past first before it is fused', () =>
    expectHits('docSearch(text: "ink", vector: [1, 0], first: 1)', [[2, fused(2, 2)]]));

  test('has where, and the node of similarTo, taken out of both rankings', () =>
    expectHits('docSearch(text: "ink", similarTo: {k: 2}, where: {k: {notIn: [1, 5]}})', [
      [3, fused(1)],
      [4, fused(1)],
    ]));
});

test.each([
  ['docSearch', 'A search needs text, vector, meaning or similarTo.'],
  ['docSearch(vector: [1])', 'The vector for Doc.v must be a list of 2 numbers, not 1, got [1].'],
  [
    'docSearch(vector: [0, 0])',
    'The vector for Doc.v must be a vector that has a direction, not all zeros, got [0,0].',
  ],
  [
    'docSearch(vector: [1, 0], meaning: "a")',
    'A search takes one of vector, meaning and similarTo, got vector and meaning.',
  ],
  ['docSearch(meaning: " ")', 'meaning must not be empty.'],
  ['docSearch(text: "a", first: -1)', 'first must not be negative, got -1.'],
  ['docSearch(text: "a", property: "k")', 'property must be one of text, v, got "k".'],
  ['twinSearch(vector: [1, 0])', 'Twin has several vectors; name one of a, b with property.'],
  ['twinSearch(text: "a")', 'Twin has no text to search; mark a String with @search.'],
  ['plainSearch(vector: [1])', 'Plain has no Vector property, so it cannot be searched by vector.'],
  ['docSearch(similarTo: {k: 9})', 'There is no Doc with k 9.', 'NOT_FOUND'],
  [
    'docSearch(similarTo: {k: 4})',
    expect.stringMatching(/Doc.* 4.* has no v yet, so nothing is similar to it\.$/),
    'NOT_FOUND',
  ],
])('%s is refused', async (field, message, code = 'BAD_USER_INPUT') => {
  const { errors } = await (await docs()).execute(`{ hits: ${field} { score } }`);
  expect(errors).toMatchObject([{ message, path: ['hits'], extensions: { code } }]);
});

test.each([
  ['[0, -0.0]', /not all zeros/],
  ['[1e-50, 0]', /not all zeros/],
  ['[1, 2, 3]', /a list of 2 numbers, not 3/],
])('the vector %s is not stored', async (vector, message) => {
  expect(await errorOf(await docs(), `mutation { updateDoc(k: 1, input: {v: ${vector}}) { k } }`)).toEqual({
    code: 'BAD_USER_INPUT',
    message: expect.stringMatching(message),
  });
});
