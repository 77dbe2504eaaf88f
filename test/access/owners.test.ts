import { describe, expect, test } from 'vitest';
import { uid } from '../../gateway/index.js';
import { edge, load, node } from '../load/loads.js';
import { errorOf } from '../support/graphs.js';
import { DOCS, docId, forbidden, namesOf, notFound, ownersOf, read, staffed, write } from './callers.js';

const owned = (...owners) => `createDoc(input: {name: "a", pages: 1, _ownedBy: [${owners}]}) { _id }`;
const [ANN, BOB, RED, BLUE] = ['{user: "ann"}', '{user: "bob"}', '{group: "red"}', '{group: "blue"}'];
const A = `node: ${docId('a')}`;

/** Which of the users see the Doc "a". */
async function viewersOf(world) {
  const viewers = [];
  for (const login of ['ann', 'bob', 'gus', 'root'])
    if ((await namesOf(world[login])).includes('a')) viewers.push(login);
  return viewers.join(' ');
}

describe('a new node', () => {
  test.for([
    ['', 'ann bob gus root'],
    [ANN, 'ann root'],
    [RED, 'ann gus root'],
    [`${ANN}, ${BLUE}, ${ANN}`, 'ann bob root'],
    [BOB, 'bob root'],
  ])('with the owners [%s] is seen by %s', async ([owners, viewers]) => {
    const world = await staffed();
    expect(await write(world.ann, owned(owners))).toEqual({ _id: uid('Doc', 'a') });
    expect(await viewersOf(world)).toBe(viewers);
  });

  test('is not stored if an owner does not exist', async () => {
    const { ann, root } = await staffed();
    expect(await errorOf(ann, `mutation { ${owned(ANN, '{group: "ann"}')} }`)).toEqual(
      notFound('There is no group "ann".'),
    );
    expect(await namesOf(root)).toEqual([]);
  });

  test("inside another's input takes its owners at any depth, unless given its own", async () => {
    const { ann, root } = await staffed(DOCS, 'createDoc(input: {name: "linked"}) { _id }');
    await write(
      ann,
      `createDoc(input: {name: "a", _ownedBy: [${RED}], cites: [
        {create: {name: "b", citesIncoming: [{upsert: {name: "c", _ownedBy: []}}]}},
        {create: {name: "d", _ownedBy: [${ANN}], cites: [{create: {name: "e"}}]}},
        {upsert: {name: "linked", cites: [{create: {name: "f"}}]}}]}) { _id }`,
    );
    const owners = {};
    for (const name of await namesOf(root)) owners[name] = (await ownersOf(root, name)).join();
    expect(owners).toEqual({ a: 'red', b: 'red', c: 'red', d: 'ann', e: 'ann', linked: '', f: '' });
  });

  test.for([
    'updateDoc(name: "a", input: {cites: [{create: {name: "b"}}]}) { _id }',
    'upsertDoc(input: {name: "a", cites: [{create: {name: "b"}}]}) { _id }',
    'updateDocMany(all: true, input: {cites: [{create: {name: "b"}}]})',
  ])('takes also the owners that its creator cannot see, in %s', async (field) => {
    const { ann, root } = await staffed(DOCS, owned(ANN, BLUE));
    await write(ann, field);
    expect([await ownersOf(root, 'b'), await ownersOf(ann, 'b')]).toEqual([['ann', 'blue'], ['ann']]);
  });

  test('inside a node that lost its last owner is for admins too', async () => {
    const { ann, root } = await staffed(DOCS, `${owned(ANN)} _revoke(${A}, user: "ann")`);
    await write(root, 'updateDoc(name: "a", input: {cites: [{create: {name: "b"}}]}) { _id }');
    expect([await namesOf(ann), await namesOf(root)]).toEqual([[], ['a', 'b']]);
  });

  test('is hidden from the mutations of others that are sent along with it', async () => {
    const { ann, bob } = await staffed();
    const sent = Array.from({ length: 5 }, (_, at) => [
      write(bob, 'deleteDocMany(all: true)'),
      write(ann, `createDoc(input: {name: "${at}", _ownedBy: [${ANN}]}) { _id }`),
    ]);
    await Promise.all(sent.flat());
    expect(await namesOf(ann)).toEqual(['0', '1', '2', '3', '4']);
  });

  test('with the key of a deleted one has none of its owners', async () => {
    const world = await staffed(DOCS, `${owned(ANN)} deleteDoc(name: "a") again: ${owned()}`);
    expect(await viewersOf(world)).toBe('ann bob gus root');
  });
});

describe('_grant', () => {
  test('by an owner, directly or through a group, adds one, once', async () => {
    const world = await staffed(DOCS, owned(RED));
    const grant = () => write(world.ann, `_grant(${A}, user: "bob")`);
    expect([await grant(), await grant()]).toEqual([true, false]);
    expect(await viewersOf(world)).toBe('ann bob gus root');
  });

  test('of a first owner is for admins, and an upsert is no way round', async () => {
    const world = await staffed(DOCS, owned());
    expect(await errorOf(world.ann, `mutation { _grant(${A}, user: "ann") }`)).toEqual(
      forbidden('Only admins may give an existing node its first owner.'),
    );
    await world.ann.execute(`mutation { upsertDoc(input: {name: "a", _ownedBy: [${ANN}]}) { _id } }`);
    expect(await viewersOf(world)).toBe('ann bob gus root');
    await write(world.root, `_grant(${A}, user: "ann")`);
    expect(await viewersOf(world)).toBe('ann root');
  });

  test('does not find a hidden node', async () => {
    const { bob } = await staffed(DOCS, owned(ANN));
    expect(await errorOf(bob, `mutation { _grant(${A}, user: "bob") }`)).toEqual(
      notFound(`There is no node with _id ${uid('Doc', 'a')}.`),
    );
  });

  test('gives no owner to a user', async () => {
    const { root } = await staffed();
    const { _id } = await read(root, '_me { _id }');
    expect(await errorOf(root, `mutation { _grant(node: "${_id}", user: "bob") }`)).toEqual({
      code: 'BAD_USER_INPUT',
      message: 'A _User has no owners.',
    });
  });
});

describe('_revoke', () => {
  test("by a group's admin removes that group and no other owner", async () => {
    const world = await staffed(DOCS, owned(RED, BLUE, ANN));
    expect(await errorOf(world.gus, `mutation { _revoke(${A}, group: "blue") }`)).toEqual(
      forbidden(`Revoking a group's access is for admins, and for the admins of the group "blue".`),
    );
    expect(await errorOf(world.gus, `mutation { _revoke(${A}, user: "ann") }`)).toEqual(
      forbidden("Revoking a user's access is for admins."),
    );
    expect(await write(world.gus, `_revoke(${A}, group: "red")`)).toBe(true);
    expect(await viewersOf(world)).toBe('ann bob root');
  });

  test('hides the node from the later fields of the same operation', async () => {
    const { gus } = await staffed(DOCS, owned(RED));
    expect(await gus.execute(`mutation { _revoke(${A}, group: "red") deleteDoc(name: "a") }`)).toEqual({
      data: { _revoke: true, deleteDoc: null },
    });
  });

  test('on a public node changes nothing', async () => {
    const world = await staffed(DOCS, owned());
    expect(await write(world.gus, `_revoke(${A}, group: "red")`)).toBe(false);
    expect(await viewersOf(world)).toBe('ann bob gus root');
  });
});

describe('a node that loses its last owner', () => {
  test.for([
    [RED, `_revoke(${A}, group: "red")`],
    [RED, '_deleteGroup(name: "red") _createGroup(name: "red") { _id } _addMember(group: "red", user: "ann")'],
    [ANN, '_deleteUser(login: "ann") _createUser(login: "ann") { _id }'],
  ])('%s is left to admins after %s, until _makePublic', async ([owner, fields]) => {
    const world = await staffed(DOCS, owned(owner));
    await write(world.root, fields);
    await write(world.root, 'updateDoc(name: "a", input: {pages: 2}) { _id }');
    expect(await viewersOf(world)).toBe('root');
    expect(await write(world.root, `_makePublic(${A})`)).toBe(true);
    expect(await viewersOf(world)).toBe('ann bob gus root');
  });
});

test('_makePublic removes the owners, and changes nothing the second time', async () => {
  const { root, bob } = await staffed(DOCS, owned(ANN, BLUE));
  expect([await write(root, `_makePublic(${A})`), await write(root, `_makePublic(${A})`)]).toEqual([true, false]);
  expect([await ownersOf(root, 'a'), await namesOf(bob)]).toEqual([[], ['a']]);
});

describe('a load', () => {
  test.for(['merge', 'overwrite'])(
    'in the mode %s keeps the owners of what it replaces, or their lack',
    async (mode) => {
      const { graph, ann, bob } = await staffed(
        DOCS,
        `${owned(RED)} lost: createDoc(input: {name: "lost", _ownedBy: [${ANN}]}) { _id }
       _revoke(node: ${docId('lost')}, user: "ann")`,
      );
      const rows = ['a', 'lost', 'new'].map((name) => node('Doc', { name, pages: 7 }));
      await load(graph, [...rows, edge('Cites', 'new', 'a')], { mode });
      expect(await read(ann, 'docList { name pages }')).toEqual([
        { name: 'a', pages: 7 },
        { name: 'new', pages: 7 },
      ]);
      expect(await read(bob, 'docList { name citesCount }')).toEqual([{ name: 'new', citesCount: 0 }]);
    },
  );

  test('that appends an edge to an owned node leaves it owned', async () => {
    const { graph, bob } = await staffed(DOCS, owned(RED));
    await load(graph, [node('Doc', { name: 'new' }), edge('Cites', 'new', 'a')], { mode: 'append' });
    expect([await namesOf(bob), await ownersOf(graph, 'a')]).toEqual([['new'], ['red']]);
  });

  test.for(['merge', 'overwrite'])('in the mode %s keeps the owners of a keyless node with an id', async (mode) => {
    const { graph, ann, bob } = await staffed('node Note { name: String }');
    await load(graph, [node('Note', { name: 'old' }, { id: 'n1' })]);
    const [{ _id }] = await read(graph, 'noteList { _id }');
    await write(graph, `_grant(node: "${_id}", user: "ann")`);
    await load(graph, [node('Note', { name: 'new' }, { id: 'n1' })], { mode });
    expect([await namesOf(ann, 'noteList'), await namesOf(bob, 'noteList')]).toEqual([['new'], []]);
  });

  test('that overwrites may drop an owned node', async () => {
    const { graph, ann } = await staffed(DOCS, owned(ANN));
    await load(graph, [node('Doc', { name: 'new' })], { mode: 'overwrite' });
    expect([await namesOf(graph), await read(ann, '_me { _ownsCount }')]).toEqual([['new'], { _ownsCount: 0 }]);
  });
});

describe('a migration', () => {
  test('that renames a type and rewrites its records keeps their owners', async () => {
    const { graph, ann, bob } = await staffed(DOCS, owned(ANN));
    await graph.applySchema('node Paper @rename_from("Doc") { name: String @key  pages: I64? @index }');
    expect(await read(ann, 'paperList { pages _ownedByCount }')).toEqual([{ pages: '1', _ownedByCount: 1 }]);
    expect(await read(bob, 'paperConnection { totalCount }')).toEqual({ totalCount: 0 });
  });

  test('that drops an owned type drops its ownership too', async () => {
    const world = await staffed(DOCS, owned(ANN));
    await world.graph.applySchema('node Other {}', { force: true });
    expect(await read(world.ann, '_me { _ownsCount _owns { _id } }')).toEqual({ _ownsCount: 0, _owns: [] });
    await world.graph.applySchema(DOCS);
    await write(world.ann, owned());
    expect(await viewersOf(world)).toBe('ann bob gus root');
  });

  test('that adds a type lets its nodes have owners', async () => {
    const { graph, ann, bob } = await staffed();
    await graph.applySchema('node Note { name: String }', { extend: true });
    await write(ann, `createNote(input: {name: "n", _ownedBy: [${RED}]}) { _id }`);
    expect([await namesOf(ann, 'noteList'), await namesOf(bob, 'noteList')]).toEqual([['n'], []]);
  });
});
