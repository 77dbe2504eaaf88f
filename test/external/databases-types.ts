import { MYSQLD } from '../support/databases.js';

/** A column's type, a value, the type that `map` gives it, and what a query gives. */
const COMMON = [
  ['varchar(20)', "'\uFEFF é😀 ''x'' '", 'String', "\uFEFF é😀 'x' "],
  ['varchar(5)', "''", 'String', ''],
  ['char(5)', "'ab'", 'String', 'ab'],
  ['smallint', '-32768', 'Int', -32768],
  ['bigint', '9007199254740993', 'Long', '9007199254740993'],
  ['decimal(38,10)', '-1234567890123456789012345678.0123456789', 'Decimal', '-1234567890123456789012345678.0123456789'],
  ['double precision', '0.30000000000000004', 'Double', 0.30000000000000004],
  ['double precision', '1e300', 'Double', 1e300],
  ['float4', '1.2345678', 'Double', 1.2345678],
  ['date', "'0987-02-03'", 'Date', '0987-02-03'],
  ['time', "'01:02:03'", 'String', '01:02:03'],
  ['uuid', "'123e4567-e89b-12d3-a456-426614174000'", 'String', '123e4567-e89b-12d3-a456-426614174000'],
];

export const POSTGRESQL_TYPES = [
  ...COMMON,
  ['boolean', 'false', 'Boolean', false],
  ['timestamp', "'2025-03-01 01:30:00.123456'", 'DateTime', '2025-03-01T01:30:00.123456Z'],
  ['timestamptz', "'1900-03-01 01:30:00+02'", 'DateTime', '1900-02-28T23:30:00.000Z'],
  ['text[]', `ARRAY['a,b', '', 'NULL', '"']`, 'Array<String>', ['a,b', '', 'NULL', '"']],
  ['bigint[]', 'ARRAY[9007199254740993]', 'Array<Long>', ['9007199254740993']],
  ['numeric[]', 'ARRAY[0.12345678901234567890123]', 'Array<Decimal>', ['0.12345678901234567890123']],
  ['timestamptz[]', "ARRAY['2025-03-01 09:00'::timestamptz]", 'Array<DateTime>', ['2025-03-01T00:00:00.000Z']],
  ['int[]', "'{}'", 'Array<Int>', []],
  ['bytea', "'\\x00ff'", 'String', '00ff'],
  ['jsonb', `'{"n": [1, null]}'`, 'JSON', { n: [1, null] }],
  ['json', `'"12"'`, 'JSON', '12'],
  ['money', '1234.5', 'String', '1234.50'],
  ['interval', "'1 day'", 'String', '1 day'],
  ['realm', "'north'", 'String', 'north'],
  ['quantity', '3', 'Int', 3],
];
export const POSTGRESQL_OWN_TYPES = "CREATE TYPE realm AS ENUM ('north'); CREATE DOMAIN quantity AS int;";

export const MARIADB_TYPES = [
  ...COMMON.filter(([type]) => !MYSQLD || type !== 'uuid'),
  ['bit(1)', '1', 'Boolean', true],
  ['boolean', 'true', 'Int', 1],
  ['int(5) zerofill', '42', 'Long', '42'],
  ['bigint unsigned', '18446744073709551615', 'HugeInt', '18446744073709551615'],
  ['datetime(6)', "'2025-03-01 01:30:00.123456'", 'DateTime', '2025-03-01T01:30:00.123456Z'],
  ['timestamp null', "'2025-03-01 09:00:00'", 'DateTime', '2025-03-01T00:00:00.000Z'],
  ['datetime', "'0000-00-00 00:00:00'", 'DateTime', null],
  // MariaDB's JSON is another name for text.
  MYSQLD
    ? ['json', `'{"n": [1, null]}'`, 'JSON', { n: [1, null] }]
    : ['json', `'{"n": 9007199254740993}'`, 'String', '{"n": 9007199254740993}'],
  ['year', '2025', 'Int', 2025],
  ['varchar(5) character set latin1', "'é€'", 'String', 'é€'],
  ['varchar(5) collate utf8mb4_bin', "'é'", 'String', 'é'],
  ['varbinary(4)', "x'00ff'", 'String', '00ff'],
  ["enum('a', 'b')", "'b'", 'String', 'b'],
];
