import { createHash } from 'node:crypto';
import { readId } from '../ids.js';
import { isObject, parseExact, stringifyExact } from './exact-json.js';
import { F64 } from './numbers.js';
import { storedAsText } from './text.js';
import { type BlobValue, type GeoPoint, jsonInText, type ValueType, WrongValue } from './value-type.js';

const DEEPEST_JSON = 100;

function isStorable(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (!isObject(value) && !Array.isArray(value)) return true;
  return depth < DEEPEST_JSON && Object.values(value).every((member) => isStorable(member, depth + 1));
}

/** The value is the JSON text, so that numbers keep every digit. */
export const JSON_VALUE: ValueType<string> = {
  ...storedAsText,
  name: 'Json',
  family: 'json',
  parse(input) {
    if (isStorable(input, 0)) return stringifyExact(input);
    throw new WrongValue(`JSON with finite numbers, nested at most ${DEEPEST_JSON} deep`, 'another value');
  },
  parseText: (text) => JSON_VALUE.parse(jsonInText(text, 'a value')),
  print: parseExact,
};

const POINT = 'a point {"lat": -90..90, "lon": -180..180}';

export const GEO_POINT: ValueType<GeoPoint> = {
  name: 'GeoPoint',
  family: 'geo',
  parse(input) {
    if (!isObject(input) || Object.keys(input).sort().join() !== 'lat,lon') throw new WrongValue(POINT, input);
    const point = { lat: F64.parse(input.lat), lon: F64.parse(input.lon) };
    if (Math.abs(point.lat) > 90 || Math.abs(point.lon) > 180) throw new WrongValue(POINT, input);
    return point;
  },
  parseText: (text) => GEO_POINT.parse(jsonInText(text, POINT)),
  print: (point) => point,
  encode(point, out) {
    out.double(point.lat);
    out.double(point.lon);
  },
  decode: (bytes, start) => ({ lat: bytes.readDoubleLE(start), lon: bytes.readDoubleLE(start + 8) }),
};

/**
 * Takes a stored blob's id, whose details the write looks up, or bytes. Their id is their digest, so that loading a
 * file again stores nothing new.
 */
function parseBlob(input: unknown): BlobValue {
  const stored = typeof input === 'string' ? readId(input) : undefined;
  if (stored) return { id: stored, size: 0, contentType: '' };
  const digits = typeof input === 'string' && input.startsWith('base64:') ? input.slice('base64:'.length) : undefined;
  const bytes = Buffer.from(digits ?? '', 'base64');
  if (digits?.replace(/=+$/, '') !== bytes.toString('base64').replace(/=+$/, '')) {
    throw new WrongValue('the _id of a blob, or bytes written as "base64:…"', input);
  }
  const id = createHash('sha256').update(bytes).digest('hex').slice(0, 32);
  return { id, size: bytes.length, contentType: 'application/octet-stream', bytes };
}

export const BLOB: ValueType<BlobValue> = {
  name: 'Blob',
  family: 'blob',
  parse: parseBlob,
  parseText: parseBlob,
  print: ({ id, size, contentType }) => ({ id, size, contentType }),
  encode: (blob, out) => out.text(JSON.stringify(BLOB.print(blob))),
  decode: (bytes, start, end) => JSON.parse(bytes.toString('utf8', start, end)) as BlobValue,
};
