import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { read, write } from '../access/callers.js';
import { edgeway, serve } from '../support/commands.js';
import { errorOf, fileOf, graphOf, scratch, serverOf } from '../support/graphs.js';
import { importInto } from './documents.js';

const TEXT = '[{"id": 9007199254740993, "town": "Malmö"}]';
const ROWS = [{ id: '9007199254740993', town: 'Malmö' }];
const IMPORT = 'mutation($data: JSON!) { _import(type: "Row", data: $data, keys: ["Row.id"]) { nodes { created } } }';

test('a dry run prints the types and makes no store', async () => {
  const store = join(scratch(), 'store');
  expect(await edgeway(['import', fileOf('row.json', TEXT), '--key', 'Row.id', '--dry-run', '--db', store])).toEqual({
    status: 0,
    stdout: 'node Row {\n  id: I64 @key\n  town: String?\n}\n',
    stderr: 'Dry run, nothing stored. Nodes: 1 created. Edges: none.\n',
  });
  expect(existsSync(store)).toBe(false);
});

test.for([
  ['row.json', TEXT],
  ['row.jsonl', `${TEXT.slice(1, -1)}\n`],
])('serve needs no schema for %s, and a restart imports nothing twice', async ([name, text]) => {
  const args = [fileOf(name, text), '--db', scratch()];
  await (await serve(args)).stop();
  expect(await read(await serve(args), 'rowList { id town }')).toEqual(ROWS);
});

test.for([
  ['a byte order mark', 'row.json', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16', 'row.json', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['gzip', 'row.json.gz', gzipSync(TEXT)],
  ['blank lines and CRLF', 'row.ndjson', `\r\n${TEXT.slice(1, -1)}\r\n\r\n`],
])('a file with %s gives the same graph', async ([, name, content]) => {
  const graph = await graphOf();
  await importInto(graph, name, content);
  expect(await read(graph, 'rowList { id town }')).toEqual(ROWS);
});

test('_import keeps all the digits of a literal', async () => {
  const graph = await graphOf();
  await write(graph, '_import(type: "Row", data: [{id: 9007199254740993, town: "Malmö"}]) { declared }');
  expect(await read(graph, 'rowList { id town }')).toEqual(ROWS);
});

test('JSON variables keep all their digits over HTTP, and an unsafe number is no BigInt', async () => {
  const server = await serverOf(await graphOf());
  const post = async (query, variables) => {
    const body = `{"query": ${JSON.stringify(query)}, "variables": ${variables}}`;
    return (await fetch(server.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).json();
  };
  expect(await post(IMPORT, `{"data": ${TEXT}}`)).toEqual({ data: { _import: { nodes: { created: 1 } } } });
  const [query, variables] = [
    'query($id: JSON!) { _findByProperty(name: "id", value: $id) { ... on Row { id town } } }',
    '{"id": 9007199254740993}',
  ];
  expect(await post(query, variables)).toEqual({ data: { _findByProperty: [ROWS[0]] } });
  const byGet = await fetch(`${server.url}?${new URLSearchParams({ query, variables })}`);
  expect(await byGet.json()).toEqual({ data: { _findByProperty: [ROWS[0]] } });
  const { errors } = await post('query($id: BigInt) { row(id: $id) { id } }', variables);
  expect(errors[0].message).toContain('a JSON number this large has lost digits');
});

test('variables keep all their digits on the command line', async () => {
  const store = scratch();
  const graph = await graphOf('node Other { a: I32? }', {}, store);
  expect(await edgeway(['query', IMPORT, '--variables', `{"data": ${TEXT}}`, '--db', store])).toMatchObject({
    status: 0,
  });
  expect(await read(graph, 'rowList { id town }')).toEqual(ROWS);
});

test('_import refuses a JavaScript number that may have been rounded', async () => {
  expect(await errorOf(await graphOf(), IMPORT, { data: [{ id: 2 ** 53 }] })).toEqual({
    code: 'BAD_USER_INPUT',
    message: '$[0].id: The number 9007199254740992 may have lost digits; pass it as a bigint or a string.',
  });
});

test('_import must be the last field of its operation', async () => {
  const graph = await graphOf();
  const fields = '_import(type: "Row", data: {a: 1}) { declared }  _createGroup(name: "red") { _id }';
  expect(await errorOf(graph, `mutation { ${fields} }`)).toEqual({
    code: 'BAD_USER_INPUT',
    message: '_createGroup cannot follow _import in one operation; send it in the next.',
  });
  expect(graph.schemaText()).toBe('');
});
