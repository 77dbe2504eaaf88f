import { DECIMAL } from './decimal.js';
import { F32, F64, INTEGERS } from './numbers.js';
import { BLOB, GEO_POINT, JSON_VALUE } from './opaque.js';
import { BOOL, CHAR, LANGUAGE, STRING, UID } from './text.js';
import { DATE, DATE_TIME } from './time.js';
import type { ValueType } from './value-type.js';

const ALL: readonly ValueType[] = [
  ...[STRING, CHAR, LANGUAGE, BOOL, ...INTEGERS, F32, F64, DECIMAL],
  ...[DATE, DATE_TIME, UID, GEO_POINT, JSON_VALUE, BLOB],
];

/** The property types that take no parameter. */
export const NAMED_TYPES: ReadonlyMap<string, ValueType> = new Map(ALL.map((type) => [type.name, type]));
