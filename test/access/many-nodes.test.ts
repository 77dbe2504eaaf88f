import { expect, test } from 'vitest';
import { dataOf } from '../support/graphs.js';
import { docId, read, staffed } from './callers.js';

const GROUPS = ['red', 'blue', undefined];

/** A hub that cites documents of red, of blue and of nobody in turn, and the names of those that red's members see. */
async function library(size) {
  const people = await staffed();
  const docs = Array.from({ length: size }, (_, at) => ({ name: `d${at}`, group: GROUPS[at % GROUPS.length] }));
  const cites = docs.map(({ name, group }) => ({ create: { name, ...(group && { _ownedBy: [{ group }] }) } }));
  await dataOf(people.graph, 'mutation($input: DocCreateInput!) { createDoc(input: $input) { _id } }', {
    input: { name: 'hub', cites },
  });
  return { ...people, seen: docs.filter(({ group }) => group !== 'blue').map(({ name }) => ({ name })) };
}

test('an operation that meets thousands of nodes again hides the same ones each time', async () => {
  const { ann, seen } = await library(5000);
  const hub = await read(ann, 'doc(name: "hub") { cites { name } again: cites(first: 5000) { name } citesCount }');
  expect(hub).toEqual({ cites: seen, again: seen, citesCount: seen.length });
});

test('a node that a long mutation has seen is hidden once it revokes its own access', async () => {
  const { gus, seen } = await library(1500);
  const look = 'updateDoc(name: "hub", input: {}) { cites { name } }';
  const { before, after } = await dataOf(
    gus,
    `mutation { before: ${look} _revoke(node: ${docId('d1497')}, group: "red") after: ${look} }`,
  );
  expect(before.cites).toEqual(seen);
  expect(after.cites).toEqual(seen.filter(({ name }) => name !== 'd1497'));
});
