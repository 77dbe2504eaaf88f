import { expect, test } from 'vitest';
import { embeddingService } from '../search/service.js';
import { errorOf } from '../support/graphs.js';
import { notFound, read, staffed } from './callers.js';

const SCHEMA = `
  node Doc {
    name: String @key @search
    memo: String? @search @restrict("red")
    v: Vector(3)?
    gist: Vector(3) @embed(memo)
  }
  node Plan @restrict("red") { name: String @key @search  cost: I32?  v: Vector(3)? }`;

/** The group red, which ann is in and bob is not, has the best match for each search to itself. */
async function office() {
  const service = await embeddingService();
  return staffed(
    SCHEMA,
    `createDocMany(input: [
       {name: "ink", v: [1, 0, 1], _ownedBy: [{group: "red"}]},
       {name: "ink is low", memo: "merger", v: [1, 1, 1], gist: [1, 0, 1]}]) { _id }
     createPlan(input: {name: "ink plan", cost: 5, v: [1, 0, 1]}) { _id }`,
    { embeddings: service.options },
  );
}

const namesIn = async (executor, field) =>
  (await read(executor, `${field} { node { name } }`)).map(({ node }) => node.name);

test.each([
  ['docSearch(text: "ink", first: 1)', ['ink'], ['ink is low']],
  ['docSearch(vector: [1, 0, 1], property: "v", first: 1)', ['ink'], ['ink is low']],
  ['docSearch(meaning: "a", property: "v", first: 1)', ['ink'], ['ink is low']],
  ['docSearch(text: "ink", vector: [1, 0, 1], property: "v", first: 1)', ['ink'], ['ink is low']],
  ['docSearch(similarTo: {name: "ink is low"}, property: "v")', ['ink'], []],
  ['docSearch(text: "merger")', ['ink is low'], []],
  ['docSearch(text: "merg*")', ['ink is low'], []],
  ['docSearch(text: "low \\"merger\\"")', ['ink is low'], []],
  ['planSearch(text: "ink")', ['ink plan'], []],
  ['planSearch(vector: [1, 0, 1])', ['ink plan'], []],
  ['planSearch(meaning: "a")', ['ink plan'], []],
])('%s finds %j for a member and %j for others', async (field, members, others) => {
  const { ann, bob } = await office();
  expect(await namesIn(ann, field)).toEqual(members);
  expect(await namesIn(bob, field)).toEqual(others);
});

test('a restricted text adds nothing to a score', async () => {
  const { ann, bob } = await office();
  const score = async (executor, text) => (await read(executor, `docSearch(text: "${text}") { score }`))[0].score;
  expect(await score(bob, 'low merger')).toBe(await score(bob, 'low'));
  expect(await score(ann, 'low merger')).toBeGreaterThan(await score(ann, 'low'));
});

test.each([
  ['docSearch(text: "merger", property: "memo")', 'Doc.memo'],
  ['docSearch(text: "ink", where: {memo: {eq: "merger"}})', 'Doc.memo'],
  ['docSearch(vector: [1, 0, 1], property: "gist")', 'Doc.gist'],
  ['docSearch(meaning: "a", property: "gist")', 'Doc.gist'],
])('%s names what is restricted, and is refused', async (field, label) => {
  const { ann, bob } = await office();
  expect(await namesIn(ann, field)).toEqual(['ink is low']);
  expect(await errorOf(bob, `{ ${field} { score } }`)).toEqual({
    code: 'FORBIDDEN',
    message: expect.stringContaining(label),
  });
});

test('a hidden node cannot be searched from', async () => {
  const { bob } = await office();
  expect(await errorOf(bob, '{ docSearch(similarTo: {name: "ink"}, property: "v") { score } }')).toEqual(
    notFound('There is no Doc with name "ink".'),
  );
  expect(await errorOf(bob, '{ planSearch(similarTo: {name: "ink plan"}) { score } }')).toEqual(
    notFound('There is no Plan with name "ink plan".'),
  );
});

test('the fields that span types leave out hidden nodes, and restricted types and properties', async () => {
  const { ann, bob } = await office();
  const counts = (executor) =>
    Promise.all(
      [
        '_search(text: "ink") { score }',
        '_search(text: "merger") { score }',
        '_findByProperty(name: "name", value: "ink") { _id }',
        '_findByProperty(name: "memo", value: "merger") { _id }',
        '_findByProperty(name: "cost", value: 5) { _id }',
        '_properties(name: "memo") { name }',
      ].map(async (field) => (await read(executor, field)).length),
    );
  expect(await counts(ann)).toEqual([3, 1, 1, 1, 1, 1]);
  expect(await counts(bob)).toEqual([1, 0, 0, 0, 0, 0]);
  expect(await read(bob, '_properties { name nodeTypes values { value } min }')).toEqual([
    { name: 'name', nodeTypes: ['Doc'], values: [{ value: 'ink is low' }], min: 'ink is low' },
    { name: 'v', nodeTypes: ['Doc'], values: [], min: null },
  ]);
});
