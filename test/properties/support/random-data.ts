import { tupleOf } from './naive-store.js';
import { outgoingFields } from './naive-writes.js';
import { aliased, call } from './operation-text.js';
import { refTo } from './random-reads.js';
import { allows } from './random-schema.js';

const HUB_EDGES = 620;
const COMMITS = 3;

/** Valid values, mostly repeats. The members of a key or a unique tuple are more often distinct. */
export function randomValues(random, { properties, key, uniques }) {
  const distinct = [...key, ...uniques.flat()];
  const entries = properties.map((property) => {
    const { name, type, pool, optional } = property;
    if (optional && random.chance(0.2)) return [name, null];
    const rare =
      type.nth &&
      name !== 'weight' &&
      random.chance(distinct.includes(name) ? 0.7 : 0.1) &&
      type.nth(random.int(0, 300));
    return [name, rare && allows(property, rare) ? rare : random.skewed(pool)];
  });
  return Object.fromEntries(entries);
}

/** A function that says whether a row keeps its type's key and unique tuples, and if so counts it in. */
function gatekeeper() {
  const taken = new Set();
  return (row) => {
    const { name, key, uniques } = row.type;
    const tuples = [key, ...uniques].map((members, index) => {
      const tuple = members.length > 0 && tupleOf(row, members);
      return tuple && `${name} ${index} ${tuple}`;
    });
    if (tuples.some((tuple) => taken.has(tuple))) return false;
    for (const tuple of tuples.filter(Boolean)) taken.add(tuple);
    return true;
  };
}

function randomLinks(random, naive, { edges, hub }, admit) {
  const degrees = new Map();
  const links = new Map();
  for (const field of outgoingFields(naive.schema).filter(({ direction }) => direction !== 'in')) {
    const type = field.edge;
    const [sources, targets] = [naive.nodesOf(field.near), naive.nodesOf(field.far)];
    const pairs = random.times(edges / 2, edges, () => [random.skewed(sources), random.pick(targets)]);
    if (hub && type === naive.schema.edges[0]) {
      const [center, outward] = [random.pick(sources), random.chance(0.5)];
      for (let count = 0; count < HUB_EDGES; count++) {
        const pair = [center, random.pick(targets)];
        pairs.splice(random.int(0, pairs.length), 0, outward ? pair : pair.reverse());
      }
    }
    const inputs = pairs.flatMap(([from, to]) => {
      const values = randomValues(random, type);
      const ends = [
        [`${type.name} ${from.serial}`, type.card],
        type.symmetric ? [`${type.name} ${to.serial}`, type.card] : [`${type.name} in ${to.serial}`, type.backCard],
      ];
      if (ends.some(([end, card]) => card && degrees.get(end) >= card[1]) || !admit({ type, values, from, to }))
        return [];
      for (const [end] of ends) degrees.set(end, (degrees.get(end) ?? 0) + 1);
      const input = type.properties.length > 0 ? values : undefined;
      return [{ from: refTo(random, field.near, from), to: refTo(random, field.far, to), input }];
    });
    links.set(`link${type.name}Many`, inputs);
  }
  return links;
}

/** Spreads the inputs of each Many field over several commits, so that types interleave and times differ. */
async function writeInTurns(trial, inputsByField) {
  for (let turn = 0; turn < COMMITS; turn++) {
    const fields = [...inputsByField].map(([name, inputs]) => {
      const share = Math.ceil(inputs.length / COMMITS);
      return call(
        name,
        { input: inputs.slice(turn * share, (turn + 1) * share) },
        name.startsWith('create') ? '_id' : '',
      );
    });
    await trial.agree(`mutation { ${aliased(fields)} }`);
  }
  await trial.agreeOnWholeGraph([...inputsByField.keys()].join(', '));
}

/** Deletes and updates that leave gaps in the middle of adjacency blocks and of runs in indexes. */
function randomChurn(random, naive) {
  const edgeDeletes = random
    .some(naive.edges, Math.ceil(naive.edges.length / 25))
    .map(({ type, ids }) => call(`delete${type.name}Edge`, { _id: ids[type.name] }));
  const updates = random.some(naive.nodes, 12).map(({ type, id }) => {
    const fixed = [...type.key, ...type.uniques.flat()];
    const input = Object.fromEntries(
      Object.entries(randomValues(random, type)).filter(([name]) => !fixed.includes(name)),
    );
    return call(`update${type.name}`, { _id: id, input }, '_version');
  });
  const isSmall = (node) => node.type.fields.every((field) => naive.hops(node, field).length < 16);
  const spare = naive.nodes.filter((node) => naive.nodesOf(node.type).length > 4 && isSmall(node));
  const nodeDeletes = random.some(spare, 3).map(({ type, id }) => call(`delete${type.name}`, { _id: id }));
  return `mutation { ${aliased([...edgeDeletes, ...updates, ...nodeDeletes])} }`;
}

/**
 * Fills both graphs of a trial with up to `nodes` nodes and `edges` edges of each type. With `hub`, one node has
 * more than 500 edges of the first edge type. The schema must have no `@card` with a minimum.
 */
export async function populate(trial, { nodes = 140, edges = 160, hub = true } = {}) {
  const { random, schema, naive } = trial;
  const admit = gatekeeper();
  const creates = schema.nodes.map((type) => [
    `create${type.name}Many`,
    random.times(nodes, nodes, () => randomValues(random, type)).filter((values) => admit({ type, values })),
  ]);
  await writeInTurns(trial, new Map(creates));
  await writeInTurns(trial, randomLinks(random, naive, { edges, hub }, admit));
  const churn = randomChurn(random, naive);
  await trial.agree(churn);
  await trial.agreeOnWholeGraph(churn);
}
