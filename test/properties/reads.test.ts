import { test } from 'vitest';
import { call } from './support/operation-text.js';
import { seeds } from './support/random.js';
import { populate } from './support/random-data.js';
import { randomEdgeWhere, randomWhere } from './support/random-filters.js';
import { readsOf } from './support/random-reads.js';
import { camel } from './support/random-schema.js';
import { trialOf } from './support/trial.js';

test.for(seeds(2))('random reads agree with the naive graph, with and without indexes (seed %i)', async (seed) => {
  const trial = await trialOf(seed);
  await populate(trial);
  const reads = readsOf(trial.random, trial.naive);
  const queries = Array.from({ length: 120 }, () => `{ ${reads.any()} }`);

  for (const query of queries) await trial.agree(query);
  await trial.toggleIndexes();
  for (const query of queries) await trial.agree(query);
});

test.for(seeds(1))('a filter and its negation split every set of nodes and of edges (seed %i)', async (seed) => {
  const trial = await trialOf(seed);
  const { random, schema, naive } = trial;
  await populate(trial, { nodes: 50, edges: 80, hub: false });

  async function expectSplit(queryOf, filter, idsOf) {
    const [whole, yes, no] = [queryOf(undefined), queryOf(filter), queryOf({ _not: filter })];
    const ids = async (query) => idsOf((await trial.agree(query)).data);
    trial.expectSame([...(await ids(yes)), ...(await ids(no))].sort(), (await ids(whole)).sort(), yes);
  }

  for (let count = 0; count < 20; count++) {
    const set = random.pick([...schema.nodes, ...schema.interfaces]);
    await expectSplit(
      (where) => `{ all: ${call(`${camel(set.name)}List`, { where }, '_id')} }`,
      randomWhere(random, naive, set),
      ({ all }) => all.map(({ _id }) => _id),
    );
  }
  for (let count = 0; count < 10; count++) {
    const field = random.pick(schema.fields);
    const { type, id } = naive.nodesOf(field.near)[0];
    const [argument, filter] = random.chance(0.5)
      ? ['where', randomWhere(random, naive, field.far)]
      : ['edgeWhere', randomEdgeWhere(random, naive, field.edge)];
    const connection = (where) => call(`${field.name}Connection`, { [argument]: where }, 'edges { edge { _id } }');
    await expectSplit(
      (where) => `{ one: ${call(camel(type.name), { _id: id }, `all: ${connection(where)}`)} }`,
      filter,
      ({ one }) => one.all.edges.map(({ edge }) => edge._id),
    );
  }
});
