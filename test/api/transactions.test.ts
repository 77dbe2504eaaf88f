import { graphql } from 'graphql';
import { describe, expect, it } from 'vitest';
import { dataOf, errorOf, graphOf, scratch } from '../support/graphs.js';
import { badInput, graphWith, read, readWords, write } from './airports.js';

const BOXES =
  'node Box { k: I32 @key name: String @unique size: I32? @range(size, 1..5) } edge In: Box -> Box @card(0..1)';
const boxes = () => graphWith(BOXES, 'createBoxMany(input: [{k: 1, name: "a"}, {k: 2, name: "b"}]) { k }');
const rename = (k, name) => `updateBox(k: ${k}, input: {name: "${name}"}) { name }`;
const names = (executor) => readWords(executor, 'boxList { name }');

describe.each([
  ['the library', (graph) => graph],
  [
    'plain graphql-js',
    (graph) => ({
      execute: async (source, variableValues) =>
        JSON.parse(JSON.stringify(await graphql({ schema: graph.graphqlSchema(), source, variableValues }))),
    }),
  ],
])('one operation under %s', (_, executorOf) => {
  it.each([
    [
      'a field',
      'updateBox(k: 2, input: {size: 9}) { k }',
      'CONSTRAINT_VIOLATED',
      'Box.size must be within 1..5, got 9.',
    ],
    [
      'a selection',
      'updateBox(k: 2, input: {}) { inIncoming(first: -1) { k } }',
      'BAD_USER_INPUT',
      'first must not be negative, got -1.',
    ],
    [
      'a field that may be null',
      'deleteBox(k: 2, ifVersion: 7)',
      'COMMIT_ABORTED',
      'Box (k 2) is at version 1, not 7; read it again and retry.',
    ],
    [
      'the commit',
      'linkIn(from: {k: 1}, to: {k: 1}) { _id }',
      'CONSTRAINT_VIOLATED',
      'Box (k 1) has 2 In edges, against @card(0..1).',
    ],
  ])('stores nothing and has null data when %s fails after a rename and a link', async (_, failing, code, message) => {
    const graph = await boxes();
    const operation = `mutation { first: updateBox(k: 1, input: {name: "new", in: [{link: {k: 2}}]}) { name } ${failing} }`;
    expect(await executorOf(graph).execute(operation)).toMatchObject({
      data: null,
      errors: [{ message, extensions: { code } }],
    });
    expect(await readWords(graph, 'box(k: 1) { name inCount _version }')).toBe('a 0 1');
  });

  it('shows each field the graph just after that field', async () => {
    const graph = await boxes();
    expect(
      await write(
        executorOf(graph),
        `x: ${rename(1, 'x')} y: ${rename(1, 'y')} gone: deleteBoxMany(where: {name: {eq: "y"}})`,
      ),
    ).toEqual({
      x: { name: 'x' },
      y: { name: 'y' },
      gone: 1,
    });
    expect(await names(executorOf(graph))).toBe('b');
  });

  it('fails alone among operations that run at once', async () => {
    const graph = await boxes();
    const create = (k, name) =>
      executorOf(graph).execute(`mutation { createBox(input: {k: ${k}, name: "${name}"}) { k } }`);
    const responses = await Promise.all([create(3, 'c'), create(4, 'a'), create(5, 'e')]);
    expect(responses.map(({ data }) => data?.createBox.k)).toEqual([3, undefined, 5]);
    expect(await names(graph)).toBe('a b c e');
  });
});

it('has stored a write by the time it is answered', async () => {
  const directory = scratch();
  const graph = await graphOf(BOXES, {}, directory);
  await write(graph, 'createBox(input: {k: 1, name: "a"}) { k }');
  expect(await names(await graphOf(undefined, { readOnly: true }, directory))).toBe('a');
});

describe('graph.begin()', () => {
  const aborted = (cause) => ({
    code: 'COMMIT_ABORTED',
    message: `Another commit ${cause} since this transaction began; retry it.`,
  });

  it('reads its snapshot and its own writes, which others see only after the commit', async () => {
    const graph = await boxes();
    const transaction = graph.begin();
    await write(graph, rename(2, 'outside'));
    await write(transaction, rename(1, 'inside'));
    expect([await readWords(transaction, 'box(k: 1) { name }'), await names(graph)]).toEqual(['inside', 'a outside']);
    await transaction.commit();
    expect(await names(graph)).toBe('inside outside');
  });

  it('does not see a later commit, and commits if it wrote nothing', async () => {
    const graph = await boxes();
    const transaction = graph.begin();
    await write(graph, rename(1, 'x'));
    expect(await names(transaction)).toBe('a b');
    await transaction.commit();
  });

  it('commits a keyless node under the id that it answered with', async () => {
    const graph = await graphOf('node A { n: I32 }');
    const transaction = graph.begin();
    const { createA } = await write(transaction, 'createA(input: {n: 1}) { _id _createdAt }');
    await write(graph, 'createA(input: {n: 2}) { n }');
    await write(transaction, `updateA(_id: "${createA._id}", input: {n: 3}) { n }`);
    await transaction.commit();
    expect(await read(graph, `a(_id: "${createA._id}") { _id _createdAt n }`)).toEqual({ ...createA, n: 3 });
  });

  const [USED, FOUND] = ['changed a node that it used', 'changed what one of its operations finds'];
  const THIRD = 'createBox(input: {k: 3, name: "c"}) { k }';
  it.each([
    ['wrote the same node', '{ __typename }', 'updateBox(k: 1, input: {size: 1}) { k }', USED],
    ['wrote a node that it read', '{ box(k: 2) { name } }', rename(2, 'y'), USED],
    ['created a node that it found absent', '{ box(k: 3) { k } }', THIRD, FOUND],
    ['added to a list that it counted', '{ boxConnection { totalCount } }', THIRD, FOUND],
    [
      'linked a node whose edges it read',
      '{ box(k: 2) { in { k } } }',
      'linkIn(from: {k: 2}, to: {k: 2}) { _id }',
      FOUND,
    ],
    ['took a unique value that it wrote', '{ __typename }', 'createBox(input: {k: 3, name: "mine"}) { k }', FOUND],
    [
      'changed the schema',
      '{ __typename }',
      '_applySchema(schema: "node B {}", extend: true) { applied }',
      'changed the schema',
    ],
  ])('loses to a commit that %s', async (_, query, rival, cause) => {
    const graph = await boxes();
    const transaction = graph.begin();
    await dataOf(transaction, query);
    await write(transaction, rename(1, 'mine'));
    await write(graph, rival);
    await expect(transaction.commit()).rejects.toMatchObject(aborted(cause));
    expect(await readWords(graph, 'box(k: 1) { name }')).toBe('a');
  });

  it('lets one of two win when each wrote what the other read', async () => {
    const graph = await boxes();
    const transactions = [graph.begin(), graph.begin()];
    for (const [at, transaction] of transactions.entries()) {
      await names(transaction);
      await write(transaction, rename(at + 1, `t${at}`));
    }
    const outcomes = await Promise.allSettled(transactions.map((transaction) => transaction.commit()));
    expect(outcomes).toMatchObject([{ status: 'fulfilled' }, { reason: aborted(USED) }]);
    expect(await names(graph)).toBe('t0 b');
  });

  it('stays usable after a failed operation, none of which is kept', async () => {
    const graph = await boxes();
    const transaction = graph.begin();
    expect((await errorOf(transaction, `mutation { x: ${rename(1, 'x')} ${rename(2, 'x')} }`)).code).toBe(
      'ALREADY_EXISTS',
    );
    await write(transaction, rename(2, 'y'));
    await transaction.commit();
    expect(await names(graph)).toBe('a y');
  });

  it('judges @card at its commit, across operations', async () => {
    const graph = await graphOf('node A { k: I32 @key } edge E: A -> A @card(1..1)');
    const [lonely, linked] = [graph.begin(), graph.begin()];
    for (const transaction of [lonely, linked]) await write(transaction, 'createA(input: {k: 1}) { k }');
    await write(linked, 'linkE(from: {k: 1}, to: {k: 1}) { _id }');
    await expect(lonely.commit()).rejects.toMatchObject({
      code: 'CONSTRAINT_VIOLATED',
      message: 'A (k 1) has 0 E edges, against @card(1..1).',
    });
    await linked.commit();
    expect(graph.stats()).toEqual({ nodes: { A: 1 }, edges: { E: 1 } });
  });

  it('drops its writes on abort, and then refuses to go on', async () => {
    const graph = await boxes();
    const transaction = graph.begin();
    await write(transaction, rename(1, 'x'));
    transaction.abort();
    transaction.abort();
    const ended = badInput('This transaction has ended; begin another.');
    expect(await errorOf(transaction, '{ boxList { k } }')).toEqual(ended);
    await expect(transaction.commit()).rejects.toMatchObject(ended);
    expect(await names(graph)).toBe('a b');
  });
});
