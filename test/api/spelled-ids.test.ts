import { expect, test } from 'vitest';
import { uid } from '../../gateway/index.js';
import { read, staffed, write } from '../access/callers.js';
import { errorOf } from '../support/graphs.js';

const SCHEMA = `
  node Town { name: String @key  size: I32? }
  node Seat { row: String  number: I64  @key(row, number) }
  edge Road: Town -> Town`;
const NODES = `
  createTownMany(input: [{name: "Ely"}, {name: "Rye"}, {name: "Bath, [old]"}]) { _id }
  createSeatMany(input: [{row: "A", number: "9007199254740993"}, {row: "x, \\"y\\"", number: 1}]) { _id }`;

const stocked = () => staffed(SCHEMA, NODES);

test.for([
  ['Town[Ely]', uid('Town', 'Ely')],
  ['Town[Bath, [old]]', uid('Town', 'Bath, [old]')],
  ['Seat[A, 9007199254740993]', uid('Seat', 'A', '9007199254740993')],
  ['Seat[A,9007199254740993]', uid('Seat', 'A', '9007199254740993')],
  ['Seat["x, \\"y\\"", 1]', uid('Seat', 'x, "y"', '1')],
  ['Seat[A, 9007199254740992]', undefined],
])('%s names the node with that key', async ([id, _id]) => {
  const { graph } = await stocked();
  expect(await read(graph, `node(id: ${JSON.stringify(id)}) { _id }`)).toEqual(_id ? { _id } : null);
});

test('it is taken by lookups, filters, paths and writes', async () => {
  const { graph } = await stocked();
  const ends = 'from: {_id: "Town[Ely]"}, to: {_id: "Town[Rye]"}';
  await write(graph, `linkRoad(${ends}) { _id }  updateTown(_id: "Town[Rye]", input: {size: 4}) { _id }`);
  expect(await read(graph, 'town(_id: "Town[Ely]") { road { size } }')).toEqual({ road: [{ size: 4 }] });
  expect(await read(graph, `_shortestPath(${ends}) { length }`)).toEqual({ length: 1 });
  const names = async (filter) => (await read(graph, `townList(where: {_id: ${filter}}) { name }`)).map((t) => t.name);
  expect(await names('{eq: "Town[Rye]"}')).toEqual(['Rye']);
  expect(await names('{in: ["Town[Ely]", "Town[Rye]", "Town[None]"]}')).toEqual(['Ely', 'Rye']);
  await write(graph, 'deleteTown(_id: "Town[Rye]")');
  expect(graph.stats().nodes.Town).toBe(2);
});

test('it finds no node of another type, and none that is hidden', async () => {
  const { graph, ann, bob } = await stocked();
  expect(await read(graph, 'seat(_id: "Town[Ely]") { _id }')).toBeNull();
  await write(graph, '_grant(node: "Town[Ely]", user: "ann")');
  expect(await read(ann, 'town(_id: "Town[Ely]") { name }')).toEqual({ name: 'Ely' });
  expect(await read(bob, 'town(_id: "Town[Ely]") { name }')).toBeNull();
});

test.for([
  ['Twon[Ely]', '"Twon[Ely]" names no type. Did you mean Town?'],
  ['Seat[A]', 'An id of Seat is written Seat[row, number], got "Seat[A]".'],
  ['Seat[A, 1, 2]', 'An id of Seat is written Seat[row, number], got "Seat[A, 1, 2]".'],
  ['Seat[A, one]', expect.stringMatching(/^Seat\.number must be .*, got "one"\.$/)],
])('%s is refused', async ([id, message]) => {
  const { graph } = await stocked();
  expect(await errorOf(graph, `{ node(id: "${id}") { _id } }`)).toEqual({ code: 'BAD_USER_INPUT', message });
});
