import { call } from './operation-text.js';
import { randomWhere } from './random-filters.js';
import { refTo } from './random-reads.js';
import { camel } from './random-schema.js';
import { isSortable } from './value-types.js';

const TEXTS = ['ink', 'jam', 'paper toner', '"paper jam"', 'pa*', '"low ink" jam', '数据'];
const ALL = 1000;

/**
 * A root field that searches a schema made with `searchable`, and the properties that its answer comes from.
 * Text scores use the statistics of the whole index, so such a field takes every hit, as `unranked`.
 */
export function searchRead({ random, schema, naive }) {
  const type = random.pick(schema.nodes);
  const named = (types, ...names) =>
    types.flatMap(({ properties }) => properties.filter(({ name }) => names.includes(name)));
  const whereOf = (set) => (random.chance(0.4) ? randomWhere(random, naive, set, { depth: 1 }) : undefined);
  const search = (args, selection) => call(`${camel(type.name)}Search`, { where: whereOf(type), ...args }, selection);
  const text = random.pick(TEXTS);
  const similar = {
    property: 'place',
    ...random.pick([
      { vector: [random.int(1, 9), random.int(-9, 9)] },
      { similarTo: refTo(random, type, random.pick(naive.nodesOf(type).filter(({ values }) => values.place))) },
    ]),
  };
  const { name, pool } = random.pick(type.properties.filter(isSortable));
  const value = random.skewed(pool) ?? 0;
  const first = random.pick([1, 3, ALL]);
  const [field, sources] = random.pick([
    [`unranked: ${search({ text, first: ALL }, 'node { _id }')}`, named([type], 'title', 'body')],
    [search({ ...similar, first }, 'score node { _id }'), named([type], 'place')],
    [`unranked: ${search({ text, ...similar, first: ALL }, 'node { _id }')}`, named([type], 'title', 'body', 'place')],
    [
      `unranked: ${call('_search', { text, where: whereOf(schema.anyNode), first: ALL }, 'node { _id }')}`,
      named(schema.nodes, 'title', 'body'),
    ],
    [
      call('_properties', { name }, `${call('values', { first }, 'value count')} min max`),
      [type, ...named(schema.nodes, name)],
    ],
    [call('_findByProperty', { name, value: value.description ?? value, first }, '_id'), named(schema.nodes, name)],
  ]);
  return { field, sources };
}

/** Puts the hits of an `unranked` field in the order of their ids. */
export function unranked(answer) {
  answer.data?.unranked?.sort((a, b) => a.node._id.localeCompare(b.node._id));
  return answer;
}
