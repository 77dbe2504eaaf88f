import { expect } from 'vitest';
import { randomOf } from '../properties/support/random.js';
import { dataOf, graphOf, scratch } from '../support/graphs.js';
import { cosine } from './naive.js';

export const POINTS = 'node Point { k: I32 @key  lot: I32?  v: Vector(8)? @index  pad: String? }';
export const APPROXIMATE = 'search the approximate index of Point.v';
export const EXACT = 'scan the vectors of Point.v';
export const PATIENCE = { timeout: 40_000, interval: 20 };

const NEAREST = `query ($vector: [Float!], $where: PointWhere, $first: Int) {
  pointSearch(vector: $vector, where: $where, first: $first) { score node { k } } }`;

export const upsert = (executor, input) =>
  dataOf(executor, 'mutation ($input: [PointUpsertInput!]!) { upsertPointMany(input: $input) { k } }', { input });

/** The hits, their keys, and which of the two ways found them. */
export async function nearest(executor, vector, variables = {}) {
  const { data, errors, extensions } = await executor.execute(NEAREST, { vector, ...variables }, { explain: true });
  expect(errors).toBeUndefined();
  const way = extensions?.explain?.steps[0].access.find((step) => step === APPROXIMATE || step === EXACT);
  return { hits: data.pointSearch, keys: data.pointSearch.map(({ node }) => node.k), way };
}

export const indexReady = (executor) =>
  expect.poll(async () => (await nearest(executor, Array(8).fill(1))).way, PATIENCE).toBe(APPROXIMATE);

/** A graph with enough random points for an approximate index. `rows` is by key. */
export async function pointsOf({ seed = 1, count = 1200, directory = scratch() } = {}) {
  const random = randomOf(seed);
  const vector = () => random.times(8, 8, () => random.int(-1000, 1000));
  const rows = new Map(random.times(count, count, (k) => [k, { k, lot: k % 100, v: vector() }]));
  const graph = await graphOf(POINTS, {}, directory);
  await upsert(graph, [...rows.values()]);
  const scoresOf = (to, passes = () => true) =>
    new Map([...rows.values()].filter((row) => row.v && passes(row)).map(({ k, v }) => [k, cosine(v, to)]));
  return { graph, directory, random, rows, vector, scoresOf };
}
