import { badInput } from './errors.js';
import { joinKey, keyedId } from './ids.js';
import type { Member, NodeType, Values } from './model.js';
import { ExactNumber, parseExact } from './values/exact-json.js';
import { keyTextOf, parseValueText, type Value } from './values/value-type.js';
import { show } from './wording.js';

/** A node as a caller names it. `key` holds the key's members at their property positions. */
export type NodeRef =
  | { readonly kind: 'id'; readonly id: string }
  | { readonly kind: 'key'; readonly type: NodeType; readonly key: Values };

export function keyText(type: NodeType, values: Values): string {
  return joinKey(type.key.map((member) => keyTextOf(member.type, values[member.position] as Value)));
}

export function idOfKey(type: NodeType, values: Values): string {
  return keyedId(type.hashName, keyText(type, values));
}

function splitKey(type: NodeType, text: string): string[] {
  let members: unknown;
  try {
    members = parseExact(text);
  } catch {
    // Reported below, with the form that a composite key has.
  }
  if (!Array.isArray(members) || members.length !== type.key.length) {
    const form = JSON.stringify(type.key.map(({ name }) => name));
    throw badInput(`The key of ${type.name} is a JSON array ${form}, got ${show(text)}.`);
  }
  return members.map((member) => (member instanceof ExactNumber ? member.text : String(member)));
}

/** Reads a key's text; a composite key is a JSON array. */
export function parseKeyText(type: NodeType, text: string): Values {
  if (type.key.length === 0) throw badInput(`${type.name} has no key; name its nodes by _id.`);
  const texts = type.key.length === 1 ? [text] : splitKey(type, text);
  const values: Value[] = [];
  for (const [place, member] of type.key.entries()) {
    values[member.position] = parseValueText(member.type, texts[place] ?? '', member.label);
  }
  return values;
}

/** `code "AUS"`, or `row "A", seat 1`. */
export function showMembers(members: readonly Member[], values: Values): string {
  return members
    .filter((member) => typeof member !== 'string')
    .map(({ name, type, position }) => `${name} ${show(type.print(values[position] as Value))}`)
    .join(', ');
}

export function showRef(ref: NodeRef, expected: string): string {
  return ref.kind === 'id'
    ? `${expected} with _id ${ref.id}`
    : `${ref.type.name} with ${showMembers(ref.type.key, ref.key)}`;
}
