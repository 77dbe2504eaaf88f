import { type Scanner, SyntaxFault } from './scanner.js';
import type { Annotation, Argument, TypeSyntax } from './syntax.js';

const NUMBER = /[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const LABEL = /\w+(?=\s*[=:])/y;
const ENUM_MEMBER = /[\p{L}\p{M}\p{N}_-]+/uy;

function parseArgument(scanner: Scanner): Argument {
  const label = scanner.take(LABEL);
  if (label !== undefined) scanner.take(/[=:]/y);
  const head = { place: scanner.place(), label };
  if (scanner.peek('"')) return { ...head, kind: 'string', text: scanner.string() };
  const number = scanner.take(NUMBER);
  if (scanner.take('..')) {
    return { ...head, kind: 'range', min: number, max: scanner.take('*') ? undefined : scanner.take(NUMBER) };
  }
  if (number !== undefined) return { ...head, kind: 'number', text: number };
  return { ...head, kind: 'word', text: (scanner.take('@') ?? '') + scanner.name('an argument').text };
}

/** Reads `(a, b)`, which may end in a comma. */
function parenthesised<T>(scanner: Scanner, parseItem: (scanner: Scanner) => T): T[] {
  scanner.expect('(');
  const items: T[] = [];
  while (!scanner.take(')')) {
    items.push(parseItem(scanner));
    if (!scanner.peek(')')) scanner.expect(',', '"," or ")"');
  }
  return items;
}

export function parseAnnotation(scanner: Scanner): Annotation {
  const place = scanner.place();
  scanner.expect('@');
  const { text } = scanner.name("an annotation's name");
  return { name: { text, place }, args: scanner.peek('(') ? parenthesised(scanner, parseArgument) : [] };
}

export function parseType(scanner: Scanner, nested = false): TypeSyntax {
  const place = scanner.place();
  if (nested && (scanner.peek('[') || scanner.peekWord() === 'Map')) {
    throw new SyntaxFault(place, 'A list or a map holds scalars; use Json for nested values.');
  }
  if (scanner.take('[')) {
    const element = parseType(scanner, true);
    scanner.expect(']');
    return { place, kind: 'list', element };
  }
  const name = scanner.name('a property type').text;
  if (name === 'Vector') return { place, kind: 'vector', args: parenthesised(scanner, parseArgument) };
  if (name === 'enum') {
    return { place, kind: 'enum', members: parenthesised(scanner, () => scanner.expect(ENUM_MEMBER, 'an enum value')) };
  }
  if (name !== 'Map') return { place, kind: 'named', name };
  scanner.expect('<');
  const key = parseType(scanner, true);
  scanner.expect(',');
  const value = parseType(scanner, true);
  scanner.expect('>');
  return { place, kind: 'map', key, value };
}
