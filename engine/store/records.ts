import { ByteWriter, type HasProperties, type Property, type Value, type Values } from '../model/index.js';

/**
 * A node or an edge. Numbers are little-endian.
 *
 *     0      3       4    20           28                32        36      38
 *     | type | flags | id | created µs | version or from | 0 or to | count | slot × count | values |
 *
 *     slot: | property id, 2 bytes | offset at which its value ends, 4 bytes |
 *
 * A null has no slot. A value starts where the one before it ends.
 */
export type StoredRecord = Buffer;

const TYPE = 0;
const FLAGS = 3;
const ID = 4;
const CREATED = 20;
const VERSION = 28;
const FROM = 28;
const TO = 32;
const COUNT = 36;
const SLOTS = 38;
const SLOT_SIZE = 6;
const SLOT_END = 2;

export interface Header {
  readonly type: number;
  readonly flags: number;
  readonly id: string;
  /** Microseconds since 1970. */
  readonly created: number;
  /** A node's version, or an edge's source. */
  readonly first: number;
  /** An edge's target. */
  readonly second: number;
}

export const recordType = (record: StoredRecord): number => record.readUInt32LE(TYPE) & 0xffffff;
export const recordFlags = (record: StoredRecord): number => record[FLAGS] as number;
export const recordId = (record: StoredRecord): string => record.toString('hex', ID, CREATED);
export const recordCreated = (record: StoredRecord): number => record.readDoubleLE(CREATED);
export const recordVersion = (record: StoredRecord): number => record.readUInt32LE(VERSION);
export const recordFrom = (record: StoredRecord): number => record.readUInt32LE(FROM);
export const recordTo = (record: StoredRecord): number => record.readUInt32LE(TO);

export function readHeader(record: StoredRecord): Header {
  return {
    type: recordType(record),
    flags: recordFlags(record),
    id: recordId(record),
    created: recordCreated(record),
    first: recordFrom(record),
    second: recordTo(record),
  };
}

export function readProperty(record: StoredRecord, property: Property): Value | null {
  const slotsEnd = SLOTS + record.readUInt16LE(COUNT) * SLOT_SIZE;
  const low = property.id & 0xff;
  const high = property.id >>> 8;
  for (let slot = SLOTS; slot < slotsEnd; slot += SLOT_SIZE) {
    if (record[slot] !== low || record[slot + 1] !== high) continue;
    const start = slot === SLOTS ? slotsEnd : record.readUInt32LE(slot - SLOT_SIZE + SLOT_END);
    return property.type.decode(record, start, record.readUInt32LE(slot + SLOT_END));
  }
  return null;
}

/** With `only`, the other properties are left undefined. */
export function readValues(record: StoredRecord, type: HasProperties, only = type.properties): Values {
  const values = new Array<Value | null | undefined>(type.properties.length);
  for (const property of only) values[property.position] = readProperty(record, property);
  return values;
}

const out = new ByteWriter();

/** The result is valid until the next call. */
export function encodeRecord(header: Header, type: HasProperties, values: Values): StoredRecord {
  let count = 0;
  for (const value of values) if (value !== null && value !== undefined) count++;
  out.length = 0;
  out.claim(SLOTS + count * SLOT_SIZE);
  out.bytes.writeUIntLE(header.type, TYPE, 3);
  out.bytes[FLAGS] = header.flags;
  out.bytes.write(header.id, ID, 'hex');
  out.bytes.writeDoubleLE(header.created, CREATED);
  out.bytes.writeUInt32LE(header.first, FROM);
  out.bytes.writeUInt32LE(header.second, TO);
  out.bytes.writeUInt16LE(count, COUNT);
  let slot = SLOTS;
  for (const property of type.properties) {
    const value = values[property.position];
    if (value === null || value === undefined) continue;
    property.type.encode(value, out);
    out.bytes.writeUInt16LE(property.id, slot);
    out.bytes.writeUInt32LE(out.length, slot + SLOT_END);
    slot += SLOT_SIZE;
  }
  return out.written();
}
