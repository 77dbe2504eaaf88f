import { describe, expect, test } from 'vitest';
import { uid } from '../../gateway/index.js';
import { dataOf, errorOf } from '../support/graphs.js';
import { DOCS, docId, namesOf, notFound, read, staffed, write } from './callers.js';

const BLUE = '_ownedBy: [{group: "blue"}]';

describe('a public team that holds a visible and a hidden document', () => {
  const team = () =>
    staffed(
      `${DOCS}  node Team { name: String @key }  edge Holds: Team -> Doc`,
      `createTeam(input: {name: "t", holds: [{create: {name: "secret", pages: 90, ${BLUE}}}, {create: {name: "open", pages: 3}}]}) { _id }`,
    );

  test('has one in every count, and its pages alone in every aggregate', async () => {
    const { ann, bob } = await team();
    const summary = 'totalCount aggregate { sum { pages } max { pages } } groups(by: [pages]) { count }';
    const one = { totalCount: 1, aggregate: { sum: { pages: '3' }, max: { pages: 3 } }, groups: [{ count: 1 }] };
    const query = `{
      docConnection { ${summary} }
      team(name: "t") { holdsCount holds(first: 1) { name } holdsConnection { ${summary} } }
      teamList(where: {holds: {count: {eq: 1}}}) { name }
      _traverse(fromType: Team, steps: [{}]) { count }
      _model { nodeTypes { count } edgeTypes { count } }
    }`;
    expect(await dataOf(ann, query)).toEqual({
      docConnection: one,
      team: { holdsCount: 1, holds: [{ name: 'open' }], holdsConnection: one },
      teamList: [{ name: 't' }],
      _traverse: { count: 1 },
      _model: { nodeTypes: [{ count: 1 }, { count: 1 }], edgeTypes: [{ count: 0 }, { count: 1 }] },
    });
    expect((await dataOf(bob, query)).team.holdsCount).toBe(2);
  });

  test.for([
    ['some: {name: {eq: "secret"}}', [], ['t']],
    ['none: {name: {eq: "secret"}}', ['t'], []],
    ['all: {pages: {lt: 5}}', ['t'], []],
  ])('is filtered by %s as if the hidden one were absent', async ([filter, outsider, owner]) => {
    const { ann, bob } = await team();
    const list = `teamList(where: {holds: {${filter}}})`;
    expect([await namesOf(ann, list), await namesOf(bob, list)]).toEqual([outsider, owner]);
  });
});

describe('a hidden node between two visible ones', () => {
  const chain = () =>
    staffed(
      DOCS,
      `createDocMany(input: [{name: "a"}, {name: "z"}, {name: "h", ${BLUE}}]) { _id }
       linkCitesMany(input: [{from: {name: "a"}, to: {name: "h"}, input: {weight: -1}}, {from: {name: "h"}, to: {name: "z"}}])`,
    );

  test('is inside no path, and its negative weight is no error', async () => {
    const { ann, bob } = await chain();
    const path = (args) => `_shortestPath(from: {_id: ${docId('a')}}, to: {_id: ${docId('z')}}${args}) { length }`;
    expect([await read(ann, path('')), await read(bob, path(''))]).toEqual([null, { length: 2 }]);
    expect(await read(ann, path(', weight: "weight"'))).toBeNull();
    expect(await read(ann, 'doc(name: "a") { citesCount(depth: {max: 3}) }')).toEqual({ citesCount: 0 });
  });

  test.for([
    'updateDoc(name: "h", input: {pages: 1}, ifVersion: 9) { _id }',
    'linkCites(from: {name: "a"}, to: {name: "h"}, unique: true) { _id }',
    'unlinkCites(from: {name: "a"}, to: {name: "h"})',
    'updateDoc(name: "a", input: {cites: [{update: {ref: {name: "h"}, input: {pages: 1}}}]}) { _id }',
  ])('is not found by %s', async (field) => {
    const { ann } = await chain();
    expect(await errorOf(ann, `mutation { ${field} }`)).toEqual(notFound('There is no Doc with name "h".'));
  });

  test('is passed over, with its edges, by writes to many', async () => {
    const { ann, graph } = await chain();
    expect(await write(ann, 'updateDocMany(all: true, input: {pages: 1, cites: [{unlinkAll: true}]})')).toBe(2);
    expect(await write(ann, 'deleteDoc(name: "h", ifVersion: 9)')).toBeNull();
    expect(await read(graph, 'doc(name: "h") { pages citesIncomingCount }')).toEqual({
      pages: null,
      citesIncomingCount: 1,
    });
  });

  test('loses its edges when those nodes are deleted', async () => {
    const { ann, graph } = await chain();
    expect(await write(ann, 'deleteDocMany(all: true)')).toBe(2);
    expect(graph.stats()).toEqual({ nodes: { Doc: 1 }, edges: { Cites: 0 } });
  });
});

describe('a constraint holds over hidden rows, and its error names none of them:', () => {
  const constrained = () =>
    staffed(
      `node Doc { name: String @key  code: String? @unique  pages: I32? }  node Page { name: String @key }
       edge Next: Doc -> Doc @card(0..1)  edge Cover: Doc -> Doc { @unique(dst) }  edge In: Page -> Doc @card(1..1)`,
      `createDocMany(input: [{name: "a"}, {name: "b"},
         {name: "secret", code: "X", ${BLUE}, cover: [{link: {name: "a"}}], nextIncoming: [{link: {name: "a"}}]}]) { _id }
       createPage(input: {name: "secret page", ${BLUE}, in: [{link: {name: "b"}}]}) { _id }`,
    );
  const TAKEN = ['ALREADY_EXISTS', 'Doc with name "secret" already exists.'];

  test.for([
    ['createDoc(input: {name: "secret"}) { _id }', ...TAKEN],
    ['upsertDoc(input: {name: "secret", pages: 1}) { _id }', ...TAKEN],
    ['updateDoc(name: "b", input: {next: [{upsert: {name: "secret", pages: 1}}]}) { _id }', ...TAKEN],
    [
      'updateDoc(name: "a", input: {code: "X"}) { _id }',
      'ALREADY_EXISTS',
      'Doc with code "X" already exists, against @unique(code).',
    ],
    [
      'linkCover(from: {name: "b"}, to: {name: "a"}) { _id }',
      'ALREADY_EXISTS',
      'Cover at Doc (name "a") already exists, against @unique(dst).',
    ],
    [
      'linkNext(from: {name: "a"}, to: {name: "b"}) { _id }',
      'CONSTRAINT_VIOLATED',
      'Doc (name "a") has too many Next edges, against @card(0..1).',
    ],
    ['deleteDoc(name: "b")', 'CONSTRAINT_VIOLATED', 'Another node has too few In edges, against @card(1..1).'],
  ])('%s', async ([field, code, message]) => {
    const { ann, graph } = await constrained();
    const response = await ann.execute(`mutation { ${field} }`);
    expect(response.errors.map((error) => [error.extensions.code, error.message])).toEqual([[code, message]]);
    expect(JSON.stringify(response)).not.toContain(uid('Doc', 'secret'));
    expect(await read(graph, 'doc(name: "secret") { _version }')).toEqual({ _version: 1 });
  });
});

describe('a transaction that begins as a user', () => {
  const RED = 'createDoc(input: {name: "red", _ownedBy: [{group: "red"}]}) { _id }';

  test('reads and writes with the rights of that user, and of no other', async () => {
    const { graph } = await staffed(DOCS, RED);
    const transaction = graph.begin({ as: 'bob' });
    expect(await write(transaction, 'deleteDoc(name: "red")')).toBeNull();
    await write(transaction, `createDoc(input: {name: "blue", ${BLUE}}) { _id }`);
    expect(await namesOf(transaction)).toEqual(['blue']);
    expect(await errorOf(transaction, 'mutation { _createGroup(name: "x") { _id } }')).toEqual({
      code: 'FORBIDDEN',
      message: '_createGroup is for admins.',
    });
    await expect(transaction.execute('{ _me { login } }', {}, { as: 'root' })).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
      message: 'A transaction has one caller; give "as" to begin.',
    });
    await transaction.commit();
    expect(await namesOf(graph)).toEqual(['red', 'blue']);
  });

  test.for([
    ['_removeMember(group: "red", user: "ann")', 'COMMIT_ABORTED'],
    ['_updateUser(login: "ann", role: READER) { _id }', 'COMMIT_ABORTED'],
    [`_revoke(node: ${docId('red')}, group: "red")`, 'COMMIT_ABORTED'],
    ['_deleteUser(login: "ann")', 'UNAUTHENTICATED'],
  ])('does not commit once %s has taken the right away', async ([field, code]) => {
    const { graph } = await staffed(DOCS, RED);
    const transaction = graph.begin({ as: 'ann' });
    await write(transaction, 'updateDoc(name: "red", input: {pages: 1}) { _id }');
    await write(graph, field);
    await expect(transaction.commit()).rejects.toMatchObject({ code });
    expect(await read(graph, 'doc(name: "red") { pages }')).toEqual({ pages: null });
  });

  test('does not commit a write to a public node that has since been given an owner', async () => {
    const { graph } = await staffed(DOCS, 'createDocMany(input: [{name: "a"}, {name: "b"}]) { _id }');
    const transaction = graph.begin({ as: 'ann' });
    await write(transaction, 'linkCites(from: {name: "a"}, to: {name: "b"}) { _id }');
    await write(graph, `_grant(node: ${docId('b')}, user: "bob")`);
    await expect(transaction.commit()).rejects.toMatchObject({ code: 'COMMIT_ABORTED' });
  });

  test('withholds from each operation only what that one asked for', async () => {
    const { graph } = await staffed('node Doc { name: String @key  pages: I32? @restrict("blue") }', RED);
    const transaction = graph.begin({ as: 'ann' });
    expect((await transaction.execute('{ docList { pages } }')).extensions).toEqual({ withheld: ['Doc.pages'] });
    expect(await transaction.execute('{ docList { name } }')).toEqual({ data: { docList: [{ name: 'red' }] } });
    transaction.abort();
  });

  test('is refused for a login that is no user', async () => {
    const { graph } = await staffed();
    const transaction = graph.begin({ as: 'eve' });
    expect(await errorOf(transaction, '{ docList { name } }')).toEqual({
      code: 'UNAUTHENTICATED',
      message: 'There is no user "eve" in this workspace.',
    });
    transaction.abort();
  });
});
