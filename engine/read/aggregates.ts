import type { Hop, Value } from '../model/index.js';
import { type Entity, key32, neighborNumbers } from '../store/index.js';
import { type Field, fieldReader } from './fields.js';
import { comparator, type Match } from './select/order.js';
import type { View } from './view.js';

export type Aggregation = 'min' | 'max' | 'sum' | 'avg';

/** A JSON value, or null where no match has the field. A node counts once for each edge that led to it. */
export function aggregate(
  view: View,
  matches: readonly Match[],
  entity: Entity,
  field: Field,
  how: Aggregation,
): unknown {
  view.budget.visit(matches.length);
  const read = fieldReader(view, entity, field);
  const values = matches.map((match) => read(match[entity])).filter((value) => value !== null);
  if (values.length === 0) return null;
  const { type } = field;
  if (how === 'sum') return type.arithmetic?.sum(values);
  if (how === 'avg') return type.arithmetic?.mean(values);
  let best = values[0] as Value;
  let bestKey = type.sortKey?.(best) ?? '';
  for (const value of values) {
    const key = type.sortKey?.(value) ?? '';
    if (how === 'min' ? key < bestKey : key > bestKey) [best, bestKey] = [value, key];
  }
  return type.print(best);
}

export type GroupTerm =
  { readonly kind: 'field'; readonly field: Field } | { readonly kind: 'neighbor'; readonly hop: Hop };

export interface Group {
  /** A value, or a neighbour's number, for each term. */
  readonly key: readonly (Value | null)[];
  readonly matches: Match[];
}

interface Facet {
  readonly value: Value | null;
  readonly sortKey: string | null;
}

const NO_VALUE: Facet = { value: null, sortKey: null };

function facetReader(view: View, term: GroupTerm): (node: number) => Facet[] {
  if (term.kind === 'field') {
    const read = fieldReader(view, 'node', term.field);
    return (node) => {
      const value = read(node);
      return [value === null ? NO_VALUE : { value, sortKey: term.field.type.sortKey?.(value) ?? null }];
    };
  }
  return (node) => {
    const neighbors = new Set(neighborNumbers(view.links(node, term.hop)));
    return neighbors.size === 0 ? [NO_VALUE] : [...neighbors].map((value) => ({ value, sortKey: key32(value) }));
  };
}

/** Largest first, then by key. A node with several neighbours is in the group of each. */
export function groupMatches(view: View, matches: readonly Match[], terms: readonly GroupTerm[]): Group[] {
  const readers = terms.map((term) => facetReader(view, term));
  const groups = new Map<string, Group & { readonly keys: (string | null)[]; readonly tie: number }>();
  for (const match of matches) {
    let combinations: Facet[][] = [[]];
    for (const read of readers) {
      const facets = read(match.node);
      view.budget.visit(combinations.length * facets.length);
      combinations = combinations.flatMap((earlier) => facets.map((facet) => [...earlier, facet]));
    }
    for (const facets of combinations) {
      const keys = facets.map((facet) => facet.sortKey);
      const identity = JSON.stringify(keys);
      const group = groups.get(identity);
      if (group) group.matches.push(match);
      else groups.set(identity, { key: facets.map((facet) => facet.value), keys, tie: 0, matches: [match] });
    }
  }
  const byKey = comparator(terms.map(() => ({ descending: false })));
  return [...groups.values()].sort((a, b) => b.matches.length - a.matches.length || byKey(a, b));
}
