import { test } from 'vitest';
import { call } from './support/operation-text.js';
import { seeds } from './support/random.js';
import { populate } from './support/random-data.js';
import { randomArrangement } from './support/random-filters.js';
import { readsOf } from './support/random-reads.js';
import { camel } from './support/random-schema.js';
import { trialOf } from './support/trial.js';

const PAGE_INFO = 'pageInfo { hasPreviousPage hasNextPage startCursor endCursor }';

/** A function from the arguments of a page to its query, for a connection at the root or on a node. */
function randomConnection({ random, schema, naive }) {
  const node = readsOf(random, naive).someNode();
  const field = random.pick(node.type.fields);
  if (!field || random.chance(0.6)) {
    const set = random.pick([...schema.nodes, ...schema.interfaces]);
    const args = randomArrangement(random, naive, set);
    const selection = `totalCount edges { cursor node { _id } } ${PAGE_INFO}`;
    return (page) => `{ list: ${call(`${camel(set.name)}Connection`, { ...args, ...page }, selection)} }`;
  }
  const args = randomArrangement(random, naive, field.far, field.edge);
  const selection = `totalCount edges { cursor node { _id } edge { _id } } ${PAGE_INFO}`;
  const connection = (page) => call(`${field.name}Connection`, { ...args, ...page }, selection);
  return (page) => `{ owner: ${call(camel(node.type.name), { _id: node.id }, `list: ${connection(page)}`)} }`;
}

async function walk(trial, queryOf) {
  const { random } = trial;
  const listIn = (data) => (data?.owner ?? data)?.list;
  const { edges } = listIn((await trial.agree(queryOf({}))).data);
  const total = edges.length;

  async function expectPage(page, start, end) {
    const response = await trial.graph.execute(queryOf(page));
    const expected = {
      totalCount: total,
      edges: edges.slice(start, end),
      pageInfo: {
        hasPreviousPage: start > 0,
        hasNextPage: end < total,
        startCursor: start < end ? edges[start].cursor : null,
        endCursor: start < end ? edges[end - 1].cursor : null,
      },
    };
    trial.expectSame(listIn(response.data) ?? response, expected, queryOf(page));
  }

  // Small pages among large ones put a boundary anywhere without taking hundreds of pages.
  const pageSize = () => (random.chance(0.5) ? random.int(1, 3) : random.int(1, Math.ceil(total / 2) + 1));
  for (let start = 0; start < total; ) {
    const first = pageSize();
    await expectPage({ first, after: edges[start - 1]?.cursor }, start, Math.min(total, start + first));
    start += first;
  }
  for (let end = total; end > 0; ) {
    const last = pageSize();
    await expectPage({ last, before: edges[end]?.cursor }, Math.max(0, end - last), end);
    end -= last;
  }
  if (total < 3) return;
  await expectPage({ first: 2, after: edges[total - 1].cursor }, total, total);
  await expectPage({ last: 2, before: edges[0].cursor }, 0, 0);
  const start = random.int(1, total - 2);
  const end = random.int(start + 1, total - 1);
  await expectPage({ after: edges[start - 1].cursor, before: edges[end].cursor }, start, end);
}

test.for(seeds(2))(
  'walking a connection either way gives its list exactly, with and without indexes (seed %i)',
  async (seed) => {
    const trial = await trialOf(seed);
    await populate(trial);
    const connections = Array.from({ length: 10 }, () => randomConnection(trial));

    for (const queryOf of connections) await walk(trial, queryOf);
    await trial.toggleIndexes();
    for (const queryOf of connections) await walk(trial, queryOf);
  },
);
