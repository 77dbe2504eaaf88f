import {
  badInput,
  declaredOnly,
  didYouMean,
  EdgewayError,
  ExactNumber,
  isObject,
  type Model,
  parseExact,
  parseValue,
  type StoredType,
  show,
  stringifyExact,
  type Value,
} from '../model/index.js';
import { checkRules } from '../write/index.js';
import { type NodeRow, type Place, placeOf, type RowSink } from './rows.js';

type Line = Readonly<Record<string, unknown>>;

const NODE_ENTRIES = ['type', 'id', 'data'];
const EDGE_ENTRIES = ['edge', 'id', 'from', 'to', 'fromType', 'toType', 'data'];

/** An exact name first, then one that matches in any case. */
function typeFinder(names: readonly string[], noun: string): (name: unknown) => number {
  const places = new Map(names.map((name, place) => [name, place]));
  return (name) => {
    const text = String(name);
    const alike = places.has(text) ? [text] : names.filter((known) => known.toLowerCase() === text.toLowerCase());
    const place = typeof name === 'string' && alike.length === 1 ? places.get(alike[0] as string) : undefined;
    if (place === undefined) throw badInput(`There is no ${noun} ${show(name)}.${didYouMean(text, names)}`);
    places.set(text, place);
    return place;
  };
}

/** A key or an id may be written as a number, and a composite key as an array. */
function identifier(value: unknown, what: string): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'string' && value !== '') return value;
  const isWritten =
    ['number', 'boolean'].includes(typeof value) || value instanceof ExactNumber || Array.isArray(value);
  if (isWritten) return stringifyExact(value);
  throw badInput(`"${what}" must be a text that is not empty, or a number, got ${show(value)}.`);
}

function readData(line: Line, type: StoredType, place: Place, { findings }: RowSink): Omit<NodeRow, 'type'> {
  const data = line.data ?? {};
  if (!isObject(data)) throw badInput(`"data" must be an object, got ${show(data)}.`);
  const values = new Array<Value | null | undefined>(type.properties.length);
  let id = identifier(line.id, 'id');
  for (const [name, value] of Object.entries(data)) {
    const property = type.propertyByName.get(name);
    if (property) {
      try {
        values[property.position] =
          value === null ? null : checkRules(property, parseValue(property.type, value, property.label));
      } catch (error) {
        findings.refuseFor(place, error, name);
      }
    } else if (name === 'id') id ??= identifier(value, 'id');
    else
      findings.warn(
        place,
        `${type.name} has no property ${show(name)}, so it is left out.${didYouMean(name, type.propertyByName.keys())}`,
      );
  }
  for (const name of Object.keys(line)) {
    const known = type.kind === 'node' ? NODE_ENTRIES : EDGE_ENTRIES;
    if (!known.includes(name)) findings.warn(place, `${show(name)} is left out; properties go inside "data".`);
  }
  return { place, id, values };
}

function parseLine(text: string): Line {
  let line: unknown;
  try {
    line = parseExact(text);
  } catch (error) {
    throw badInput(`This line is not JSON: ${(error as Error).message.replace(/\p{Cc}/gu, ' ')}.`);
  }
  if (isObject(line) && ('type' in line || 'edge' in line)) return line;
  throw badInput(`A line is an object with "type" or "edge", got ${show(line)}.`);
}

export async function readJsonLines(
  pieces: AsyncIterable<string>,
  file: number,
  model: Model,
  sink: RowSink,
): Promise<void> {
  const nodeType = typeFinder(
    declaredOnly(model.nodeTypes).map(({ name }) => name),
    'node type',
  );
  const edgeType = typeFinder(
    declaredOnly(model.edgeTypes).map(({ name }) => name),
    'edge type',
  );
  const readRow = (line: Line, place: Place): void => {
    const kind = 'edge' in line ? 'edge' : 'node';
    const type = kind === 'edge' ? edgeType(line.edge) : nodeType(line.type);
    sink.covers(kind, type);
    const stored = (kind === 'edge' ? model.edgeTypes[type]?.relation : model.nodeTypes[type]) as StoredType;
    const row = { ...readData(line, stored, place, sink), type };
    if (kind === 'node') {
      sink.node(row);
      return;
    }
    const [from, to, fromType, toType] = ['from', 'to', 'fromType', 'toType'].map((name) =>
      identifier(line[name], name),
    );
    if (from === undefined || to === undefined)
      throw badInput(`An edge needs "${from === undefined ? 'from' : 'to'}".`);
    sink.edge({ ...row, from, to, fromType, toType });
  };
  let number = 0;
  const readLine = (raw: string): void => {
    const place = placeOf(file, ++number);
    const text = raw.trim();
    if (text === '' || text.startsWith('//')) return;
    try {
      readRow(parseLine(text), place);
    } catch (error) {
      if (!(error instanceof EdgewayError)) throw error;
      sink.broken(place, error.message);
    }
  };
  let rest = '';
  for await (const piece of pieces) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    lines.forEach(readLine);
  }
  readLine(rest);
}
