import type { ByteWriter } from './byte-writer.js';
import { isObject } from './exact-json.js';
import { F32, shortestSingle } from './numbers.js';
import { jsonInText, keyTextOf, type Value, type ValueType, WrongValue } from './value-type.js';

/** Stores a sequence whose item at each place has the type that `typeAt` gives. */
function sequence(typeAt: (place: number) => ValueType): Pick<ValueType<readonly Value[]>, 'encode' | 'decode'> {
  return {
    encode(items, out: ByteWriter) {
      for (const [place, item] of items.entries()) out.sized(() => typeAt(place).encode(item, out));
    },
    decode(bytes, start, end) {
      const items: Value[] = [];
      for (let at = start; at < end; ) {
        const next = at + 4 + bytes.readUInt32LE(at);
        items.push(typeAt(items.length).decode(bytes, at + 4, next));
        at = next;
      }
      return items;
    },
  };
}

function inside<T>(container: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (error instanceof WrongValue) throw new WrongValue(`${container} ${error.expected}`, error.received);
    throw error;
  }
}

export function listType(element: ValueType): ValueType<readonly Value[]> {
  const parse = (input: unknown): Value[] => {
    if (!Array.isArray(input)) throw new WrongValue(`a list of ${element.name}`, input);
    return inside('a list in which each item is', () => input.map((item) => element.parse(item)));
  };
  return {
    ...sequence(() => element),
    name: `[${element.name}]`,
    family: 'list',
    element,
    parse,
    parseText: (text) => parse(jsonInText(text, `a list of ${element.name}`)),
    print: (items) => items.map((item) => element.print(item)),
    widensTo: (other) => other.family === 'list' && !!other.element && !!element.widensTo?.(other.element),
  };
}

/** A map's value is its keys and values in turn, in the order of the keys, so that equal maps are stored alike. */
export function mapType(key: ValueType, value: ValueType): ValueType<readonly Value[]> {
  const name = `Map<${key.name}, ${value.name}>`;
  const parse = (input: unknown): Value[] => {
    if (!isObject(input)) throw new WrongValue(`an object (${name})`, input);
    const entries = new Map<string, Value[]>();
    for (const [text, item] of Object.entries(input)) {
      const parsed = inside('an object in which each key is', () => key.parseText(text));
      const place = key.sortKey?.(parsed) ?? text;
      if (entries.has(place)) throw new WrongValue('an object that has each key once', input);
      entries.set(place, [parsed, inside('an object in which each value is', () => value.parse(item))]);
    }
    return [...entries.keys()].sort().flatMap((place) => entries.get(place) ?? []);
  };
  return {
    ...sequence((place) => (place % 2 === 0 ? key : value)),
    name,
    family: 'map',
    element: key,
    parse,
    parseText: (text) => parse(jsonInText(text, 'an object')),
    print: (items) =>
      Object.fromEntries(
        mapKeys(items).map((item, place) => [keyTextOf(key, item), value.print(items[place * 2 + 1] as Value)]),
      ),
    widensTo: (other) => other.family === 'json',
  };
}

export function mapKeys(map: readonly Value[]): Value[] {
  return map.filter((_, place) => place % 2 === 0);
}

export function vectorType(dimensions: number): ValueType<Float32Array> {
  const expected = `a list of ${dimensions} numbers`;
  const parse = (input: unknown): Float32Array => {
    if (!Array.isArray(input)) throw new WrongValue(expected, input);
    if (input.length !== dimensions) throw new WrongValue(`${expected}, not ${input.length}`, input);
    const fits = (item: unknown): item is number => typeof item === 'number' && Number.isFinite(Math.fround(item));
    const vector = inside('a list in which each item is', () =>
      Float32Array.from(input, (x) => (fits(x) ? x : F32.parse(x))),
    );
    if (vector.every((value) => value === 0))
      throw new WrongValue('a vector that has a direction, not all zeros', input);
    return vector;
  };
  return {
    name: `Vector(${dimensions})`,
    family: 'vector',
    dimensions,
    parse,
    parseText: (text) => parse(jsonInText(text, expected)),
    print: (vector) => Array.from(vector, shortestSingle),
    encode: (vector, out) => out.raw(new Uint8Array(vector.buffer, vector.byteOffset, vector.byteLength)),
    decode: (bytes, start, end) => new Float32Array(new Uint8Array(bytes.subarray(start, end)).buffer),
  };
}
