import { PATH_SELECTION } from './naive-paths.js';
import { call } from './operation-text.js';
import { randomArrangement, randomWhere } from './random-filters.js';
import { readsOf, refTo } from './random-reads.js';
import { camel } from './random-schema.js';

const PAGE = 'totalCount edges { cursor node { _id } } pageInfo { hasNextPage hasPreviousPage }';
const EDGE_TYPES = ['_MemberOf', '_HasMember', '_AdminOf', '_HasAdmin', '_OwnedBy', '_Owns', '_TokenOf', '_HasToken'];
const FIELDS = {
  _user: ['_memberOf', '_adminOf', '_owns', '_hasToken'],
  _accessGroup: ['_memberOf', '_hasMember', '_adminOf', '_hasAdmin', '_owns'],
  _token: ['_tokenOf'],
  _fileEntry: ['_ownedBy'],
};

/** A root field that reads the platform's types and edges, as text. */
export function platformRead({ random, schema, naive }, { users, groups, principals, tokens, files }) {
  const anyId = () => random.pick(random.pick([principals, principals, tokens, files, naive.nodes])).id;
  const out = () => random.some([...EDGE_TYPES, schema.edges[0].name], 2, 6).map(Symbol.for);
  const [root, field] = random.choose(
    [2, () => [camel(random.pick(schema.nodes).name), '_ownedBy']],
    [5, () => random.pick(Object.entries(FIELDS).flatMap(([name, fields]) => fields.map((each) => [name, each])))],
  );
  const where = {
    [field]: random.pick([
      { [random.pick(['some', 'all', 'none'])]: { _id: { in: random.times(4, 8, anyId) } } },
      { count: { [random.pick(['eq', 'gt', 'lt'])]: random.int(0, 2) } },
    ]),
  };
  const orderBy = [{ [`${field}Count`]: Symbol.for(random.pick(['ASC', 'DESC'])) }];
  const facets = call('groups', { by: [Symbol.for(field)] }, `key { ${field} { _id } } count`);
  return random.pick([
    call(`${root}List`, { where }, `_id ${field} { _id } ${field}Count`),
    call(`${root}List`, { orderBy, first: 8 }, `_id ${field}Connection { ${PAGE} }`),
    call(`${root}Connection`, { orderBy, last: 5 }, `${PAGE} ${facets}`),
    call('node', { id: anyId() }, `__typename ${call('_neighbors', { out: out() }, '_id')}`),
    call('_user', { login: random.pick(users).name }, '_memberOf(depth: {max: 4}) { name }'),
    call('_accessGroup', { name: random.pick(groups).name }, '_hasMember(depth: {max: 4}) { _id }'),
    call(
      '_traverse',
      { from: random.times(2, 4, () => ({ _id: anyId() })), steps: [{ out: out() }, { out: out() }] },
      `count countByType { type count } paths(first: 10) { ${PATH_SELECTION} }`,
    ),
    call('_shortestPath', { from: { _id: anyId() }, to: { _id: anyId() }, out: out() }, PATH_SELECTION),
  ]);
}

/** A page that starts at a cursor which an admin was given, so it is often that of a hidden row. */
export async function pageRead({ random, schema, naive, graph }) {
  const node = readsOf(random, naive).someNode();
  const field = random.chance(0.5) && random.pick(node.type.fields);
  const set = random.pick([...schema.nodes, ...schema.interfaces]);
  const args = field ? randomArrangement(random, naive, field.far, field.edge) : randomArrangement(random, naive, set);
  const read = (page) => {
    const list = `list: ${call(`${field ? field.name : camel(set.name)}Connection`, { ...args, ...page }, PAGE)}`;
    return field ? `owner: ${call(camel(node.type.name), { _id: node.id }, list)}` : list;
  };
  const { data } = await graph.execute(`{ ${read({})} }`);
  const cursor = random.pick((data.owner ?? data).list.edges)?.cursor;
  return read(random.chance(0.5) ? { first: 3, after: cursor } : { last: 3, before: cursor });
}

/** A mutation's field whose outcome no constraint decides, since those hold over hidden rows too. */
export function unconstrainedWrite({ random, schema, naive }) {
  const { type, id } = random.pick(naive.nodes);
  const edge = random.pick(naive.edges);
  const ends = { from: refTo(random, edge.type.from, edge.from), to: refTo(random, edge.type.to, edge.to) };
  return random.pick([
    call(`delete${type.name}`, { _id: id, ifVersion: random.pick([undefined, 9]) }),
    call(`update${type.name}`, { _id: id, input: {}, ifVersion: random.pick([undefined, 9]) }, '_id'),
    call(`delete${type.name}Many`, { where: randomWhere(random, naive, schema.typeNamed(type.name)) }),
    call(`delete${edge.type.name}Edge`, { _id: edge.ids[edge.type.name] }),
    call(`unlink${edge.type.name}`, ends),
  ]);
}
