import { describe, expect, test } from 'vitest';
import { uid } from '../../gateway/index.js';
import { dataOf, graphOf } from '../support/graphs.js';
import { edge, invalid, load, node, refusalOf } from './loads.js';

const SCHEMA = `
  node Cat { name: String @key }
  node Dog { name: String @key }
  node Seat { row: String  col: I32  @key(row, col) }
  node Tag { number: I64 @key }
  node Note { text: String }
  node Form { id: String? }
  edge SitsOn: Cat -> Seat
  edge Wears: Cat -> Tag
  edge Wrote: Cat -> Note
  edge Chases: Cat | Dog -> _Node`;

const cat = (name) => node('Cat', { name });
const tom = async (graph, fields) => (await dataOf(graph, `{ cat(name: "tom") { ${fields} } }`)).cat;

describe('lines', () => {
  test('that are blank or start with // are skipped, and still counted', async () => {
    const graph = await graphOf(SCHEMA);
    const text = `// cats\r\n\r\n${JSON.stringify(cat('tom'))}\r\n  // more\n \t\n`;
    expect(await refusalOf(graph, { 'a.jsonl': `${text}{"type":"Cot"}` })).toEqual(
      invalid(['a.jsonl:6: There is no node type "Cot". Did you mean Cat?']),
    );
    expect((await load(graph, { 'a.jsonl': text })).nodes.created).toBe(1);
  });

  test('of the wrong shape are each refused with their place', async () => {
    const lines = [
      '{"type":',
      '[1]',
      '{"type":"Cat","data":[]}',
      '{"edge":"Wears","from":"tom"}',
      '{"edge":"Wears","from":"","to":1}',
      '{"edge":"Wares","from":"tom","to":1}',
    ];
    expect(await refusalOf(await graphOf(SCHEMA), { 'a.jsonl': lines.join('\n') })).toEqual(
      invalid([
        'a.jsonl:1: This line is not JSON: Unexpected end of JSON input.',
        'a.jsonl:2: A line is an object with "type" or "edge", got [1]; for plain documents, use "edgeway import".',
        'a.jsonl:3: "data" must be an object, got [].',
        'a.jsonl:4: An edge needs "to".',
        'a.jsonl:5: "from" must be a text that is not empty, or a number, got "".',
        'a.jsonl:6: There is no edge type "Wares". Did you mean Wears?',
      ]),
    );
  });

  test('with an unknown property or entry load, with one warning for all of them', async () => {
    const rows = [node('Cat', { name: 'a', nmae: 1 }), node('Cat', { name: 'b', nmae: 1 }, { age: 3 })];
    expect(await load(await graphOf(SCHEMA), rows)).toMatchObject({
      nodes: { created: 2 },
      warnings: [
        'rows.jsonl:1: Cat has no property "nmae", so it is left out. Did you mean name? (2 rows)',
        'rows.jsonl:2: "age" is left out; properties go inside "data".',
      ],
    });
  });
});

describe('ids', () => {
  test('a keyed node has the id of its key, whatever its line says', async () => {
    const graph = await graphOf(SCHEMA);
    await load(graph, [node('Cat', { name: 'tom' }, { id: 'cat-1' })]);
    expect(await tom(graph, '_id')).toEqual({ _id: uid('Cat', 'tom') });
  });

  test.each([
    ['id', node('Note', { text: 'hi' }, { id: 'n1' })],
    ['data.id', node('Note', { id: 'n1', text: 'hi' })],
  ])("a keyless node's %s names it as an end, also in a later load", async (_, line) => {
    const graph = await graphOf(SCHEMA);
    expect((await load(graph, [line, cat('tom')])).warnings).toEqual([]);
    await load(graph, [edge('Wrote', 'tom', 'n1')]);
    expect(await tom(graph, 'wrote { text }')).toEqual({ wrote: [{ text: 'hi' }] });
  });

  test('data.id is only a property where the type has one of that name', async () => {
    const graph = await graphOf(SCHEMA);
    await load(graph, [node('Form', { id: 'f' }), node('Form', { id: 'f' })]);
    expect(await dataOf(graph, '{ formList { id } }')).toEqual({ formList: [{ id: 'f' }, { id: 'f' }] });
  });

  test('32 hex digits are the _id as they are, for a node and an edge', async () => {
    const graph = await graphOf(SCHEMA);
    const [noteId, edgeId] = ['ab'.repeat(16), 'cd'.repeat(16)];
    await load(graph, [
      cat('tom'),
      node('Note', { text: 'hi' }, { id: noteId }),
      edge('Wrote', 'tom', noteId, {}, { id: edgeId }),
    ]);
    expect(await tom(graph, 'wroteConnection { edges { node { _id } edge { _id } } }')).toEqual({
      wroteConnection: { edges: [{ node: { _id: noteId }, edge: { _id: edgeId } }] },
    });
  });

  test("a line cannot take the id of another type's node", async () => {
    const graph = await graphOf(SCHEMA);
    await load(graph, [cat('tom')]);
    const { message } = await refusalOf(graph, [node('Note', { text: 'hi' }, { id: uid('Cat', 'tom') })]);
    expect(message).toMatch(new RegExp(`\n  rows.jsonl:1: .*${uid('Cat', 'tom')}`));
  });
});

describe('edges', () => {
  test('may come before their nodes, in the same file or an earlier one', async () => {
    const graph = await graphOf(SCHEMA);
    await load(graph, {
      'wears.csv': 'src,dst\ntom,1',
      'a.jsonl': [edge('Wears', 'tom', '2'), cat('tom'), node('Tag', { number: 1 }), node('Tag', { number: 2 })],
    });
    expect(await tom(graph, 'wears { number }')).toEqual({ wears: [{ number: '1' }, { number: '2' }] });
  });

  test('match their name in any case, and a composite key by its text', async () => {
    const graph = await graphOf(SCHEMA);
    const seats = [1, 2].map((col) => node('Seat', { row: 'A', col }));
    await load(graph, [cat('tom'), ...seats, edge('sitson', 'tom', '["A","2"]'), edge('SITSON', 'tom', ['A', 1])]);
    expect(await tom(graph, 'sitsOn { col }')).toEqual({ sitsOn: [{ col: 2 }, { col: 1 }] });
  });

  test('find an end by all 64 bits of a number', async () => {
    const graph = await graphOf(SCHEMA);
    const tags = 'number\n9007199254740992\n9007199254740993';
    const wears = '{"edge":"Wears","from":"tom","to":9007199254740993}';
    await load(graph, { 'tags.csv': tags, 'cats.csv': 'name\ntom', 'a.jsonl': wears });
    expect(await tom(graph, 'wears { number }')).toEqual({ wears: [{ number: '9007199254740993' }] });
  });

  test('are refused when an end is missing, or is of another type', async () => {
    const rows = [cat('tom'), node('Dog', { name: 'rex' }), edge('Wears', 'rex', 1), edge('Wears', 'tom', 'one')];
    expect(await refusalOf(await graphOf(SCHEMA), rows)).toEqual(
      invalid([
        `rows.jsonl:3: The edge's "from" is Cat "rex", and there is no such node.`,
        `rows.jsonl:4: The edge's "to" is Tag "one", and there is no such node.`,
      ]),
    );
  });
});

describe('an end of several types', () => {
  const pets = [cat('tom'), cat('max'), node('Dog', { name: 'max' }), node('Tag', { number: 7 })];

  test('is found by its key alone where only one type has it', async () => {
    const graph = await graphOf(SCHEMA);
    await load(graph, [...pets, edge('Chases', 'tom', 7)]);
    expect(await tom(graph, 'chases { __typename }')).toEqual({ chases: [{ __typename: 'Tag' }] });
  });

  test.each([
    ['JSON Lines', { 'b.jsonl': [edge('Chases', 'max', 'max', {}, { fromType: 'Dog', toType: 'Cat' })] }],
    ['a table', { 'chases.csv': 'from,to,from_type,to_type\nmax,max,Dog,Cat' }],
  ])('is settled by fromType and toType in %s', async (_, files) => {
    const graph = await graphOf(SCHEMA);
    await load(graph, { 'a.jsonl': pets, ...files });
    expect(await dataOf(graph, '{ dog(name: "max") { chases { _id } } cat(name: "max") { chasesCount } }')).toEqual({
      dog: { chases: [{ _id: uid('Cat', 'max') }] },
      cat: { chasesCount: 0 },
    });
  });

  test('is refused when two types have the key, or the type is not admitted', async () => {
    const rows = [...pets, edge('Chases', 'tom', 'max'), edge('Chases', 7, 'tom', {}, { fromType: 'Tag' })];
    expect(await refusalOf(await graphOf(SCHEMA), rows)).toEqual(
      invalid([
        'rows.jsonl:5: "max" is both a Cat and a Dog; say which with toType.',
        'rows.jsonl:6: fromType must be a type that Cat | Dog admits, got "Tag".',
      ]),
    );
  });
});

describe('values', () => {
  const withValues = (values) => ({
    'a.jsonl': values.map((value) => `{"type":"Box","data":{"value":${value}}}`).join('\n'),
  });

  test.each([
    ['I64', '9007199254740993', '9007199254740993'],
    ['I64', '-9223372036854775808', '-9223372036854775808'],
    ['I64', '"9223372036854775807"', '9223372036854775807'],
    ['U64', '18446744073709551615', '18446744073709551615'],
    ['[I64]', '[9007199254740992,9007199254740993]', ['9007199254740992', '9007199254740993']],
    ['Decimal', '0.12345678901234567890123', '0.12345678901234567890123'],
    ['Date', '20000', '2024-10-04'],
    ['Date', '-1', '1969-12-31'],
    ['DateTime', '1740785400001', '2025-02-28T23:30:00.001Z'],
    ['DateTime', '"2025-03-01T01:30:00+02:00"', '2025-02-28T23:30:00.000Z'],
    ['String', '"a\u2028\\nb"', 'a\u2028\nb'],
  ])('%s takes %s', async (type, written, value) => {
    const graph = await graphOf(`node Box { value: ${type} }`);
    await load(graph, withValues([written]));
    expect(await dataOf(graph, '{ boxList { value } }')).toEqual({ boxList: [{ value }] });
  });

  test('neighbouring 64-bit integers stay apart in filters and sorts', async () => {
    const graph = await graphOf('node Box { value: I64 @unique }');
    await load(graph, withValues(['9007199254740993', '9007199254740992']));
    const query =
      '{ all: boxList(orderBy: {value: ASC}) { value } one: boxList(where: {value: {eq: "9007199254740993"}}) { value } }';
    const [even, odd] = [{ value: '9007199254740992' }, { value: '9007199254740993' }];
    expect(await dataOf(graph, query)).toEqual({ all: [even, odd], one: [odd] });
  });

  test('a Blob is base64, and loading it again changes nothing', async () => {
    const graph = await graphOf('node Box { name: String @key  value: Blob }');
    const rows = [node('Box', { name: 'a', value: 'base64:aGVsbG8=' })];
    await load(graph, rows);
    await load(graph, rows);
    expect(await dataOf(graph, '{ boxList { _version value { size } } }')).toEqual({
      boxList: [{ _version: 1, value: { size: 5 } }],
    });
  });

  test.each([
    ['Date?', ['true', '{}', '"soon"', '1.5', '"2025-02-30"'], 'a date such as "2025-02-28"'],
    ['DateTime?', ['1.5', '""'], 'a time such as "2025-02-28T23:30:00Z"'],
    ['Blob?', ['"aGVsbG8="', '"base64:@@"'], 'the _id of a blob, or bytes written as "base64:…"'],
    ['U64?', ['-1', '18446744073709551616', '1.5'], 'a whole number within 0..18446744073709551615 (U64)'],
  ])('%s refuses %j, naming the property, and never stores a null', async (type, values, rule) => {
    expect(await refusalOf(await graphOf(`node Box { value: ${type} }`), withValues(values))).toEqual(
      invalid(values.map((value, at) => `a.jsonl:${at + 1}: column "value": Box.value must be ${rule}, got ${value}.`)),
    );
  });
});
