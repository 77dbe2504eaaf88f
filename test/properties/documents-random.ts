import { numeral } from '../import/documents.js';

const KEYS = [
  ...['a', 'b', 'id', 'name', 'items', 'value', 'key', 'type', 'and', 'not', 'where', 'null', 'true', 'edge'],
  ...['A', 'Items', 'aCount', 'itemsConnection', 'aIncoming', 'docA', 'doc', 'node', 'query', 'string', 'pageInfo'],
  ...['_id', '__typename', '__proto__', 'constructor', 'toString', '_ownedBy', 'first-name', 'first_name', 'firstName'],
  ...['', ' ', '$ref', '@id', '2024', '0', 'имя', '名前', '🙂', 'a.b', 'say "hi"', 'back\\slash', '\n', '\uFEFFa'],
];
const TEXTS = ['', ' x ', 'NA', 'null', '007', '1e3', 'true', '\uFEFF', '\uFEFFa', 'é\u0000😀', '"\\\n', '\u2028'];
const TIMES = ['2024-02-29', '2023-02-29', '0000-00-00', '2025-03-01T01:30:00+02:00', '2025-03-01T01:30:00.123Z'];
const NUMERALS = [
  ['0', '-1', '42', '2147483647', '-2147483648'],
  ['2147483648', '9007199254740993', '-9223372036854775808', '9223372036854775807'],
  ['18446744073709551615', '123456789012345678901234567890'],
  ['0.1', '1.0', '-2.50', '1e3', '1E-7', '1.7976931348623157e308'],
  ['0.12345678901234567890123', '1e400', '1e-400'],
];

/** Makes values that mostly agree under one key, as real ones do, and now and then do not. */
export function documentMaker(random) {
  const keys = random.some(KEYS, 3, 12);
  const scalars = [
    () => random.pick(TEXTS),
    () => random.pick(TIMES),
    () => random.chance(0.5),
    ...NUMERALS.map((kind) => () => numeral(random.pick(kind))),
  ];
  const object = (depth) => Object.fromEntries(random.some(keys, 0, 4).map((key) => [key, under(key, depth + 1)]));
  const anything = (depth) => random.pick(depth > 3 ? scalars : makers)(depth + 1);
  const makers = [
    ...scalars,
    ...random.some(scalars, 3).map((scalar) => () => random.times(0, 3, scalar)),
    ...Array(4).fill(object),
    ...Array(4).fill((depth) => random.times(0, 3, () => object(depth))),
    (depth) => random.times(0, 3, () => (random.chance(0.2) ? null : anything(depth))),
    (depth) => Object.fromEntries(random.times(101, depth > 1 ? 101 : 110, (at) => [`k-${at}`, object(depth + 3)])),
  ];
  const habits = new Map(keys.map((key) => [key, random.pick(makers)]));
  const disorder = random.pick([0, 0.05, 0.3]);
  function under(key, depth) {
    if (depth > 4 || random.chance(0.1)) return null;
    return random.chance(disorder) ? anything(depth) : habits.get(key)(depth);
  }
  return () => object(0);
}
