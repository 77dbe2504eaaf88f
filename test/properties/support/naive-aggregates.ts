import { Check, near } from './expectations.js';
import { compareKeys, named } from './naive-filters.js';
import { I32, scaled } from './value-types.js';

const total = (numbers, zero) => numbers.reduce((sum, number) => sum + number, zero);

/** Which of several equal decimals stands for them all is not specified. */
function representative(type, value) {
  if (type.family !== 'decimal' || value === null) return value;
  return new Check(`a decimal equal to ${value}`, (actual) => actual !== null && scaled(actual) === scaled(value));
}

function sumOf(type, values) {
  if (type.family === 'integer') return String(total(values.map(BigInt), 0n));
  if (type.family === 'float') return roughly(type, values, 1);
  const sum = total(values.map(scaled), 0n);
  return new Check(`the exact sum of ${values}`, (actual) => actual !== null && scaled(actual) === sum);
}

/** The rounding error of a sum depends on the order of adding. */
function roughly(type, values, divisor) {
  const numbers = values.map(Number);
  const tolerance = total(numbers.map(Math.abs), 0) * (type.name === 'F32' ? 1e-6 : 1e-12);
  return near(total(numbers, 0) / divisor, tolerance / divisor + Number.MIN_VALUE);
}

/** `min`, `max`, `sum` and `avg` over nodes or edges. */
export function aggregateOf(properties, rows) {
  const each = (reduce) =>
    Object.fromEntries(
      properties.map(({ name, type }) => [
        name,
        () => {
          const values = rows.map((row) => row.values[name]).filter((value) => value !== null);
          return values.length === 0 ? null : reduce(type, values);
        },
      ]),
    );
  return {
    min: each((type, values) => representative(type, values.sort(type.compare)[0])),
    max: each((type, values) => representative(type, values.sort(type.compare).at(-1))),
    sum: each(sumOf),
    avg: each((type, values) => roughly(type, values, values.length)),
  };
}

function keysOf(store, node, name, view) {
  const property = named(node.type.properties, name);
  if (property) {
    const value = node.values[name];
    return [{ type: property.type, value, shown: representative(property.type, value) }];
  }
  const neighbors = new Set(store.hops(node, named(store.schema.fields, name)).map((hop) => hop.node));
  if (neighbors.size === 0) return [{ value: null, shown: null }];
  return [...neighbors].map((neighbor) => ({ type: I32, value: neighbor.serial, shown: () => view(neighbor) }));
}

export function groupsOf(store, set, nodes, { by, first }, view) {
  const groups = new Map();
  for (const node of nodes) {
    const combinations = by.reduce(
      (heads, name) => heads.flatMap((head) => keysOf(store, node, name, view).map((key) => [...head, key])),
      [[]],
    );
    for (const keys of combinations) {
      const identity = JSON.stringify(
        keys.map(({ type, value }) => (value === null ? null : String(type.identity(value)))),
      );
      if (!groups.has(identity)) groups.set(identity, { keys, members: [] });
      groups.get(identity).members.push(node);
    }
  }
  const byKey = (a, b) => a.keys.reduce((order, key, index) => order || compareKeys(key, b.keys[index]), 0);
  return [...groups.values()]
    .sort((a, b) => b.members.length - a.members.length || byKey(a, b))
    .slice(0, first)
    .map(({ keys, members }) => ({
      key: Object.fromEntries(by.map((name, index) => [name, keys[index].shown])),
      count: members.length,
      aggregate: () => aggregateOf(set.properties, members),
    }));
}
