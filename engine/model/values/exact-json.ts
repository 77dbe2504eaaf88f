import { isSafeNumber, parse } from 'lossless-json';

/** A JSON number that a double would round, kept as it was written. */
export class ExactNumber {
  constructor(readonly text: string) {}

  /** What `JSON.stringify` falls back on: a string keeps every digit. */
  toJSON(): string {
    return this.text;
  }
}

export function exactNumber(text: string): number | ExactNumber {
  const number = Number(text);
  const roundedInteger = !Number.isSafeInteger(number) && /^-?\d+$/.test(text);
  return isSafeNumber(text) && !roundedInteger ? number : new ExactNumber(text);
}

/** Fifteen digits and a short exponent always survive a double. */
const MAY_ROUND = /[\d.]{16}|\d[eE][+-]?\d{3}/;

export function parseExact(text: string): unknown {
  const rounded: unknown = JSON.parse(text);
  if (!MAY_ROUND.test(text)) return rounded;
  return parse(text, null, { parseNumber: exactNumber, onDuplicateKey: ({ newValue }) => newValue });
}

export function stringifyExact(value: unknown): string {
  if (value instanceof ExactNumber) return value.text;
  if (typeof value === 'bigint' || typeof value === 'number') return String(value);
  if (Array.isArray(value)) return `[${value.map(stringifyExact).join(',')}]`;
  if (isObject(value) && !(value instanceof Date)) {
    const entries = Object.entries(value).filter(([, member]) => member !== undefined);
    return `{${entries.map(([key, member]) => `${JSON.stringify(key)}:${stringifyExact(member)}`).join(',')}}`;
  }
  return JSON.stringify(value) ?? 'null';
}

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}
