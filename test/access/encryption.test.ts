import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { openGraph } from '../../gateway/index.js';
import { expectSchemaErrors, expectUnapplied } from '../language/schemas.js';
import { edge, load, node, tally } from '../load/loads.js';
import { graphOf, scratch, serverOf } from '../support/graphs.js';
import { namesOf, read, staffed, tokenOf, write } from './callers.js';

const KEY = { encryptionKey: 'a key that is long enough' };
const SCHEMA = `node Doc { name: String @key  pin: String? @encrypted  pages: I32? @encrypted  tags: [String]? @encrypted }
  edge Cites: Doc -> Doc { why: String? @encrypted  @key(@src, @dst) }`;
const DATA = `createDoc(input: {name: "a", pin: "z-pin", pages: 3, tags: ["x"],
  cites: [{create: {name: "b", pin: "", pages: 4}, edge: {why: "é"}}]}) { _id }`;
const NO_KEY = 'The schema has @encrypted properties, so EDGEWAY_ENCRYPTION_KEY must be set.';

beforeEach(() => {
  vi.stubEnv('EDGEWAY_ENCRYPTION_KEY', undefined);
  return () => vi.unstubAllEnvs();
});

async function filled(directory = scratch()) {
  const graph = await graphOf(SCHEMA, KEY, directory);
  await write(graph, DATA);
  return graph;
}

async function closedStore() {
  const directory = scratch();
  await (await filled(directory)).close();
  return directory;
}

describe('an @encrypted property', () => {
  test('comes back as it was written, after reopening with the key from the environment', async () => {
    const directory = await closedStore();
    vi.stubEnv('EDGEWAY_ENCRYPTION_KEY', KEY.encryptionKey);
    const graph = await graphOf(undefined, {}, directory);
    expect(await read(graph, 'docList { pin pages tags citesConnection { edges { edge { why } } } }')).toEqual([
      { pin: 'z-pin', pages: 3, tags: ['x'], citesConnection: { edges: [{ edge: { why: 'é' } }] } },
      { pin: '', pages: 4, tags: null, citesConnection: { edges: [] } },
    ]);
  });

  test('is filtered, sorted and aggregated by its plain value', async () => {
    const graph = await filled();
    expect(await namesOf(graph, 'docList(where: {pin: {startsWith: "z"}, pages: {eq: 3}})')).toEqual(['a']);
    expect(await namesOf(graph, 'docList(orderBy: [{pin: ASC}])')).toEqual(['b', 'a']);
    expect(await read(graph, 'docConnection { aggregate { sum { pages } } }')).toEqual({
      aggregate: { sum: { pages: '7' } },
    });
  });

  test('is unchanged by an update or a load that gives the same value', async () => {
    const graph = await filled();
    expect(await write(graph, 'updateDoc(name: "a", input: {pin: "z-pin"}) { _version }')).toEqual({ _version: 1 });
    const rows = [node('Doc', { name: 'b', pin: '', pages: 4 }), edge('Cites', 'a', 'b', { why: 'é' })];
    expect(await load(graph, rows)).toMatchObject({ nodes: tally({ unchanged: 1 }), edges: tally({ unchanged: 1 }) });
  });

  test('survives a transaction, a change of owners, renames and a wider type', async () => {
    const { graph } = await staffed(SCHEMA, DATA, KEY);
    const transaction = graph.begin();
    const { _id } = await write(transaction, 'createDoc(input: {name: "c", pin: "c-pin", pages: 5}) { _id }');
    await transaction.commit();
    await write(graph, `_grant(node: "${_id}", user: "ann")`);
    await graph.applySchema(
      'node Paper @rename_from("Doc") { name: String @key  code: String? @encrypted @rename_from("pin")  pages: I64? @encrypted }',
      { force: true },
    );
    expect(await read(graph, 'paper(name: "c") { code pages }')).toEqual({ code: 'c-pin', pages: '5' });
  });

  test.for([
    ['pin: String @encrypted  »@key(pin)', 'key'],
    ['pin: String @encrypted  »@index(pin)', 'index'],
    ['n: I32  pin: String @encrypted  »@unique(n, pin)', 'unique'],
    ['pin: String @encrypted »@search', 'search'],
    ['pin: String @encrypted  v: Vector(2)? »@embed(pin)', 'embed'],
    ['pin: String @encrypted  v: Vector(2)? »@embed(source: pin, model="m")', 'embed'],
  ])('is refused in { %s }', ([body, annotation]) =>
    expectSchemaErrors(`node Doc { ${body} }`, `Doc.pin is @encrypted, so it cannot take part in @${annotation}.`),
  );

  test('cannot be a Blob', () =>
    expectSchemaErrors('node Doc { scan: Blob »@encrypted }', 'Doc.scan is a Blob, whose bytes cannot be @encrypted.'));

  test('is not made of a property that holds data, but of one that holds none', async () => {
    const schemaOf = (a, b) => `node Doc { a: String? ${a}  b: String? ${b} }`;
    const graph = await graphOf(schemaOf('', ''), KEY);
    await write(graph, 'createDoc(input: {a: "plain"}) { _id }');
    await expectUnapplied(
      graph,
      schemaOf('@encrypted', ''),
      'refused',
      "Add @encrypted to Doc.a (1 node stored): its plain text is in the store's file already, so load the rows into a new store.",
    );
    await graph.applySchema(schemaOf('', '@encrypted'));
    await write(graph, 'updateDocMany(all: true, input: {b: "sealed"})');
    expect(await read(graph, 'docList { a b }')).toEqual([{ a: 'plain', b: 'sealed' }]);
  });

  test('is made plain only with force, after which it can be indexed and the store needs no key', async () => {
    const directory = scratch();
    const graph = await filled(directory);
    const plain = SCHEMA.replace('@encrypted', '@index').replaceAll('@encrypted', '');
    const losses = ['Doc.pin', 'Doc.pages', 'Doc.tags', 'Cites.why'].map(
      (label) => `Remove @encrypted from ${label}: its data would lose that protection.`,
    );
    await expectUnapplied(graph, plain, 'needsForce', ...losses);
    await graph.applySchema(plain, { force: true });
    await graph.close();
    const field = 'docList(where: {pin: {eq: "z-pin"}}) { pages citesCount(edgeWhere: {why: {eq: "é"}}) }';
    expect(await read(await graphOf(undefined, {}, directory), field)).toEqual([{ pages: 3, citesCount: 1 }]);
  });
});

describe('the key', () => {
  test.for([
    [undefined, NO_KEY],
    ['short', 'EDGEWAY_ENCRYPTION_KEY must have at least 16 characters; "openssl rand -hex 32" makes one.'],
    [
      'another key that is long enough',
      "EDGEWAY_ENCRYPTION_KEY is not the key that this store's @encrypted properties were written with.",
    ],
  ])('%s is refused on opening, also for reading only', async ([encryptionKey, message]) => {
    const directory = await closedStore();
    for (const readOnly of [false, true])
      await expect(openGraph(directory, { encryptionKey, readOnly })).rejects.toMatchObject({
        code: 'UNAVAILABLE',
        message,
      });
  });

  test('is needed to apply a schema with @encrypted, and the old schema serves on', async () => {
    const graph = await graphOf('node Doc { name: String @key }');
    await expect(graph.applySchema(SCHEMA)).rejects.toMatchObject({ code: 'UNAVAILABLE', message: NO_KEY });
    expect(await write(graph, 'createDoc(input: {name: "a"}) { name }')).toEqual({ name: 'a' });
  });
});

test('no file of a store holds a token or an encrypted value, after any kind of write', async () => {
  const directory = scratch();
  const { graph, ann } = await staffed(SCHEMA, undefined, KEY, directory);
  const client = await tokenOf(await serverOf(graph, {}), ann);
  const filesWith = (text) =>
    readdirSync(directory, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.name.includes('lock'))
      .map((entry) => readFileSync(join(entry.parentPath, entry.name)))
      .filter((bytes) => bytes.includes(text) || bytes.includes(text, 0, 'utf16le'));
  const steps = [
    () => write(client, 'createDoc(input: {name: "plain-name", pin: "SEALED 1", tags: ["SEALED 2"]}) { _id }'),
    () => write(client, `updateDocMany(all: true, input: {pin: "${'SEALED 3'.repeat(2000)}"})`),
    () => load(graph, [node('Doc', { name: 'b', pin: 'SEALED 4' }), edge('Cites', 'b', 'b', { why: 'SEALED 5' })]),
    async () => {
      const transaction = graph.begin();
      await write(transaction, 'updateDoc(name: "b", input: {pin: "SEALED 6"}) { _id }');
      await transaction.commit();
    },
    () => graph.applySchema(SCHEMA.replace('I32', 'I64')),
    () => write(client, `deleteDocMany(all: true) _revokeToken(_id: "${client._id}")`),
    () => graph.close(),
  ];
  for (const step of steps) {
    await step();
    expect([filesWith('SEALED').length, filesWith(client.secret.slice(-20)).length], String(step)).toEqual([0, 0]);
  }
  expect(filesWith('plain-name')).not.toHaveLength(0);
});
