import { DATE, F64, I32, I64, isNumeric, isSortable, OTHER_TYPES, SORTABLE_TYPES, STRING } from './value-types.js';

export const camel = (name) => name[0].toLowerCase() + name.slice(1);

export const PATTERNS = ['^a', 'b$', '[A-Z]', '^.$', 'a|é', '^(long)+.?$', '😀'];

/** Whether a value passes its property's `@range` and `@check`. */
export function allows({ type, range = {}, check }, value) {
  const against = (bound) => type.compare(value, typeof value === 'string' ? String(bound) : bound);
  if ((range.min !== undefined && against(range.min) < 0) || (range.max !== undefined && against(range.max) > 0))
    return false;
  return !check || new RegExp(check, 'u').test(value);
}

function randomProperty(random, name, type) {
  const property = { name, type, optional: random.chance(0.7) };
  if (isNumeric(property) && random.chance(0.2))
    property.range = random.pick([{ min: 0, max: 7 }, { min: 1 }, { max: 2 }]);
  if (type === STRING && random.chance(0.15)) property.check = random.pick(PATTERNS);
  // Each property has its own commonest values.
  const pool = random.some(type.pool, type.pool.length);
  return { ...property, pool: pool.filter((value) => allows(property, value)) };
}

const SEARCHED_TEXTS = ['paper jam', 'low ink', 'jam on paper', 'Ink, ink', 'toner', 'a pad', '图数据库'];

function searchedProperties(random) {
  const pool = random.times(30, 30, () => [random.int(1, 9), random.int(-9, 9)]);
  return [
    ...['title', 'body'].map((name) => ({ name, type: STRING, optional: true, pool: SEARCHED_TEXTS, search: true })),
    { name: 'place', type: OTHER_TYPES.find(({ name }) => name === 'Vector(2)'), optional: true, pool },
  ];
}

function randomIndexes(random, properties) {
  const names = properties.filter(isSortable).map(({ name }) => name);
  const indexes = [
    ...names.filter(() => random.chance(0.5)).map((name) => [name]),
    ...random.times(1, 2, () => random.some(names, 2, 3)).filter((members) => members.length > 1),
  ];
  return [...new Map(indexes.map((members) => [members.join(), members])).values()];
}

function randomNodeType(random, name, inherited, newProperties) {
  const keyProperties = random.times(0, 2, (index) => {
    const type = random.pick([STRING, STRING, I32, I64, DATE]);
    return { name: `key${index}`, type, pool: type.pool.filter((value) => value !== ''), optional: false };
  });
  const own = [...keyProperties, ...newProperties(3, 6)];
  const properties = [...(inherited?.properties ?? []), ...own];
  const unique = random.some(properties.filter(isSortable), 1, 2).map((property) => property.name);
  return {
    kind: 'node',
    name,
    members: [name],
    inherited,
    own,
    properties,
    key: keyProperties.map((property) => property.name),
    uniques: unique.length > 0 && random.chance(0.4) ? [unique] : [],
    indexes: randomIndexes(random, properties),
  };
}

function randomEdgeType(random, name, { ends, newProperties, free, minimums }) {
  const from = random.pick(ends);
  const to = free || random.chance(0.3) ? from : random.pick(ends);
  const weightType = random.pick([I32, F64]);
  const weight = { name: 'weight', type: weightType, optional: true, pool: [1, 2, 0, 9, weightType === F64 ? 0.5 : 4] };
  const properties = [...(free || random.chance(0.6) ? [weight] : []), ...newProperties(free ? 1 : 0, 2)];
  const symmetric = from === to && random.chance(0.35);
  const reciprocal = symmetric ? name : random.chance(0.35) ? `${name}Back` : undefined;
  const edge = { name, from, to, reciprocal, symmetric, properties, key: [], uniques: [] };
  edge.indexes = randomIndexes(random, properties);
  if (free) return edge;

  const cards = [
    [0, 1],
    [0, 1],
    [0, 2],
    ...(minimums
      ? [
          random.pick([
            [1, 1],
            [1, Infinity],
          ]),
        ]
      : []),
  ];
  if (random.chance(0.4)) edge.card = random.pick(cards);
  if (reciprocal && !symmetric && random.chance(0.4)) edge.backCard = random.pick(cards);
  const sortable = random.some(properties.filter(isSortable), 1).map((property) => property.name);
  random.choose(
    [4, () => {}],
    [1, () => edge.uniques.push(['@src', '@dst'])],
    [!symmetric, () => edge.uniques.push([random.pick(['@src', '@dst'])])],
    [sortable.length, () => edge.uniques.push(symmetric || random.chance(0.5) ? sortable : ['@src', ...sortable])],
    [1, () => edge.key.push('@src', '@dst')],
    [
      1,
      () => {
        properties.push({ name: 'key0', type: I32, pool: I32.pool, optional: false });
        edge.key.push(...(random.chance(0.5) ? ['@src', '@dst'] : []), 'key0');
      },
    ],
  );
  return edge;
}

/** The ways to follow an edge type. `half` is the edge type that the edges have when seen through the field. */
function fieldsOf(edge) {
  const field = (name, half, direction, near, far, card, end) => ({
    name,
    edge,
    half,
    direction,
    near,
    far,
    card,
    toOne: card?.[1] === 1 || edge.uniques.some((members) => members.join() === end),
    recursive: near.members.some((member) => far.members.includes(member)),
  });
  const { name, from, to, reciprocal, symmetric } = edge;
  const forward = field(camel(name), name, symmetric ? 'both' : 'out', from, to, edge.card, '@src');
  if (symmetric) return [forward];
  const backName = reciprocal ? camel(reciprocal) : `${camel(name)}Incoming`;
  return [forward, field(backName, reciprocal ?? name, 'in', to, from, edge.backCard, '@dst')];
}

/**
 * A schema as data. A node type, an interface and an edge's end are each a set: `{kind, members, properties, fields}`.
 * The first edge type follows itself and has no constraint, so that any node can have any number of its edges.
 * `minimums` allows `@card(1..)`, and `searchable` gives each node type two `@search` Strings and a Vector.
 */
export function randomSchema(random, { minimums = false, searchable = false } = {}) {
  let count = 0;
  const newProperties = (min, max) =>
    random.times(min, max, () => {
      const type = random.pick(random.choose([2, () => [STRING]], [6, () => SORTABLE_TYPES], [2, () => OTHER_TYPES]));
      return randomProperty(random, `p${count++}`, type);
    });
  const names = ['Ant', 'Bee', 'Cat'].slice(0, random.int(2, 3));
  const shared = {
    kind: 'interface',
    name: 'Being',
    members: random.some(names, 2, 3),
    properties: newProperties(1, 3),
  };
  const interfaces = random.chance(0.6) ? [shared] : [];
  const nodes = names.map((name) =>
    randomNodeType(
      random,
      name,
      interfaces.find(({ members }) => members.includes(name)),
      (min, max) => [...newProperties(min, max), ...(searchable ? searchedProperties(random) : [])],
    ),
  );
  const mixed = (name, members) => ({ kind: 'mixed', name, members, properties: [], fields: [] });
  const anyNode = mixed('_Node', names);
  const union = random.some(names, 2);
  const ends = [...nodes, ...nodes, ...interfaces, ...interfaces, anyNode, mixed(union.join(' | '), union)];
  const edges = ['Knows', 'Likes', 'Owns', 'Sees']
    .slice(0, random.int(2, 4))
    .map((name, index) => randomEdgeType(random, name, { ends, newProperties, minimums, free: index === 0 }));
  const fields = edges.flatMap(fieldsOf);
  for (const node of nodes) node.fields = fields.filter(({ near }) => near.members.includes(node.name));
  shared.fields = fields.filter(({ near }) => near === shared);
  return { nodes, interfaces, edges, fields, anyNode, typeNamed: (name) => nodes.find((node) => node.name === name) };
}

/** The schema in the `.pg` language. A type or a property may have been given `restrict`, the name of a group. */
export function schemaText(schema, { indexed = true } = {}) {
  const guard = ({ restrict }) => (restrict ? ` @restrict("${restrict}")` : '');
  const declare = (property) =>
    `${property.name}: ${property.type.name}${property.optional ? '?' : ''}${property.search ? ' @search' : ''}${guard(property)}`;
  const body = (lines) => `{\n${lines.map((line) => `  ${line}\n`).join('')}}`;
  const cardOf = (card) => (card ? ` @card(${card[0]}..${card[1] === Infinity ? '*' : card[1]})` : '');
  const bodyOf = ({ properties, own = properties, key, uniques, indexes }) =>
    body([
      ...own.map(declare),
      ...(key.length > 0 ? [`@key(${key.join(', ')})`] : []),
      ...uniques.map((members) => `@unique(${members.join(', ')})`),
      ...(indexed ? indexes : []).map((members) => `@index(${members.join(', ')})`),
      ...properties.flatMap(({ name, range, check }) => [
        ...(range ? [`@range(${name}, ${range.min ?? ''}..${range.max ?? ''})`] : []),
        ...(check ? [`@check(${name}, "${check}")`] : []),
      ]),
    ]);
  return [
    ...schema.interfaces.map(({ name, properties }) => `interface ${name} ${body(properties.map(declare))}`),
    ...schema.nodes.map(
      (node) =>
        `node ${node.name}${guard(node)}${node.inherited ? ` implements ${node.inherited.name}` : ''} ${bodyOf(node)}`,
    ),
    ...schema.edges.flatMap((edge) => {
      const { name, from, to, reciprocal, backCard } = edge;
      const pair = reciprocal ? ` @reciprocal(${reciprocal})` : '';
      return [
        `edge ${name}: ${from.name} -> ${to.name}${cardOf(edge.card)}${pair}${guard(edge)} ${bodyOf(edge)}`,
        ...(backCard ? [`edge ${reciprocal}: ${to.name} -> ${from.name}${cardOf(backCard)}`] : []),
      ];
    }),
  ].join('\n');
}
