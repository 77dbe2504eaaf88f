import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { dataOf, errorOf, fileOf, graphOf } from '../support/graphs.js';
import { rejectionOf } from './schemas.js';

const CREATE = 'mutation($input: ACreateInput!) { createA(input: $input) { _id } }';
const ID = '0123456789abcdef0123456789abcdef';
const LONG = '12345678901234567890123456789012345678.01';

describe('a stored value', () => {
  it.each([
    ['String', 'String', ['', 'a\u0000b', '😀é\n']],
    ['Char', 'String', ['a', '😀']],
    ['Language', 'String', ['en', 'pt-BR', 'zh-Hant-TW']],
    ['Bool', 'Boolean', [true, false]],
    ['I8', 'Int', [-128, 127]],
    ['U8', 'Int', [0, 255]],
    ['I16', 'Int', [-32768, 32767]],
    ['U16', 'Int', [0, 65535]],
    ['I32', 'Int', [-2147483648, 2147483647]],
    ['U32', 'UInt', [0, 4294967295]],
    ['I64', 'BigInt', ['-9223372036854775808', '9223372036854775807']],
    ['U64', 'BigInt', ['0', '18446744073709551615']],
    ['F32', 'Float', [0.1, -3.4e38]],
    ['F64', 'Float', [0.1 + 0.2, 5e-324, Number.MAX_VALUE]],
    ['Decimal', 'Decimal', ['19.90', '-0.001', LONG]],
    ['Date', 'Date', ['0001-01-01', '2024-02-29', '9999-12-31']],
    ['DateTime', 'DateTime', ['2025-02-28T23:30:00.000Z', '1969-12-31T23:59:59.999999Z']],
    ['UID', 'ID', [ID]],
    ['enum(a, b-c, 3d)', 'AV', ['a', 'b_c', '_3d']],
    ['[I64]', '[BigInt!]', [[], ['2', '1', '2']]],
    ['[String]', '[String!]', [[''], ['a', '', 'b']]],
    ['[enum(a, b-c)]', '[AV!]', [['b_c', 'a']]],
    ['Map<String, I32>', 'JSON', [{}, { a: 1, constructor: 2 }]],
    ['Map<I32, Date>', 'JSON', [{ 7: '2025-01-01' }]],
    ['Json', 'JSON', [{ a: [1, null, { b: 'c' }] }, 'text', 0, false, []]],
    ['Vector(2)', '[Float!]', [[0.1, -2]]],
    ['GeoPoint', 'GeoPoint', [{ lat: -90, lon: 180 }], '{ lat lon }'],
  ])('of %s is a GraphQL %s, and comes back as it went in', async (type, graphqlType, values, selection = '') => {
    const graph = await graphOf(`node A { v: ${type}? } node B { v: ${type} }`);
    for (const v of [...values, null]) await dataOf(graph, CREATE, { input: { v } });
    const { aList } = await dataOf(graph, `{ aList { v ${selection} } }`);
    expect(aList.map(({ v }) => v)).toEqual([...values, null]);
    const typeIn = (name) => String(graph.graphqlSchema().getType(name).getFields().v.type);
    expect([typeIn('A'), typeIn('B')]).toEqual([graphqlType, `${graphqlType.replace('AV', 'BV')}!`]);
  });

  it.each([
    ['I64', 42, '42'],
    ['F32', 16777217, 16777216],
    ['Decimal', 1.5, '1.5'],
    ['Decimal', '1e3', '1000'],
    ['DateTime', '2025-03-01T01:30:00+02:00', '2025-02-28T23:30:00.000Z'],
    ['DateTime', '2025-03-01T00:00:00.1234569Z', '2025-03-01T00:00:00.123456Z'],
    ['UID', '01234567-89AB-CDEF-0123-456789ABCDEF', ID],
    ['Map<String, I32>', { b: 1, a: 2 }, { a: 2, b: 1 }],
  ])('of %s written as %j reads as %j', async (type, v, printed) => {
    const graph = await graphOf(`node A { v: ${type} }`);
    await dataOf(graph, CREATE, { input: { v } });
    expect(JSON.stringify(await dataOf(graph, '{ aList { v } }'))).toBe(JSON.stringify({ aList: [{ v: printed }] }));
  });

  it('of Blob is described by its size and type', async () => {
    const graph = await graphOf('node A { v: Blob }');
    await graph.load([fileOf('a.jsonl', [{ type: 'A', data: { v: 'base64:AAEC' } }])]);
    expect((await dataOf(graph, '{ aList { v { _id size contentType } } }')).aList).toEqual([
      { v: { _id: expect.stringMatching(/^[\da-f]{32}$/), size: 3, contentType: 'application/octet-stream' } },
    ]);
  });

  it.each(['Json', 'Vector(2)', 'Blob'])('of %s has no filter and no sort', async (type) => {
    const schema = (await graphOf(`node A { n: I32 v: ${type} }`)).graphqlSchema();
    for (const input of ['AWhere', 'AOrder']) {
      expect(Object.keys(schema.getType(input).getFields()).filter((name) => !name.startsWith('_'))).toEqual(['n']);
    }
  });
});

describe('a wrong value', () => {
  it.each([
    ['Char', 'ab', 'one character'],
    ['Char', '', 'one character'],
    ['Language', 'en_US', 'a BCP 47 language tag such as "pt-BR"'],
    ['String', '\ud800', 'Unicode text, with no half of a surrogate pair'],
    ['I8', 128, 'a whole number within -128..127 (I8)'],
    ['I8', -129, 'a whole number within -128..127 (I8)'],
    ['U8', 256, 'a whole number within 0..255 (U8)'],
    ['I16', 32768, 'a whole number within -32768..32767 (I16)'],
    ['U16', -1, 'a whole number within 0..65535 (U16)'],
    ['I64', '9223372036854775808', 'a whole number within -9223372036854775808..9223372036854775807 (I64)'],
    ['U64', '-1', 'a whole number within 0..18446744073709551615 (U64)'],
    ['F32', 1e39, 'a finite number that fits F32'],
    ['UID', 'abc', 'an id of 32 hex digits'],
    ['GeoPoint', { lat: 91, lon: 0 }, 'a point {"lat": -90..90, "lon": -180..180}'],
    ['Vector(2)', [1], 'a list of 2 numbers, not 1'],
    ['Map<String, I32>', [1], 'an object (Map<String, I32>)'],
    ['[U8]', [1, 256], 'a list in which each item is a whole number within 0..255 (U8)', 256],
    ['Map<String, Bool>', { a: 1 }, 'an object in which each value is true or false', 1],
    ['Map<Date, I32>', { x: 1 }, 'an object in which each key is a date such as "2025-02-28"', 'x'],
  ])('for %s, %j, is refused with the property and the rule', async (type, v, rule, culprit = v) => {
    const graph = await graphOf(`node A { v: ${type}? }`);
    expect(await errorOf(graph, CREATE, { input: { v } })).toEqual({
      code: 'BAD_USER_INPUT',
      message: `A.v must be ${rule}, got ${JSON.stringify(culprit)}.`,
    });
    expect(await dataOf(graph, '{ aList { _id } }')).toEqual({ aList: [] });
  });

  it.each([
    ['U32', 4294967296, 'a whole number within 0..4294967295 (U32)'],
    ['I64', 2 ** 53, 'written as a string, since a JSON number this large has lost digits'],
    ['Decimal', '1,5', 'a decimal number such as "19.90"'],
    ['Decimal', 0.1 + 0.2, 'written as a string, since a JSON number this long may have lost digits'],
    ['Date', '2025-02-29', 'a date such as "2025-02-28"'],
    ['Date', '2025-02-28T10:00:00Z', 'a date with no time of day or offset'],
    ['DateTime', '2025-02-28T25:00:00Z', 'a time such as "2025-02-28T23:30:00Z"'],
  ])('for the scalar of %s, %j, is refused with the rule', async (type, v, rule) => {
    const graph = await graphOf(`node A { v: ${type}? }`);
    expect(await errorOf(graph, CREATE, { input: { v } })).toEqual({
      code: 'BAD_USER_INPUT',
      message: `A.v must be ${rule}, got ${JSON.stringify(v)}.`,
    });
  });

  it.each([[true], [{}], ['soon']])('%j for an optional Date fails a load, and is never a silent null', async (due) => {
    const graph = await graphOf('node A { due: Date? }');
    const error = await rejectionOf(graph.load([fileOf('a.jsonl', [{ type: 'A', data: { due } }])]));
    expect(error.problems).toMatchObject([
      { line: 1, message: `A.due must be a date such as "2025-02-28", got ${JSON.stringify(due)}.` },
    ]);
  });
});

describe('exactness', () => {
  it('tells neighbouring integers beyond 2^53 apart in loads, literals, filters, sorts and cursors', async () => {
    const [low, high] = ['9007199254740992', '9007199254740993'];
    const graph = await graphOf('node A { v: I64 @key }');
    await graph.load([fileOf('a.jsonl', `{"type":"A","data":{"v":${high}}}\n{"type":"A","data":{"v":${low}}}`)]);
    expect(await dataOf(graph, `{ a(v: ${high}) { v } aList(where: {v: {lt: "${high}"}}) { v } }`)).toEqual({
      a: { v: high },
      aList: [{ v: low }],
    });
    const PAGE = `query($after: String) {
      page: aConnection(orderBy: [{v: ASC}], first: 1, after: $after) { nodes { v } pageInfo { endCursor } } }`;
    const first = (await dataOf(graph, PAGE)).page;
    const second = (await dataOf(graph, PAGE, { after: first.pageInfo.endCursor })).page;
    expect([first.nodes, second.nodes]).toEqual([[{ v: low }], [{ v: high }]]);
  });

  it('compares decimals as numbers, whatever their scale', async () => {
    const graph = await graphOf('node A { v: Decimal }');
    for (const v of ['10', '9.50', '-2', '-10.5']) await dataOf(graph, CREATE, { input: { v } });
    const data = await dataOf(graph, '{ aList(orderBy: [{v: ASC}]) { v } eq: aList(where: {v: {eq: "9.5"}}) { v } }');
    expect([data.aList.map(({ v }) => v), data.eq]).toEqual([['-10.5', '-2', '9.50', '10'], [{ v: '9.50' }]]);
  });

  it('matches an instant written with another offset, and prints UTC, on a machine in Tokyo', async () => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    onTestFinished(() => vi.unstubAllEnvs());
    expect(new Date(0).getHours()).toBe(9);
    const graph = await graphOf('node A { v: DateTime day: Date }');
    await dataOf(graph, CREATE, { input: { v: '2025-03-01T01:30:00+02:00', day: '2025-03-01' } });
    expect(await dataOf(graph, '{ aList(where: {v: {eq: "2025-02-28T23:30:00Z"}}) { v day } }')).toEqual({
      aList: [{ v: '2025-02-28T23:30:00.000Z', day: '2025-03-01' }],
    });
  });
});
