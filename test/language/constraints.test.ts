import { describe, expect, it } from 'vitest';
import { dataOf, errorOf, fileOf, graphOf } from '../support/graphs.js';
import { filled, rejectionOf } from './schemas.js';

const write = (graph, fields) => dataOf(graph, `mutation { ${fields} }`);
const expectRefusal = async (graph, fields, code, message) => {
  const before = graph.stats();
  expect(await errorOf(graph, `mutation { ${fields} }`)).toEqual({ code, message });
  expect(graph.stats()).toEqual(before);
};
const create = (input) => `createA(input: ${input}) { _id }`;
const link = (from, to, input = '') => `linkE(from: {k: ${from}}, to: {k: ${to}}, ${input}) { _id }`;
const linked = (edge) =>
  filled(`node A { k: I32 @key } edge E: A -> A ${edge}`, 'createAMany(input: [{k: 1}, {k: 2}, {k: 3}]) { k }');

describe('@key', () => {
  it('refuses a second node with the key, and an empty key', async () => {
    const graph = await filled('node A { k: String @key }', create('{k: "x"}'));
    await expectRefusal(graph, create('{k: "x"}'), 'ALREADY_EXISTS', 'A with k "x" already exists.');
    await expectRefusal(graph, create('{k: ""}'), 'BAD_USER_INPUT', 'A.k is in the key, so it must not be empty.');
  });

  it('is not offered to an update', async () => {
    const graph = await graphOf('node A { a: I32 b: I32 c: I32 @key(a, b) }');
    expect(Object.keys(graph.graphqlSchema().getType('AUpdateInput').getFields())).toEqual(['c']);
  });

  it.each(['@key(@src, @dst)', '@key(@src, @dst, p)', '@key(p)'])(
    '%s on an edge makes a second load update it',
    async (key) => {
      const graph = await linked(`{ p: I32 w: I32 ${key} }`);
      for (const w of [1, 2])
        await graph.load([fileOf('e.jsonl', [{ edge: 'E', from: '1', to: '2', data: { p: 7, w } }])]);
      expect(await dataOf(graph, '{ a(k: 1) { eCount eConnection { edges { edge { w } } } } }')).toEqual({
        a: { eCount: 1, eConnection: { edges: [{ edge: { w: 2 } }] } },
      });
    },
  );
});

describe('@unique', () => {
  it('stores nothing of a batch that repeats a value', async () => {
    const graph = await graphOf('node Locker { code: String @unique }');
    const batch = 'createLockerMany(input: [{code: "A"}, {code: "B"}, {code: "A"}]) { code }';
    await expectRefusal(graph, batch, 'ALREADY_EXISTS', 'Locker with code "A" already exists, against @unique(code).');
  });

  it('checks a tuple as a tuple, whatever separators its members hold, in mutations and later loads', async () => {
    const graph = await graphOf('node A { row: String col: String @unique(row, col) }');
    const file = (...rows) =>
      fileOf(
        'a.jsonl',
        rows.map(([row, col]) => ({ type: 'A', data: { row, col } })),
      );
    await graph.load([
      file(['A', '1'], ['A', '2'], ['B', '1'], ['x|y', 'z'], ['x', 'y|z'], ['x\0', 'y'], ['x', '\0y']),
    ]);
    const message = 'A with row "A", col "1" already exists, against @unique(row, col).';
    await expectRefusal(graph, create('{row: "A", col: "1"}'), 'ALREADY_EXISTS', message);
    expect((await rejectionOf(graph.load([file(['C', '1'], ['A', '1'])]))).problems).toMatchObject([
      { line: 2, message },
    ]);
    expect(await dataOf(graph, '{ aConnection { totalCount } }')).toEqual({ aConnection: { totalCount: 7 } });
  });

  it('exempts a row with a null member', async () => {
    const graph = await graphOf('node A { a: I32 b: I32? @unique(a, b) }');
    expect((await write(graph, 'createAMany(input: [{a: 1}, {a: 1}]) { a }')).createAMany).toHaveLength(2);
  });

  it('tells apart long values that differ only at the end', async () => {
    const graph = await graphOf('node A { s: String @unique }');
    const [a, b] = ['a', 'b'].map((end) => `{s: "${'x'.repeat(5000)}${end}"}`);
    await write(graph, `createAMany(input: [${a}, ${b}]) { _id }`);
    expect((await errorOf(graph, `mutation { ${create(b)} }`)).code).toBe('ALREADY_EXISTS');
  });

  it('holds on update, lets one field swap values, and frees those that are given up', async () => {
    const graph = await filled(
      'node A { k: I32 @key u: I32 @unique }',
      'createAMany(input: [{k: 1, u: 1}, {k: 2, u: 2}]) { k }',
    );
    const message = 'A with u 2 already exists, against @unique(u).';
    await expectRefusal(graph, 'updateA(k: 1, input: {u: 2}) { u }', 'ALREADY_EXISTS', message);
    await write(graph, 'upsertAMany(input: [{k: 1, u: 2}, {k: 2, u: 1}]) { u }');
    await write(graph, `deleteA(k: 1) ${create('{k: 3, u: 2}')}`);
    expect((await dataOf(graph, '{ aList { k u } }')).aList).toEqual([
      { k: 2, u: 1 },
      { k: 3, u: 2 },
    ]);
  });

  it.each(['src, dst', '@src, @dst'])('on (%s) refuses a parallel edge but not the way back', async (ends) => {
    const graph = await linked(`{ @unique(${ends}) }`);
    await write(graph, `a: ${link(1, 2)} b: ${link(2, 1)} c: ${link(1, 3)}`);
    const message = 'E from A (k 1) to A (k 2) already exists, against @unique(src, dst).';
    await expectRefusal(graph, link(1, 2), 'ALREADY_EXISTS', message);
  });

  it('on the ends of a symmetric edge refuses the way back too', async () => {
    const graph = await linked('@reciprocal(E) { @unique(src, dst) }');
    await write(graph, link(1, 2));
    const message = 'E from A (k 2) to A (k 1) already exists, against @unique(src, dst).';
    await expectRefusal(graph, link(2, 1), 'ALREADY_EXISTS', message);
  });

  it.each([
    ['@unique(dst)', link(3, 2), 'E at A (k 2) already exists, against @unique(dst).'],
    ['@unique(p)', link(2, 3, 'input: {p: 1}'), 'E with p 1 already exists, against @unique(p).'],
    ['@unique(src, p)', link(1, 3, 'input: {p: 1}'), 'E at A (k 1) with p 1 already exists, against @unique(src, p).'],
  ])('holds on an edge as %s', async (constraint, second, message) => {
    const graph = await linked(`{ p: I32? ${constraint} }`);
    await write(graph, link(1, 2, 'input: {p: 1}'));
    await expectRefusal(graph, second, 'ALREADY_EXISTS', message);
  });
});

describe('@range and @check', () => {
  it.each([
    ['I32', '1..5', [1, 5], [0, 6]],
    ['I32', '0..', [0, 2147483647], [-1]],
    ['I32', '..9', [-9, 9], [10]],
    ['F32', '-0.5..0.1', [-0.5, 0.1], [0.11]],
    ['I64', '..9007199254740992', ['9007199254740992'], ['9007199254740993']],
    ['Decimal', '0..0.1', ['0.10'], ['0.10000000000000000001']],
  ])('a range on %s of %s includes its ends and passes null', async (type, range, inside, outside) => {
    const graph = await graphOf(`node A { v: ${type}? @range(v, ${range}) }`);
    for (const v of [...inside, null]) await write(graph, create(`{v: ${JSON.stringify(v)}}`));
    for (const v of outside.map((value) => JSON.stringify(value))) {
      await expectRefusal(graph, create(`{v: ${v}}`), 'CONSTRAINT_VIOLATED', `A.v must be within ${range}, got ${v}.`);
    }
  });

  it('a pattern is unanchored, passes null and holds on update', async () => {
    const graph = await filled(
      'node A { k: I32 @key s: String? @check(s, "@") }',
      'createAMany(input: [{k: 1, s: "a@b"}, {k: 2}]) { k }',
    );
    await expectRefusal(
      graph,
      'updateA(k: 1, input: {s: "ab"}) { k }',
      'CONSTRAINT_VIOLATED',
      'A.s must match "@", got "ab".',
    );
  });

  it('a pattern that would backtrack for ever gives its answer', async () => {
    const graph = await graphOf('node A { s: String @check(s, "^(a+)+$") }');
    const s = `${'a'.repeat(70)}!`;
    await expectRefusal(graph, create(`{s: "${s}"}`), 'CONSTRAINT_VIOLATED', `A.s must match "^(a+)+$", got "${s}".`);
  });

  it('hold on edges', async () => {
    const graph = await linked('{ w: I32? s: String? @range(w, 0..) @check(s, "x") }');
    await expectRefusal(graph, link(1, 2, 'input: {w: -1}'), 'CONSTRAINT_VIOLATED', 'E.w must be within 0.., got -1.');
    await expectRefusal(graph, link(1, 2, 'input: {s: "y"}'), 'CONSTRAINT_VIOLATED', 'E.s must match "x", got "y".');
  });

  it('are inherited from an interface', async () => {
    const graph = await graphOf('interface N { v: I32 @range(v, 1..2) } node A implements N {}');
    await expectRefusal(graph, create('{v: 3}'), 'CONSTRAINT_VIOLATED', 'A.v must be within 1..2, got 3.');
  });
});

describe('@card', () => {
  const OWNED = 'node A { k: I32 @key } node B { k: I32 @key } edge E: A -> B @card(1..1)';
  const owned = () => filled(OWNED, `createBMany(input: [{k: 1}, {k: 2}]) { k } ${create('{k: 1}')} ${link(1, 1)}`);

  it.each([
    ['a new source with no edge in the same commit', create('{k: 2}'), 'A (k 2) has 0 E edges'],
    ['an edge too many', link(1, 2), 'A (k 1) has 2 E edges'],
    ['unlinking the only edge', 'unlinkE(from: {k: 1}, to: {k: 1})', 'A (k 1) has 0 E edges'],
    ['deleting the only target', 'deleteB(k: 1)', 'A (k 1) has 0 E edges'],
  ])('refuses %s', async (_, fields, has) => {
    await expectRefusal(await owned(), fields, 'CONSTRAINT_VIOLATED', `${has}, against @card(1..1).`);
  });

  it('is judged at commit, so an operation may move an edge or delete both ends', async () => {
    const graph = await owned();
    await write(graph, `${link(1, 2)} deleteB(k: 1)`);
    expect(await dataOf(graph, '{ a(k: 1) { e { k } } }')).toEqual({ a: { e: { k: 2 } } });
    await write(graph, 'deleteB(k: 2) deleteA(k: 1)');
    expect(await dataOf(graph, '{ aList { k } }')).toEqual({ aList: [] });
  });

  it('counts parallel edges', async () => {
    const graph = await linked('@card(0..2)');
    await write(graph, `a: ${link(1, 2)} b: ${link(1, 2)}`);
    await expectRefusal(graph, link(1, 2), 'CONSTRAINT_VIOLATED', 'A (k 1) has 3 E edges, against @card(0..2).');
  });

  it('of the other half of a pair holds when this half is linked', async () => {
    const graph = await linked('@reciprocal(F) edge F: A -> A @card(0..1)');
    await write(graph, link(1, 3));
    await expectRefusal(graph, link(2, 3), 'CONSTRAINT_VIOLATED', 'A (k 3) has 2 F edges, against @card(0..1).');
  });
});
