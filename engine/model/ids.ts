import { randomFillSync } from 'node:crypto';
import xxhash from 'xxhash-wasm';
import { badInput } from './errors.js';

const { h64 } = await xxhash();

const hex = (half: bigint): string => half.toString(16).padStart(16, '0');

/** A load hashes one type's name for row after row. */
let last = { typeName: undefined as string | undefined, high: 0n, low: 0n };

/** Type and key take different seeds, so that (A, "B") differs from (B, "A") and (A, "A") is not zero. */
export function keyedId(typeName: string, keyText: string): string {
  if (typeName !== last.typeName) last = { typeName, high: h64(typeName, 1n), low: h64(typeName, 2n) };
  return hex(last.high ^ h64(keyText, 3n)) + hex(last.low ^ h64(keyText, 4n));
}

export function joinKey(members: readonly string[]): string {
  return members.length === 1 ? (members[0] as string) : JSON.stringify(members);
}

/** The `_id` of the node with this type and key. A composite key takes its members in declared order. */
export function uid(type: string, ...key: readonly (string | number | bigint)[]): string {
  if (type === '') throw badInput('An id needs a type name.');
  if (key.length === 0 || key.includes('')) throw badInput(`An id of ${type} needs a key that is not empty.`);
  const inexact = key.find((member) => Number.isInteger(member) && !Number.isSafeInteger(member));
  if (inexact !== undefined) throw badInput(`The key ${inexact} is not exact as a number; pass a string or a bigint.`);
  return keyedId(type, joinKey(key.map(String)));
}

const RANDOM_BYTES = 10;
const pool = Buffer.alloc(RANDOM_BYTES * 512);
let drawn = pool.length;
const scratch = new Uint8Array(16);
const scratchView = new DataView(scratch.buffer);

/** The bytes of a UUIDv7, valid until the next call. `tail` takes the place of its last 32 random bits. */
export function timeOrderedId(milliseconds: number, tail?: number): Uint8Array {
  if (drawn + RANDOM_BYTES > pool.length) {
    randomFillSync(pool);
    drawn = 0;
  }
  scratchView.setUint16(0, milliseconds / 2 ** 32);
  scratchView.setUint32(2, milliseconds);
  for (let at = 6, end = tail === undefined ? 16 : 12; at < end; at++) scratch[at] = pool[drawn++] as number;
  scratch[6] = 0x70 | ((scratch[6] as number) & 0x0f);
  scratch[8] = 0x80 | ((scratch[8] as number) & 0x3f);
  if (tail !== undefined) scratchView.setUint32(12, tail);
  return scratch;
}

export function tailOfId(id: string): number {
  return Number.parseInt(id.slice(24), 16);
}

const TWIN_DIGIT = 23;

/**
 * The id of the other half of a reciprocal pair. The halves have different types and swapped ends, so a client
 * that caches by id must not see them as one.
 */
export function twinId(id: string): string {
  const digit = Number.parseInt(id.charAt(TWIN_DIGIT), 16) ^ 1;
  return id.slice(0, TWIN_DIGIT) + digit.toString(16) + id.slice(TWIN_DIGIT + 1);
}

/** The 32 lower-case digits of an id written in either case, with or without a UUID's dashes. */
export function readId(text: string): string | undefined {
  const matches = /^(?:[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i.test(text);
  return matches ? text.replaceAll('-', '').toLowerCase() : undefined;
}
