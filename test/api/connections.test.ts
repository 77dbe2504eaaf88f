import { describe, expect, it } from 'vitest';
import { errorOf } from '../support/graphs.js';
import { airports, badInput, graphWith, read, readWords, words, write } from './airports.js';

const INFO = 'pageInfo { hasPreviousPage hasNextPage startCursor endCursor }';
const tasks = (index, dues) =>
  graphWith(
    `node A { k: String @key due: I32? ${index} }`,
    `createAMany(input: [${dues.map((due, at) => `{k: "${'abcde'[at]}", due: ${due}}`)}]) { k }`,
  );

/** Every page in the order of the list, fetched forwards with `first` or backwards with `last`. */
async function pagesOf(graph, order, way, size) {
  const pages = [];
  for (let cursor = '', more = true; more && pages.length < 10; ) {
    const { nodes, pageInfo } = await read(
      graph,
      `aConnection(orderBy: [${order}], ${way}: ${size} ${cursor}) { nodes { k } ${INFO} }`,
    );
    pages.push(words(nodes));
    more = way === 'first' ? pageInfo.hasNextPage : pageInfo.hasPreviousPage;
    cursor = way === 'first' ? `after: "${pageInfo.endCursor}"` : `before: "${pageInfo.startCursor}"`;
  }
  return way === 'first' ? pages : pages.reverse();
}

describe.each(['', '@index'])('pages by a property %s', (index) => {
  it('cross from values into nulls, though the property is not selected', async () => {
    const graph = await tasks(index, [5, null, null, null, 1]);
    expect(await pagesOf(graph, '{due: ASC}', 'first', 2)).toEqual(['e a', 'b c', 'd']);
    expect(await pagesOf(graph, '{due: DESC}', 'first', 2)).toEqual(['a e', 'b c', 'd']);
    expect(await pagesOf(graph, '{due: ASC}', 'last', 2)).toEqual(['e', 'a b', 'c d']);
  });

  it.each([1, 2, 3])('of size %i give each of five tied nodes once, in one order', async (size) => {
    const graph = await tasks(index, [7, 7, 7, 7, 7]);
    for (const order of ['{due: ASC}', '{due: DESC}']) {
      for (const way of ['first', 'last']) expect(words(await pagesOf(graph, order, way, size))).toBe('a b c d e');
    }
  });

  it('go on from a cursor whose node was deleted, whatever was written before it', async () => {
    const graph = await tasks(index, [10, 20, 30, 40]);
    const { pageInfo } = await read(graph, `aConnection(orderBy: [{due: ASC}], first: 2) { ${INFO} }`);
    await write(
      graph,
      'deleteA(k: "b") createAMany(input: [{k: "x", due: 1}, {k: "y", due: 2}, {k: "z", due: 25}]) { k }',
    );
    expect(
      await readWords(graph, `aConnection(orderBy: [{due: ASC}], after: "${pageInfo.endCursor}") { nodes { k } }`),
    ).toBe('z c d');
  });
});

describe('a page of the nodes a b c d', () => {
  it.each([
    ['first: 2', 'a b', false, true],
    ['first: 4', 'a b c d', false, false],
    ['first: 0', '', false, true],
    ['first: 1, after: <a>', 'b', true, true],
    ['after: <d>', '', true, false],
    ['last: 2', 'c d', true, false],
    ['last: 2, before: <d>', 'b c', true, true],
    ['last: 0, before: <d>', '', true, true],
    ['last: 0', '', true, false],
    ['after: <a>, before: <d>', 'b c', true, true],
    ['first: 3, last: 1', 'c', true, true],
  ])('with %s is %j, with a previous page %s and a next one %s', async (args, keys, hasPreviousPage, hasNextPage) => {
    const graph = await tasks('', [1, 2, 3, 4]);
    const { edges } = await read(graph, 'aConnection { edges { cursor node { k } } }');
    const cursors = Object.fromEntries(edges.map(({ cursor, node }) => [node.k, cursor]));
    const given = args.replace(/<(\w)>/g, (_, key) => `"${cursors[key]}"`);
    const page = await read(graph, `aConnection(${given}) { totalCount nodes { k } ${INFO} }`);
    const [startCursor, endCursor] = [cursors[keys.at(0)] ?? null, cursors[keys.at(-1)] ?? null];
    expect({ ...page, nodes: words(page.nodes) }).toEqual({
      totalCount: 4,
      nodes: keys,
      pageInfo: { hasPreviousPage, hasNextPage, startCursor, endCursor },
    });
  });
});

it('refuses a cursor of another order or list, and one that is none', async () => {
  const graph = await airports();
  const { endCursor } = (await read(graph, `airportConnection(first: 1) { ${INFO} }`)).pageInfo;
  for (const [query, cursor] of [
    [`{ airportConnection(orderBy: [{elev: ASC}], after: "${endCursor}") { nodes { code } } }`, endCursor],
    [`{ airport(code: "AUS") { routeConnection(after: "${endCursor}") { nodes { code } } } }`, endCursor],
    ['{ airportConnection(after: "2") { nodes { code } } }', '2'],
  ]) {
    expect(await errorOf(graph, query)).toEqual(
      badInput(`after must be a cursor of this list with this order, got "${cursor}".`),
    );
  }
});

describe("an edge's connection", () => {
  it('pages through parallel edges, with their properties', async () => {
    const graph = await airports();
    const page = async (args) =>
      (
        await read(
          graph,
          `airport(code: "AUS") { page: routeConnection(orderBy: [{code: ASC}], ${args}) { totalCount edges { node { code } edge { dist } } ${INFO} } }`,
        )
      ).page;
    const first = await page('first: 1');
    const rest = await page(`after: "${first.pageInfo.endCursor}"`);
    expect([first.totalCount, words(first.edges), words(rest.edges)]).toEqual([3, 'DFW 2', 'DFW 4 FRA 50']);
  });

  it('keeps from and to as they were linked on the way back', async () => {
    const selection = 'routeIncomingConnection { edges { node { code } edge { from { code } to { code } } } }';
    expect(await readWords(await airports(), `airport(code: "AUS") { ${selection} }`)).toBe('MUC MUC AUS');
  });
});
