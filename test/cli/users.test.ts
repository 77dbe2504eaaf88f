import { describe, expect, test } from 'vitest';
import { callerOf, refusalOf, UNKNOWN_TOKEN } from '../serving/sites.js';
import { edgeway } from '../support/commands.js';
import { dataOf, errorOf, graphOf, scratch, serverOf } from '../support/graphs.js';
import { SCHEMA } from './stores.js';

/** A served store, and the command line on it. */
async function store(setup?) {
  const directory = scratch();
  const graph = await graphOf(SCHEMA, {}, directory);
  if (setup) await dataOf(graph, `mutation { ${setup} }`);
  const { url } = await serverOf(graph);
  return {
    graph,
    run: (...args) => edgeway([...args, '--db', directory]),
    as: ({ stdout }) => callerOf(url, stdout.trim()),
  };
}

const ANN = '_createUser(login: "ann") { login }';
const CREATE = 'mutation { createCity(input: {name: "Rye"}) { name } }';
const failure = (message) => ({ status: 1, stdout: '', stderr: `${message}\n` });

describe('user add', () => {
  test('prints only a token, which is that of a writer', async () => {
    const { run, as } = await store();
    const added = await run('user', 'add', 'ann');
    expect(added).toEqual({ status: 0, stdout: expect.stringMatching(/^\S{40,}\n$/), stderr: '' });
    expect(await dataOf(as(added), '{ _me { login displayName role } }')).toEqual({
      _me: { login: 'ann', displayName: 'ann', role: 'WRITER' },
    });
  });

  test('takes a role, a name and groups, and makes those that are missing', async () => {
    const { run, as } = await store('_createGroup(name: "red") { name }');
    const groups = ['red', 'blue', 'red'].flatMap((name) => ['--group', name]);
    const added = await run('user', 'add', 'ann', '--role', 'Admin', '--display-name', 'Ann Lee', ...groups);
    expect(await dataOf(as(added), '{ _me { displayName role _memberOf { name } } }')).toEqual({
      _me: { displayName: 'Ann Lee', role: 'ADMIN', _memberOf: [{ name: 'red' }, { name: 'blue' }] },
    });
  });

  test.each([
    [['ann', '--group', 'red'], '_User with login "ann" already exists.'],
    [[' bob'], 'A login has 1 to 256 characters, no control character and no space at either end, got " bob".'],
    [
      ['bob', '--group', 'red', '--group', ''],
      `A group's name has 1 to 256 characters, no control character and no space at either end, got "".`,
    ],
  ])('refuses %j and stores nothing', async (args, message) => {
    const { graph, run } = await store(ANN);
    expect(await run('user', 'add', ...args)).toEqual(failure(message));
    expect(await dataOf(graph, '{ _userList { login } _accessGroupList { name } }')).toEqual({
      _userList: [{ login: 'ann' }],
      _accessGroupList: [],
    });
  });

  test('takes an unknown role for wrong usage', async () => {
    expect(await (await store()).run('user', 'add', 'ann', '--role', 'owner')).toEqual({
      status: 2,
      stdout: '',
      stderr:
        "error: option '--role <role>' argument 'owner' is invalid. It must be reader, writer or admin.\nAdd --help to see the usage.\n",
    });
  });
});

test('user list prints a line for each user, or JSON', async () => {
  const { run } = await store(`${ANN} b: _createUser(login: "bob", displayName: "Bob", role: READER) { login }
    _createGroup(name: "red") { name } _addMember(group: "red", user: "bob")
    c: _createGroup(name: "blue") { name } d: _addMember(group: "blue", user: "bob")`);
  expect(await run('user', 'list')).toEqual({ status: 0, stdout: 'ann\twriter\nbob\treader\tred, blue\n', stderr: '' });
  expect(JSON.parse((await run('user', 'list', '--json')).stdout)).toEqual([
    { login: 'ann', displayName: 'ann', role: 'WRITER', groups: [] },
    { login: 'bob', displayName: 'Bob', role: 'READER', groups: ['red', 'blue'] },
  ]);
});

test('user remove ends its tokens, which a new user of that login does not inherit', async () => {
  const { graph, run, as } = await store();
  const ann = as(await run('user', 'add', 'ann'));
  expect(await run('user', 'remove', 'ann')).toEqual({ status: 0, stdout: '', stderr: 'Removed ann.\n' });
  await dataOf(graph, `mutation { ${ANN} }`);
  expect(await refusalOf(ann.post({ query: CREATE }))).toEqual([401, 'UNAUTHENTICATED', UNKNOWN_TOKEN]);
});

test.each(['remove', 'token'])('user %s fails for an unknown login', async (verb) => {
  expect(await (await store(ANN)).run('user', verb, 'bob')).toEqual(failure('There is no user "bob".'));
});

describe('user token', () => {
  test('makes a read-only token beside one that writes', async () => {
    const { run, as } = await store(ANN);
    const [full, reading] = [await run('user', 'token', 'ann'), await run('user', 'token', 'ann', '--read-only')];
    expect(await errorOf(as(reading), CREATE)).toEqual({
      code: 'FORBIDDEN',
      message: 'createCity needs a token that is not read-only.',
    });
    expect(await dataOf(as(full), CREATE)).toEqual({ createCity: { name: 'Rye' } });
  });

  test('takes a date as its expiry, as its help shows, and refuses what is no time', async () => {
    const { graph, run } = await store(ANN);
    expect(await run('user', 'token', 'ann', '--expires-at', '2130-01-01')).toMatchObject({ status: 0, stderr: '' });
    expect(await run('user', 'token', 'ann', '--expires-at', 'soon')).toEqual(
      failure('--expires-at must be a time such as "2025-02-28T23:30:00Z", got "soon".'),
    );
    expect(await dataOf(graph, '{ _tokenList { expiresAt } }')).toEqual({
      _tokenList: [{ expiresAt: expect.stringMatching(/^2130-01-01T00:00:00/) }],
    });
  });
});

describe('query --as', () => {
  const SETUP = `${ANN} b: _createUser(login: "bob", role: READER) { login }
    createCity(input: {name: "Ely", _ownedBy: [{user: "ann"}]}) { name }`;

  test('sees what that user sees, and without it the command is an admin', async () => {
    const { run } = await store(SETUP);
    const seen = async (...as) =>
      JSON.parse((await run('query', '{ _me { login } cityList { name } }', ...as)).stdout).data;
    expect(await seen('--as', 'ann')).toEqual({ _me: { login: 'ann' }, cityList: [{ name: 'Ely' }] });
    expect(await seen('--as', 'bob')).toEqual({ _me: { login: 'bob' }, cityList: [] });
    expect(await seen()).toEqual({ _me: null, cityList: [{ name: 'Ely' }] });
  });

  test.each([
    ['bob', 'FORBIDDEN', 'createCity is for writers, and you are a reader.'],
    ['eve', 'UNAUTHENTICATED', 'There is no user "eve" in this workspace.'],
    ['', 'UNAUTHENTICATED', 'There is no user "" in this workspace.'],
  ])('%j may not write', async (login, code, message) => {
    const { graph, run } = await store(SETUP);
    const { status, stdout } = await run('query', CREATE, '--as', login);
    expect(JSON.parse(stdout).errors).toMatchObject([{ message, extensions: { code } }]);
    expect([status, graph.stats().nodes.City]).toEqual([1, 1]);
  });
});
