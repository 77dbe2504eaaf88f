import { describe, expect, it } from 'vitest';
import { uid } from '../../gateway/index.js';
import { dataOf, errorOf, graphOf } from '../support/graphs.js';
import { airports, badInput, graphWith, read, readWords } from './airports.js';

const AUS = uid('Airport', 'AUS');

describe('one node', () => {
  it('is found by key, by _id and through node', async () => {
    const query = `{ a: airport(code: "AUS") { _id } b: airport(_id: "${AUS}") { code } node(id: "${AUS}") { ... on Airport { city } } }`;
    expect(await dataOf(await airports(), query)).toEqual({
      a: { _id: AUS },
      b: { code: 'AUS' },
      node: { city: 'Austin' },
    });
  });

  it('is given to each alias, or null where it is absent', async () => {
    const graph = await graphWith('node A { k: I32 @key }', 'createAMany(input: [{k: 1}, {k: 3}]) { k }');
    expect(await dataOf(graph, '{ x: a(k: 3) { k } y: a(k: 2) { k } z: a(k: 1) { k } }')).toEqual({
      x: { k: 3 },
      y: null,
      z: { k: 1 },
    });
  });

  it('is not found by the id of another type', async () => {
    const graph = await graphWith('node A { k: I32 @key } node B { k: I32 @key }', 'createA(input: {k: 1}) { k }');
    expect(await read(graph, `b(_id: "${uid('A', 1)}") { k }`)).toBeNull();
  });

  it.each([
    ['seat', 'Seat is named by either its key (row and n) or _id, got neither.'],
    ['seat(row: "A")', 'Seat is named by either its key (row and n) or _id, got row.'],
    [
      `seat(row: "A", n: 1, _id: "${AUS}")`,
      'Seat is named by either its key (row and n) or _id, got row and n and _id.',
    ],
    ['seat(_id: "A1")', '_id must be 32 hex digits or Type[key], got "A1".'],
  ])('cannot be named as %s', async (field, message) => {
    const graph = await graphOf('node Seat { row: String n: I32 @key(row, n) }');
    expect(await errorOf(graph, `{ ${field} { n } }`)).toEqual(badInput(message));
  });
});

describe('a list', () => {
  it.each([
    ['first: 9', 'FRA AUS MUC DFW SYD'],
    ['first: 2, offset: 1', 'AUS MUC'],
    ['first: 0', ''],
    ['offset: 5', ''],
    ['orderBy: [{elev: ASC}]', 'FRA AUS DFW MUC SYD'],
    ['orderBy: [{elev: DESC}]', 'MUC AUS DFW FRA SYD'],
    ['orderBy: [{country: DESC}]', 'AUS DFW FRA MUC SYD'],
    ['orderBy: [{country: ASC}, {code: DESC}]', 'SYD MUC FRA DFW AUS'],
    ['orderBy: [{routeCount: DESC}]', 'AUS FRA MUC DFW SYD'],
    ['orderBy: [{routeIncomingCount: DESC}, {elev: DESC}], first: 3', 'DFW FRA MUC'],
  ])('with %s gives %j', async (args, codes) => {
    expect(await readWords(await airports(), `airportList(${args}) { code }`)).toBe(codes);
  });

  it.each(['', '@index'])('sorts strings %s by code point', async (index) => {
    const graph = await graphWith(
      `node A { s: String ${index} }`,
      `createAMany(input: [${[...'😀a～Zé'].map((s) => `{s: "${s}"}`)}]) { s }`,
    );
    expect(await readWords(graph, 'aList(orderBy: [{s: ASC}]) { s }')).toBe('Z a é ～ 😀');
  });

  it('sorts enums in declared order', async () => {
    const graph = await graphWith(
      'node A { v: enum(low, mid, high) }',
      'createAMany(input: [{v: high}, {v: low}, {v: mid}]) { v }',
    );
    expect(await readWords(graph, 'aList(orderBy: [{v: ASC}], where: {v: {gt: low}}) { v }')).toBe('mid high');
  });

  it('sorts by a to-one neighbour, with the nodes that have none last', async () => {
    const graph = await graphWith(
      'node T { n: I32 } node C { name: String } edge Of: T -> C @card(0..1)',
      'createTMany(input: [{n: 1}, {n: 2, of: [{create: {name: "b"}}]}, {n: 3, of: [{create: {name: "a"}}]}]) { n }',
    );
    expect(await readWords(graph, 'tList(orderBy: [{of: {name: ASC}}]) { n }')).toBe('3 2 1');
    expect(await readWords(graph, 'tList(orderBy: [{of: {name: DESC}}]) { n }')).toBe('2 3 1');
  });

  it('sorts and filters by _createdAt', async () => {
    const graph = await graphWith('node A { n: I32 }', 'createA(input: {n: 1}) { n }');
    await new Promise((resolve) => setTimeout(resolve, 5));
    const { createA } = await dataOf(graph, 'mutation { createA(input: {n: 2}) { _createdAt } }');
    expect(await readWords(graph, 'aList(orderBy: [{_createdAt: DESC}]) { n }')).toBe('2 1');
    expect(await readWords(graph, `aList(where: {_createdAt: {lt: "${createA._createdAt}"}}) { n }`)).toBe('1');
  });

  it('is whole, or an error when it passes a limit', async () => {
    const input = Array.from({ length: 1500 }, (_, n) => ({ n }));
    const [roomy, tight] = [
      await graphOf('node A { n: I32 }'),
      await graphOf('node A { n: I32 }', { limits: { maxVisits: 1000 } }),
    ];
    for (const graph of [roomy, tight]) {
      for (let at = 0; at < input.length; at += 250) {
        await dataOf(graph, 'mutation($input: [ACreateInput!]!) { createAMany(input: $input) { n } }', {
          input: input.slice(at, at + 250),
        });
      }
    }
    expect(await read(roomy, 'aList { n }')).toEqual(input);
    expect(await tight.execute('{ aList { n } }')).toMatchObject({
      data: null,
      errors: [{ extensions: { code: 'LIMIT_EXCEEDED' } }],
    });
  });

  it.each([
    ['first: -1', 'first must not be negative, got -1.'],
    ['offset: -1', 'offset must not be negative, got -1.'],
    [
      'orderBy: [{code: ASC, elev: ASC}]',
      'The fields of an input have no order, so give each sort key its own entry: [{code: …}, {elev: …}].',
    ],
  ])('refuses %s', async (args, message) => {
    expect(await errorOf(await airports(), `{ airportList(${args}) { code } }`)).toEqual(badInput(message));
  });
});

describe('an edge field', () => {
  it.each([
    ['route { code } routeCount', 'FRA DFW DFW 3'],
    ['routeIncoming { code } routeIncomingCount', 'MUC 1'],
    ['route(where: {country: {eq: "US"}}) { code } routeCount(where: {country: {eq: "US"}})', 'DFW DFW 2'],
    ['route(edgeWhere: {dist: {gt: 3}}) { code } routeCount(edgeWhere: {dist: {gt: 3}})', 'FRA DFW 2'],
    ['route(orderBy: [{code: ASC}], offset: 1, first: 2) { code }', 'DFW FRA'],
    ['route(orderBy: [{code: ASC}], edgeOrderBy: [{dist: DESC}]) { code }', 'FRA DFW DFW'],
    ['route(first: 1) { route { route { code } } }', 'AUS'],
    ['a: route(first: 1) { code } b: route(first: 1) { city } c: route(offset: 2) { code }', 'FRA Frankfurt DFW'],
  ])('%s gives %j', async (selection, expected) => {
    expect(await readWords(await airports(), `airport(code: "AUS") { ${selection} }`)).toBe(expected);
  });

  it('applies first to each parent', async () => {
    expect(await readWords(await airports(), 'airportList(first: 4) { route(first: 1) { code } }')).toBe(
      'MUC FRA AUS FRA',
    );
  });

  it.each([
    ['@card(0..1)', 'A', '[A!]!'],
    ['@card(1..1)', 'A', '[A!]!'],
    ['@card(0..2)', '[A!]!', '[A!]!'],
    ['{ @unique(src) }', 'A', '[A!]!'],
    ['{ @unique(dst) }', '[A!]!', 'A'],
    ['{ @unique(src, dst) }', '[A!]!', '[A!]!'],
  ])('with %s is %s, and %s on the way back', async (declaration, out, back) => {
    const { e, eIncoming } = (await graphOf(`node A {} edge E: A -> A ${declaration}`))
      .graphqlSchema()
      .getType('A')
      .getFields();
    expect([String(e.type), String(eIncoming.type)]).toEqual([out, back]);
  });

  it('that is to-one is null with no edge, or when its filter fails', async () => {
    const graph = await graphWith(
      'node A { k: I32 @key } edge E: A -> A @card(0..1)',
      'createA(input: {k: 1, e: [{create: {k: 2}}]}) { k }',
    );
    expect(await read(graph, 'aList { e { k } other: e(where: {k: {eq: 9}}) { k } }')).toEqual([
      { e: { k: 2 }, other: null },
      { e: null, other: null },
    ]);
  });
});

it('honours fragments, @skip and @include, and merges fields that repeat', async () => {
  const query = `query($yes: Boolean!) { airport(code: "FRA") { ...F city @skip(if: $yes) route { city @include(if: $yes) } } }
    fragment F on Airport { __typename route { code } }`;
  const graph = await airports();
  expect((await dataOf(graph, query, { yes: true })).airport).toEqual({
    __typename: 'Airport',
    route: [{ code: 'MUC', city: 'München' }],
  });
  expect((await dataOf(graph, query, { yes: false })).airport).toEqual({
    __typename: 'Airport',
    route: [{ code: 'MUC' }],
    city: 'Frankfurt',
  });
});

it('fails only the root field under which an error lies, and locates the error', async () => {
  const query = '{ good: airport(code: "FRA") { code }\n  bad: airport(code: "AUS") { route(first: -1) { code } } }';
  expect(await (await airports()).execute(query)).toEqual({
    data: { good: { code: 'FRA' }, bad: null },
    errors: [
      {
        message: 'first must not be negative, got -1.',
        locations: [{ line: 2, column: 31 }],
        path: ['bad'],
        extensions: { code: 'BAD_USER_INPUT' },
      },
    ],
  });
});
