import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openGraph } from '../../gateway/index.js';
import { edgeway, serve } from '../support/commands.js';
import { dataOf, errorOf, fileOf, graphOf, scratch, serverOf } from '../support/graphs.js';
import { addUser, callerOf, HAS_USERS, NOTES, postToPath, refusalOf, UNKNOWN_TOKEN } from './sites.js';

const DOCS = 'node Doc { name: String @key  body: Blob? }';
const NO_WORKSPACE = [404, 'NOT_FOUND', 'There is no such workspace.'];
const TYPENAME = { query: '{ __typename }' };

/** A running server over workspaces that this process has open too. */
async function served(schemas, ...flags) {
  const directory = join(scratch(), 'store');
  const graphs = {};
  for (const [workspace, schema] of Object.entries(schemas))
    graphs[workspace] = await graphOf(schema, { workspace }, directory);
  const server = await serve(['--db', directory, ...flags]);
  const at = (name, token?) =>
    callerOf(new URL(name === 'default' ? '/graphql' : `/w/${name}/graphql`, server.url).href, token);
  return { directory, graphs, server, at };
}

test('each workspace has its own schema, data, health check, metrics and name in the log', async () => {
  const { server, at } = await served({ default: NOTES, red: DOCS, blue: DOCS }, '--log-requests');
  await dataOf(at('red'), 'mutation { createDoc(input: {name: "a"}) { name } }');
  expect(await dataOf(at('red'), '{ docList { name } }')).toEqual({ docList: [{ name: 'a' }] });
  expect(await dataOf(at('blue'), '{ docList { name } }')).toEqual({ docList: [] });
  expect((await errorOf(at('default'), '{ docList { name } }')).code).toBe('GRAPHQL_VALIDATION_FAILED');
  expect((await (await at('blue').send('metrics')).text()).match(/^edgeway_(nodes|requests_total).*/gm)).toEqual([
    'edgeway_requests_total{status="200"} 1',
    'edgeway_nodes{type="Doc"} 0',
  ]);
  expect(await (await at('red').send('healthz')).json()).toEqual({ status: 'ok' });
  const { stderr } = await server.stop();
  expect(stderr.match(/(?<="workspace":")\w+/g)).toEqual(['red', 'red', 'blue', 'default', 'blue', 'red']);
});

test('a user closes only its own workspace, and its token is refused by the others', async () => {
  const { graphs, at } = await served({ default: NOTES, red: NOTES, blue: NOTES });
  const token = await addUser(graphs.red, 'ann', 'ADMIN');
  await addUser(graphs.blue, 'ann', 'ADMIN');
  expect(await refusalOf(at('red').post(TYPENAME))).toEqual([401, 'UNAUTHENTICATED', HAS_USERS]);
  expect(await dataOf(at('default'), '{ _userList { login } }')).toEqual({ _userList: [] });
  expect(await dataOf(at('red', token), '{ _me { login } }')).toEqual({ _me: { login: 'ann' } });
  for (const other of [at('default', token), at('blue', token)]) {
    for (const response of [other.post(TYPENAME), other.postBlob('a'), other.send('metrics')])
      expect(await refusalOf(response)).toEqual([401, 'UNAUTHENTICATED', UNKNOWN_TOKEN]);
  }
});

test('a blob does not cross, nor does a signed link, even to a workspace with the same blob', async () => {
  const { graphs, at } = await served({ default: DOCS, red: DOCS, blue: DOCS });
  const file = fileOf('docs.csv', `name,body\na,base64:${btoa('hello')}`);
  for (const graph of Object.values(graphs)) await graph.load([file]);
  const { url } = (await dataOf(at('red'), '{ doc(name: "a") { body { url } } }')).doc.body;
  expect(await (await fetch(url)).text()).toBe('hello');
  for (const base of ['/w/blue/', '/']) {
    expect(await refusalOf(fetch(url.replace('/w/red/', base)))).toEqual([
      403,
      'FORBIDDEN',
      "The link has expired or is not this workspace's; ask for the blob's url again.",
    ]);
  }
  const id = await at('red').upload('only red');
  expect(await refusalOf(at('blue').send(`blobs/${id}`))).toEqual([404, 'NOT_FOUND', 'There is no such blob.']);
});

test('a path that is not exactly that of a workspace reaches no graph and makes no folder', async () => {
  const { directory, server } = await served({ default: NOTES, red: NOTES });
  await graphOf(NOTES, {}, join(directory, '..', 'outside'));
  const names = ['nowhere', 'RED', 'default', '', '.', '..', '%2e%2e', '../../outside', '..%2f..%2foutside'];
  names.push('..%5c..%5coutside', '%252e%252e', 'red%00', '%ff', 'a'.repeat(300), 'red/..', 'red/w/blue', 'red/x');
  for (const path of [
    ...names.map((name) => `/w/${name}/graphql`),
    '//w/red/graphql',
    '/W/red/graphql',
    '/red/graphql',
  ]) {
    const { status } = await postToPath(server.url, path, '{ noteList { title } }');
    expect.soft([path, status]).toEqual([path, 404]);
  }
  expect(readdirSync(join(directory, 'workspaces'))).toEqual(['red']);
});

test.each(['..', '../outside', 'a/b', 'a\\b', '/tmp', '.', '', 'Red', '-a', 'a\n'])(
  'openGraph refuses the workspace %j, and makes nothing',
  async (workspace) => {
    const parent = scratch();
    await expect(openGraph(join(parent, 'store'), { workspace })).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
      message: `A workspace's name has up to 63 lower-case letters, digits, "-" and "_", and starts with a letter or a digit, got ${JSON.stringify(workspace)}.`,
    });
    expect(readdirSync(parent)).toEqual([]);
  },
);

test("a workspace's own gateway answers under /w/NAME only", async () => {
  const { url } = await serverOf(await graphOf(NOTES, { workspace: 'red' }));
  const statusAt = async (path) => (await postToPath(url, path, TYPENAME.query)).status;
  expect([await statusAt('/w/red/graphql'), await statusAt('/graphql')]).toEqual([200, 404]);
});

test('a running server follows a workspace that is added, removed and added again', async () => {
  const { directory, server, at } = await served({ default: NOTES });
  const workspace = async (verb) =>
    expect((await edgeway(['workspace', verb, 'red', '--db', directory])).status).toBe(0);
  expect(await refusalOf(at('red').post(TYPENAME))).toEqual(NO_WORKSPACE);
  await workspace('add');
  const first = await addUser(at('red'), 'ann');
  await workspace('remove');
  expect(await refusalOf(at('red', first).post(TYPENAME))).toEqual(NO_WORKSPACE);
  await workspace('add');
  const second = await addUser(at('red'), 'ann');
  // With no request between, the server never sees it gone.
  await workspace('remove');
  await workspace('add');
  expect(await refusalOf(at('red', second).post(TYPENAME))).toEqual([401, 'UNAUTHENTICATED', UNKNOWN_TOKEN]);
  await addUser(at('red'), 'bob');
  expect((await edgeway(['user', 'list', '--workspace', 'red', '--db', directory])).stdout).toBe('bob\twriter\n');
  expect((await server.stop()).status).toBe(0);
});
