import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { edgeway, serve } from '../support/commands.js';
import { dataOf, fileOf, graphOf } from '../support/graphs.js';
import { cityStore, inspect, newStore, SCHEMA } from './stores.js';

const failure = (message) => ({ status: 1, stdout: '', stderr: `${message}\n` });
const missing = (name) => `There is no workspace ${name}; "edgeway workspace add ${name}" makes it.`;
const badName = (name) =>
  failure(
    `A workspace's name has up to 63 lower-case letters, digits, "-" and "_", and starts with a letter or a digit, got ${JSON.stringify(name)}.`,
  );

test('workspaces are added, listed after the default one, and removed without a trace', async () => {
  const db = newStore();
  const workspace = (...args) => edgeway(['workspace', ...args, ...db]);
  expect(await workspace('add', 'red')).toEqual({
    status: 0,
    stdout: '',
    stderr: 'Added red; a server has it at /w/red/graphql.\n',
  });
  await workspace('add', '2nd_blue-team');
  expect((await workspace('list')).stdout).toBe('default\n2nd_blue-team\nred\n');
  expect(await workspace('remove', 'red')).toEqual({ status: 0, stdout: '', stderr: 'Removed red.\n' });
  expect(readdirSync(join(db[1], 'workspaces'))).toEqual(['2nd_blue-team']);
});

test.each([
  ['add', 'staging', 'The workspace staging already exists.'],
  ['add', 'default', 'The workspace default already exists.'],
  ['remove', 'default', 'The default workspace cannot be removed.'],
  ['remove', 'stagign', `${missing('stagign')} Did you mean staging?`],
])('workspace %s %s is refused', async (verb, name, message) => {
  const db = newStore();
  const staging = await graphOf(SCHEMA, { workspace: 'staging' }, db[1]);
  expect(await edgeway(['workspace', verb, name, ...db])).toEqual(failure(message));
  expect(staging.schemaText()).toBe(SCHEMA);
});

test('every command works on the workspace that it is given, and leaves the default one alone', async () => {
  const db = await cityStore();
  const schema = 'node Inn { name: String @key }\n';
  const run = async (...args) => {
    const { status, stdout, stderr } = await edgeway([...args, ...db, '--workspace', 'red']);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  await run('apply', fileOf('inns.pg', schema));
  await run('load', fileOf('inns.csv', 'name\nSwan'));
  await run('user', 'add', 'ann');
  await run('user', 'token', 'ann');
  expect(await run('user', 'list')).toBe('ann\twriter\n');
  expect(JSON.parse(await run('query', '{ innList { name } }', '--as', 'ann')).data).toEqual({
    innList: [{ name: 'Swan' }],
  });
  expect(await run('schema')).toBe(schema);
  expect(await run('sdl')).toContain('innList');
  expect(JSON.parse(await run('stats', '--json'))).toEqual({ nodes: { Inn: 1 }, edges: {} });
  expect(await run('uid', 'Inn', 'Swan')).toMatch(/^[0-9a-f]{32}\n$/);
  expect(await inspect(db, (graph) => dataOf(graph, '{ cityList { name } _userList { login } }'))).toEqual({
    cityList: [{ name: 'Ely' }],
    _userList: [],
  });
  await run('user', 'remove', 'ann');
});

test('serve makes a missing workspace, fills it and prints its address', async () => {
  const files = [fileOf('schema.pg', SCHEMA), fileOf('cities.csv', 'name\nRye')];
  const server = await serve([...newStore(), '--workspace', 'red', ...files]);
  expect(new URL(server.url).pathname).toBe('/w/red/graphql');
  expect(await dataOf(server, '{ cityList { name } }')).toEqual({ cityList: [{ name: 'Rye' }] });
});

test.each([
  ['query', 'mutation { _createGroup(name: "a") { name } }'],
  ['load', 'cities.csv'],
  ['stats'],
  ['user', 'add', 'ann'],
])('%s does not make a missing workspace', async (...args) => {
  const db = newStore();
  expect(await edgeway([...args, ...db, '--workspace', 'red'])).toEqual(failure(missing('red')));
  expect(existsSync(db[1])).toBe(false);
});

test('a dry run does not make a missing workspace', async () => {
  const db = await cityStore();
  const { status } = await edgeway(['apply', fileOf('schema.pg', SCHEMA), '--dry-run', ...db, '--workspace', 'red']);
  expect(status).toBe(0);
  expect((await edgeway(['workspace', 'list', ...db])).stdout).toBe('default\n');
});

test.each([
  ['workspace add', '../../elsewhere'],
  ['workspace add', 'Red'],
  ['workspace remove', '..'],
  ['workspace remove', ''],
  ['workspace remove', '../../outside'],
  ['stats --workspace', '../../outside'],
  ['serve --port 0 --workspace', '../../elsewhere'],
])('%s %j touches nothing', async (command, name) => {
  const db = await cityStore();
  const parent = dirname(db[1]);
  await graphOf(SCHEMA, {}, join(parent, 'outside'));
  const files = () => readdirSync(parent, { recursive: true }).sort();
  const before = files();
  expect(await edgeway([...command.split(' '), name, ...db])).toEqual(badName(name));
  expect(files()).toEqual(before);
});
