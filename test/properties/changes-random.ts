import { uid } from '../../gateway/index.js';

export const SCHEMA = `
  node Item { n: I32 @key  size: I32 @index  cost: I32? @restrict("red") }
  node Box @restrict("red") { name: String @key  size: I32 }
  edge Links: Item -> Item { weight: I32? }
  edge Near: Item -> Item @reciprocal(Near) @restrict("blue")
  edge InBox: Item -> Box @reciprocal(Holds)`;

const item = (random) => random.int(1, 8);
const box = (random) => `"${random.pick(['a', 'b'])}"`;
const size = (random) => random.int(0, 3);
const party = (random) => random.pick(['user: "ann"', 'user: "bob"', 'group: "red"', 'group: "blue"']);

/** One root field of a mutation. It may well be refused, for a node that is not there or a key that is taken. */
export function randomDataChange(random) {
  const update = (input) => `updateItem(n: ${item(random)}, input: {${input}}) { n }`;
  const other = `{n: ${item(random)}}`;
  const owners = random.chance(0.3) ? `_ownedBy: [{${party(random)}}]` : '';
  return random.choose(
    [4, () => `upsertItem(input: {n: ${item(random)}, size: ${size(random)}}) { n }`],
    [3, () => `createItem(input: {n: ${item(random)}, size: ${size(random)}, ${owners}}) { n }`],
    [1, () => `upsertBox(input: {name: ${box(random)}, size: ${size(random)}}) { name }`],
    [1, () => update(`cost: ${size(random)}`)],
    [1, () => `updateItemMany(where: {size: {eq: ${size(random)}}}, input: {size: ${size(random)}})`],
    [1, () => `deleteItem(n: ${item(random)})`],
    [0.2, () => `deleteBox(name: ${box(random)})`],
    [4, () => `linkLinks(from: {n: ${item(random)}}, to: ${other}, input: {weight: ${size(random)}}) { _id }`],
    [1, () => update(`links: [{update: {ref: ${other}}, edge: {weight: ${size(random)}}}]`)],
    [2, () => `unlinkLinks(from: {n: ${item(random)}}, to: ${other})`],
    [2, () => `linkNear(from: {n: ${item(random)}}, to: ${other}) { _id }`],
    [1, () => `unlinkNear(from: {n: ${item(random)}}, to: ${other})`],
    [2, () => `linkInBox(from: {n: ${item(random)}}, to: {name: ${box(random)}}) { _id }`],
    [1, () => `unlinkInBox(from: {n: ${item(random)}}, to: {name: ${box(random)}})`],
  );
}

export function randomAccessChange(random) {
  const node = `node: "${uid('Item', item(random))}"`;
  const membership = random.choose(
    [4, () => `group: "${random.pick(['red', 'blue'])}", user: "${random.pick(['ann', 'bob'])}"`],
    [1, () => 'group: "red", subgroup: "blue"'],
  );
  return random.choose(
    [3, () => `_grant(${node}, ${party(random)})`],
    [2, () => `_revoke(${node}, ${party(random)})`],
    [1, () => `_makePublic(${node})`],
    [2, () => `_addMember(${membership})`],
    [2, () => `_removeMember(${membership})`],
  );
}

function randomFilter(random, depth) {
  const hop = () => random.pick(['links', 'linksIncoming', 'near']);
  const quantifier = () => random.pick(['some', 'none', 'all']);
  const part = () => randomFilter(random, depth - 1);
  return random.choose(
    [2, () => `{size: {${random.pick(['gte', 'lt'])}: ${random.int(1, 3)}}}`],
    [1, () => `{${hop()}: {count: {${random.pick(['gte', 'lt'])}: ${random.int(1, 2)}}}}`],
    [1, () => `{inBox: {${quantifier()}: {size: {gte: 2}}}}`],
    [depth > 0 && 5, () => `{${hop()}: {${quantifier()}: ${part()}}}`],
    [1, () => `{links: {edge: {weight: {gte: 2}}, some: {}}}`],
    [depth > 0, () => `{_not: ${part()}}`],
    [depth > 0 && 2, () => `{${random.pick(['_and', '_or'])}: [${part()}, ${part()}]}`],
  );
}

export const filtersOf = (random, count) => ['{}', ...random.times(count, count, () => randomFilter(random, 2))];
