import { outgoingFields } from './naive-writes.js';
import { aliased, call, selectProperties } from './operation-text.js';
import { randomWhere } from './random-filters.js';
import { refTo } from './random-reads.js';

const MISSING_ID = '1'.repeat(32);

/** A mutation of one to three fields for the graph as it is now. Most succeed, and some break each kind of rule. */
export function randomMutation(random, naive) {
  const { schema } = naive;
  const maybe = (probability, make) => (random.chance(probability) ? make() : undefined);
  const changeable = ({ properties, key }) => properties.filter(({ name }) => !key.includes(name));

  /** `careful` values break no rule by themselves, for where it is open whether an unused input is judged. */
  function randomValue({ name, type, pool, optional }, { partial, careful }) {
    if (name === 'weight' || careful) return optional && random.chance(0.2) ? null : random.pick(pool);
    return random.choose(
      [60, () => random.pick(pool)],
      [
        name.startsWith('key') ? 40 : 6,
        () => (name.startsWith('key') ? type.nth(random.int(0, 40)) : random.pick(type.pool)),
      ],
      [type.illTyped !== undefined, () => type.illTyped],
      [optional ? 12 : Boolean(partial && !name.startsWith('key')), () => null],
    );
  }

  function valuesOf(properties, options = {}) {
    const given = properties.filter(({ optional }) => random.chance(options.partial ? 0.5 : optional ? 0.7 : 1));
    return Object.fromEntries(given.map((property) => [property.name, randomValue(property, options)]));
  }

  function someRef(set, candidates = naive.nodesOf(set)) {
    return candidates.length === 0 || random.chance(0.03)
      ? { _id: MISSING_ID }
      : refTo(random, set, random.skewed(candidates));
  }

  function edgeInput(edge, unique) {
    if (edge.properties.length === 0 || (!unique && random.chance(0.05))) return undefined;
    return valuesOf(edge.properties, { careful: unique });
  }

  function randomAction(field, node, updating, depth) {
    const { far, edge } = field;
    const wrapped = (type, input) => (far.kind === 'node' ? input : { [type.name]: input });
    const types = far.members.map(schema.typeNamed);
    const keyed = types.filter(({ key }) => key.length > 0);
    const neighbors = node ? naive.hops(node, field).map((hop) => hop.node) : [];
    const linking = (name, make) => () => {
      const unique = maybe(0.25, () => true);
      return { [name]: make(), edge: edgeInput(edge, unique), unique };
    };
    const inputOf = (make, candidates) => () => {
      const type = random.pick(candidates);
      return wrapped(type, make(type, depth - 1));
    };
    const update = () => {
      const other = random.pick(neighbors.length > 0 && random.chance(0.9) ? neighbors : naive.nodesOf(far));
      return {
        update: {
          ref: refTo(random, far, other),
          input: maybe(0.8, () => wrapped(other.type, updateInput(other.type, other, 0))),
        },
        edge: changeable(edge).length > 0 ? maybe(0.6, () => valuesOf(changeable(edge), { partial: true })) : undefined,
      };
    };
    const exists = naive.nodesOf(far).length > 0;
    return random.choose(
      [exists && 4, linking('link', () => someRef(far))],
      [2, linking('create', inputOf(createInput, types))],
      [keyed.length > 0, linking('upsert', inputOf(upsertInput, keyed))],
      [updating && exists && (neighbors.length > 0 ? 4 : 0.3), update],
      [updating && exists && 2, () => ({ unlink: someRef(far, neighbors.length > 0 ? neighbors : undefined) })],
      [updating, () => ({ unlinkAll: true })],
    );
  }

  /** Actions on one edge field, because the order among several is open. A new node prefers a field that it must have. */
  function actionsOf(type, node, updating, depth) {
    const needed = node ? undefined : type.fields.find(({ card }) => card?.[0] > 0);
    const field = needed ?? random.pick(type.fields);
    if (!field || depth <= 0 || !random.chance(needed ? 0.9 : 0.4)) return {};
    return {
      [field.name]: random.times(1, field.toOne && !node ? 1 : 3, () => randomAction(field, node, updating, depth)),
    };
  }

  function createInput(type, depth = 2) {
    return { ...valuesOf(type.properties), ...actionsOf(type, undefined, false, depth) };
  }

  function updateInput(type, node, depth = 2, careful = false) {
    return { ...valuesOf(changeable(type), { partial: true, careful }), ...actionsOf(type, node, true, depth) };
  }

  function upsertInput(type, depth = 2) {
    const node = maybe(0.5, () => random.pick(naive.nodesOf(type)));
    if (!node && random.chance(0.9)) return createInput(type, depth);
    const key = node
      ? Object.fromEntries(type.key.map((name) => [name, node.values[name]]))
      : valuesOf(type.own.slice(0, type.key.length));
    return { ...key, ...updateInput(type, node, depth) };
  }

  function nodeField() {
    const type = random.pick(schema.nodes);
    const { name, key } = type;
    const node = random.pick(naive.nodesOf(type));
    const selection = `_id _version ${selectProperties(type.properties)} ${type.fields.map((field) => `${field.name}Count`).join(' ')}`;
    const target = () => ({
      ...someRef(type, [node]),
      ifVersion: maybe(0.25, () => node.version + Number(random.chance(0.3))),
    });
    const scope = () =>
      random.chance(0.1) ? { all: true } : { where: randomWhere(random, naive, type, { system: false }) };
    const exists = node !== undefined;
    return random.choose(
      [3, () => call(`create${name}`, { input: createInput(type) }, selection)],
      [1.5, () => call(`create${name}Many`, { input: random.times(0, 3, () => createInput(type, 1)) }, selection)],
      [key.length > 0 && 2, () => call(`upsert${name}`, { input: upsertInput(type) }, selection)],
      [
        key.length > 0,
        () => call(`upsert${name}Many`, { input: random.times(1, 3, () => upsertInput(type, 1)) }, selection),
      ],
      [exists && 4, () => call(`update${name}`, { ...target(), input: updateInput(type, node) }, selection)],
      [exists, () => call(`update${name}Many`, { ...scope(), input: updateInput(type, node, 0, true) })],
      [exists, () => call(`delete${name}`, target())],
      [exists && 0.3, () => call(`delete${name}Many`, scope())],
    );
  }

  function edgeField(field) {
    const { half, near, far, edge: type } = field;
    const edge = random.pick(naive.edges.filter((candidate) => candidate.type === type));
    const selection = `_id from { _id } to { _id } ${selectProperties(type.properties)}`;
    const ends = (linked) => {
      if (!edge || !random.chance(linked)) return { from: someRef(near), to: someRef(far) };
      const flipped = type.symmetric ? random.chance(0.5) : field.direction === 'in';
      const [from, to] = flipped ? [edge.to, edge.from] : [edge.from, edge.to];
      return { from: refTo(random, near, from), to: refTo(random, far, to) };
    };
    const link = () => {
      const unique = maybe(0.3, () => true);
      return { ...ends(0.2), input: edgeInput(type, unique), unique };
    };
    const id = () => (random.chance(0.05) ? MISSING_ID : random.pick(Object.values(edge.ids)));
    const updatable = edge !== undefined && changeable(type).length > 0;
    return random.choose(
      [4, () => call(`link${half}`, link(), selection)],
      [2, () => call(`link${half}Many`, { input: random.times(0, 4, link) })],
      [1, () => call(`unlink${half}`, ends(0.8))],
      [
        updatable && 2,
        () => call(`update${half}Edge`, { _id: id(), input: valuesOf(changeable(type), { partial: true }) }, selection),
      ],
      [edge !== undefined, () => call(`delete${half}Edge`, { _id: id() })],
    );
  }

  const linkable = outgoingFields(schema).filter(({ near, far }) =>
    [near, far].every((end) => naive.nodesOf(end).length > 0),
  );
  const field = () => (linkable.length > 0 && random.chance(0.4) ? edgeField(random.pick(linkable)) : nodeField());
  return `mutation { ${aliased(random.times(1, random.pick([1, 1, 3]), field))} }`;
}
