import {
  DATE_TIME,
  type EdgeType,
  I32,
  type Property,
  twinId,
  UID,
  type Value,
  type ValueType,
} from '../model/index.js';
import {
  type Entity,
  readProperty,
  recordCreated,
  recordFrom,
  recordId,
  recordTo,
  recordType,
  recordVersion,
  type StoredRecord,
} from '../store/index.js';
import type { View } from './view.js';

/** A property by name, so that one field serves every type of an interface; or a part of the record's header. */
export interface Field {
  readonly name: string;
  readonly type: ValueType;
}

export const ID_FIELD: Field = { name: '_id', type: UID };
export const CREATED_FIELD: Field = { name: '_createdAt', type: DATE_TIME };
export const VERSION_FIELD: Field = { name: '_version', type: I32 };
const TWIN_ID_FIELD: Field = { name: '_id', type: UID };

export function edgeIdField(type: EdgeType): Field {
  return type.reversed ? TWIN_ID_FIELD : ID_FIELD;
}

const HEADER_READERS = new Map<Field, (record: StoredRecord) => Value>([
  [ID_FIELD, recordId],
  [TWIN_ID_FIELD, (record) => twinId(recordId(record))],
  [CREATED_FIELD, (record) => BigInt(recordCreated(record))],
  [VERSION_FIELD, recordVersion],
]);

export type FieldReader = (number: number) => Value | null;

export function fieldReader(view: View, entity: Entity, field: Field): FieldReader {
  const fromHeader = HEADER_READERS.get(field);
  if (fromHeader) return (number) => fromHeader(view.record(entity, number));
  let typeId = 0;
  let property: Property | undefined;
  return (number) => {
    const record = view.record(entity, number);
    if (recordType(record) !== typeId) {
      typeId = recordType(record);
      property = view.model.storedById.get(typeId)?.propertyByName.get(field.name);
    }
    return property ? readProperty(record, property) : null;
  };
}

export function sortKeyReader(view: View, entity: Entity, field: Field): (number: number) => string | null {
  const read = fieldReader(view, entity, field);
  return (number) => {
    const value = read(number);
    return value === null ? null : (field.type.sortKey?.(value) ?? null);
  };
}

/** An edge's source or target, as the given half of its pair has them. */
export function edgeEnd(view: View, edge: number, type: EdgeType, end: 'from' | 'to'): number {
  const record = view.record('edge', edge);
  return (end === 'from') !== type.reversed ? recordFrom(record) : recordTo(record);
}
