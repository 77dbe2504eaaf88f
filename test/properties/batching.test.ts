import DataLoader from 'dataloader';
import { expect, onTestFinished, test, vi } from 'vitest';
import { dataOf, graphOf } from '../support/graphs.js';

const SCHEMA = `
  node Town { number: I32 @key }
  edge Road: Town -> Town { miles: I32 }
`;

/** Towns in a ring, each with roads to the next `roads`. */
async function ringOf(towns, roads) {
  const graph = await graphOf(SCHEMA);
  const numbers = Array.from({ length: towns }, (_, number) => number);
  const links = numbers.flatMap((number) =>
    numbers
      .slice(0, roads)
      .map((miles) => ({ from: { number }, to: { number: (number + miles + 1) % towns }, input: { miles } })),
  );
  await dataOf(
    graph,
    `mutation($towns: [TownCreateInput!]!, $links: [RoadLinkInput!]!) {
      createTownMany(input: $towns) { number }
      linkRoadMany(input: $links)
    }`,
    { towns: numbers.map((number) => ({ number })), links },
  );
  return graph;
}

/** Counts the calls of every DataLoader's batch function, and the keys that they are given. */
async function measure(graph, query) {
  const { load } = DataLoader.prototype;
  const batchFunctions = new Map();
  const spy = vi.spyOn(DataLoader.prototype, 'load').mockImplementation(function (key) {
    if (!batchFunctions.has(this)) batchFunctions.set(this, vi.spyOn(this, '_batchLoadFn'));
    return load.call(this, key);
  });
  onTestFinished(() => spy.mockRestore());
  const { data, errors, extensions } = await graph.execute(query, {}, { explain: true });
  spy.mockRestore();
  expect(errors).toBeUndefined();
  const calls = [...batchFunctions.values()].flatMap((batchFunction) => batchFunction.mock.calls);
  return {
    batches: calls.length,
    keys: calls.flatMap(([keys]) => keys).length,
    explained: extensions.explain.batches,
    leaves: JSON.stringify(data).split('"leaf"').length - 1,
  };
}

test.for([
  ['lists', '{ townList { road { road { leaf: number } } } }'],
  [
    'filtered and sorted lists with counts',
    `{ townList(orderBy: [{number: DESC}]) { roadCount road(where: {number: {gte: 0}}) {
      roadIncomingCount roadIncoming(edgeOrderBy: [{miles: DESC}]) { leaf: number }
    } } }`,
  ],
  [
    'connections',
    `{ townConnection { nodes { roadConnection { totalCount edges { edge { miles } node {
      roadConnection { aggregate { max { number } } nodes { leaf: number } }
    } } } } } }`,
  ],
])('three levels of %s take as many batches and keys for 5,000 rows as for 2', async ([, query]) => {
  const small = await measure(await ringOf(2, 1), query);
  const large = await measure(await ringOf(200, 5), query);

  expect([small.leaves, large.leaves]).toEqual([2, 5000]);
  expect(small.batches).toBeGreaterThanOrEqual(3);
  expect([large.batches, large.keys]).toEqual([small.batches, small.keys]);
  expect([small.explained, large.explained]).toEqual([small.batches, large.batches]);
});
