import { describe, expect, it } from 'vitest';
import { graphWith, read, readWords, words, write } from './airports.js';

describe('a reciprocal pair', () => {
  const pair = () =>
    graphWith(
      'node C { c: I32 @key } node T { t: I32 @key } edge Has: C -> T @reciprocal(Of) { w: I32? }',
      'createC(input: {c: 1, has: [{create: {t: 2}, edge: {w: 7}}]}) { c }',
    );
  const edgeOf = async (graph, list, field) =>
    (await read(graph, `${list} { page: ${field}Connection { edges { edge { _id w from { __typename } } } } }`))[0].page
      .edges[0].edge;

  it('names the way back, and has no Incoming fields', async () => {
    const graph = await pair();
    expect(await readWords(graph, 'tList { of { c has { t } } }')).toBe('1 2');
    const fields = ['C', 'T'].flatMap((type) => Object.keys(graph.graphqlSchema().getType(type).getFields()));
    expect(fields.filter((name) => name.includes('Incoming'))).toEqual([]);
    expect(graph.stats().edges).toEqual({ Has: 1, Of: 1 });
  });

  it('shares properties between halves that have their own ids and directions', async () => {
    const graph = await pair();
    const has = await edgeOf(graph, 'cList', 'has');
    await write(graph, `updateOfEdge(_id: "${has._id}", input: {w: 8}) { w }`);
    const of = await edgeOf(graph, 'tList', 'of');
    expect([await edgeOf(graph, 'cList', 'has'), of]).toMatchObject([
      { _id: has._id, w: 8, from: { __typename: 'C' } },
      { w: 8, from: { __typename: 'T' } },
    ]);
    expect(of._id).not.toBe(has._id);
  });

  it('is linked, found by unique and unlinked together, from either half', async () => {
    const graph = await pair();
    const ends = 'from: {t: 2}, to: {c: 1}';
    expect(
      words(await write(graph, `same: linkOf(${ends}, unique: true) { w } linkOf(${ends}) { to { hasCount } }`)),
    ).toBe('7 2');
    expect(await write(graph, `unlinkOf(${ends})`)).toEqual({ unlinkOf: 2 });
    expect(graph.stats().edges).toEqual({ Has: 0, Of: 0 });
  });
});

describe('a symmetric edge', () => {
  const friends = () =>
    graphWith(
      'node A { k: I32 @key } edge Knows: A -> A @reciprocal(Knows)',
      'createAMany(input: [{k: 1}, {k: 2, knows: [{link: {k: 1}}]}, {k: 3, knows: [{link: {k: 2}}, {link: {k: 3}}]}]) { k }',
    );

  it('is listed from both ends and counted once, as is a loop', async () => {
    const graph = await friends();
    expect((await read(graph, 'aList { knows { k } }')).map(words)).toEqual(['2', '1 3', '2 3']);
    expect(graph.stats().edges).toEqual({ Knows: 3 });
    expect(await readWords(graph, 'a(k: 1) { knowsConnection { edges { edge { from { k } to { k } } } } }')).toBe(
      '2 1',
    );
  });

  it('is found by unique and unlink from its other end', async () => {
    const graph = await friends();
    const ends = 'from: {k: 1}, to: {k: 2}';
    expect(words(await write(graph, `linkKnows(${ends}, unique: true) { from { k } } unlinkKnows(${ends})`))).toBe(
      '2 1',
    );
  });

  it('is walked in both directions, once', async () => {
    const graph = await friends();
    expect(await readWords(graph, 'a(k: 1) { knows(depth: {max: 3}) { k } }')).toBe('2 3');
    expect(await readWords(graph, '_shortestPath(from: {type: A, key: "1"}, to: {type: A, key: "3"}) { length }')).toBe(
      '2',
    );
    expect(await readWords(graph, 'a(k: 1) { _neighbors(out: [Knows], in: [Knows]) { ... on A { k } } }')).toBe('2');
  });

  it('goes with either end', async () => {
    const graph = await friends();
    await write(graph, 'deleteA(k: 3) other: deleteA(k: 1)');
    expect([await readWords(graph, 'aList { k knowsCount }'), graph.stats().edges]).toEqual(['2 0', { Knows: 0 }]);
  });
});
