import { describe, expect, it } from 'vitest';
import { dataOf, errorOf, graphOf, scratch } from '../support/graphs.js';
import { filled, rejectionOf } from './schemas.js';

const BASE = '# People\nnode A { k: I32 @key }';
const versionOf = async (graph) => (await dataOf(graph, '{ _model { version } }'))._model.version;
const APPLY = `mutation($schema: String!, $extend: Boolean, $dryRun: Boolean, $force: Boolean) {
  _applySchema(schema: $schema, extend: $extend, dryRun: $dryRun, force: $force) { applied steps warnings } }`;

describe('applying a schema', () => {
  it('keeps serving the old schema after a refused one, also after a restart', async () => {
    const directory = scratch();
    const graph = await graphOf(BASE, {}, directory);
    const error = await rejectionOf(graph.applySchema(`${BASE}\nedge Haunts: Ghost -> House`));
    expect(error.problems.map(({ message }) => message)).toEqual([
      'There is no node type or interface Ghost.',
      'There is no node type or interface House.',
    ]);
    await dataOf(graph, 'mutation { createA(input: {k: 1}) { k } }');
    await graph.close();
    expect(await dataOf(await graphOf(undefined, {}, directory), '{ aList { k } _model { text } }')).toEqual({
      aList: [{ k: 1 }],
      _model: { text: BASE },
    });
  });

  it('raises the version only for a real change, and plans the same in a dry run', async () => {
    const graph = await graphOf(BASE);
    const version = await versionOf(graph);
    const next = `${BASE} node B {}`;
    const plan = { steps: ['Add the node type B'], warnings: [] };
    expect(await graph.applySchema(BASE)).toEqual({ applied: false, steps: [], warnings: [] });
    expect(await graph.applySchema(next, { dryRun: true })).toEqual({ applied: false, ...plan });
    expect([await versionOf(graph), graph.schemaText()]).toEqual([version, BASE]);
    expect(await graph.applySchema(next)).toEqual({ applied: true, ...plan });
    expect(await versionOf(graph)).toBe(version + 1);
  });

  it('does not serve the schema of a dry run, before or after another change', async () => {
    const graph = await graphOf(BASE);
    await graph.applySchema(`${BASE} node B {}`, { dryRun: true });
    await graph.applySchema(`${BASE} node C {}`);
    expect(['B', 'C'].filter((name) => graph.graphqlSchema().getType(name))).toEqual(['C']);
  });

  it('checks an operation that it has run before against the new schema', async () => {
    const graph = await graphOf('node A { k: I32 v: I32? }');
    await dataOf(graph, '{ aList { v } }');
    await graph.applySchema('node A { key: I32 }');
    expect(await errorOf(graph, '{ aList { v } }')).toEqual({
      code: 'GRAPHQL_VALIDATION_FAILED',
      message: 'Cannot query field "v" on type "A".',
    });
  });

  it('lists what breaks for GraphQL clients', async () => {
    const graph = await graphOf('node A { k: I32 v: I32 w: I32? }');
    expect((await graph.applySchema('node A { k: I32 v: I32? }')).warnings).toEqual(
      expect.arrayContaining([
        'For GraphQL clients: A.v changed type from Int! to Int.',
        'For GraphQL clients: A.w was removed.',
      ]),
    );
  });
});

describe('extend', () => {
  it('adds declarations and keeps the comments, and a second time changes nothing', async () => {
    const graph = await graphOf(BASE);
    await graph.applySchema('edge E: A -> A # new', { extend: true });
    expect(graph.schemaText()).toBe(`${BASE}\n\nedge E: A -> A # new\n`);
    expect((await graph.applySchema('edge E: A -> A', { extend: true })).applied).toBe(false);
  });

  it('adds to a type that exists', async () => {
    const graph = await filled(BASE, 'createA(input: {k: 1}) { k }');
    const { steps } = await graph.applySchema('node A { v: I32? @index }', { extend: true });
    expect(steps).toEqual(['Add the property A.v: I32?', 'Add the index A(v)']);
    expect(await dataOf(graph, '{ aList { k v } }')).toEqual({ aList: [{ k: 1, v: null }] });
  });

  it.each([
    ['node A { k: String }', 13, 'k is I32 in the current schema, so it cannot be String.'],
    ['edge E: A -> _Node', 6, 'E is A -> A; to change its ends, apply the whole schema.'],
  ])('refuses %s, which contradicts the schema', async (text, column, message) => {
    const graph = await graphOf(`${BASE} edge E: A -> A`);
    const { problems } = await rejectionOf(graph.applySchema(text, { extend: true, file: 'more.pg' }));
    expect(problems).toEqual([{ file: 'more.pg', line: 1, column, message }]);
  });
});

describe('_applySchema', () => {
  it('takes extend and dryRun, and the next operation sees the change', async () => {
    const graph = await graphOf(BASE);
    const change = { schema: 'node B { n: I32 }', extend: true };
    const plan = { steps: ['Add the node type B'], warnings: [] };
    expect(await dataOf(graph, APPLY, { ...change, dryRun: true })).toEqual({
      _applySchema: { applied: false, ...plan },
    });
    expect(await dataOf(graph, APPLY, change)).toEqual({ _applySchema: { applied: true, ...plan } });
    expect(await dataOf(graph, '{ aList { k } bList { n } }')).toEqual({ aList: [], bList: [] });
  });

  it('drops data only with force', async () => {
    const graph = await filled(BASE, 'createA(input: {k: 1}) { k }');
    expect(await errorOf(graph, APPLY, { schema: '' })).toEqual({
      code: 'SCHEMA_INVALID',
      message:
        'This schema applies only with force. Nothing was changed.\n  Drop the node type A: the data of 1 node would be lost. To rename, use @rename_from.',
    });
    expect((await dataOf(graph, APPLY, { schema: '', force: true }))._applySchema.steps).toEqual([
      'Drop the node type A',
    ]);
  });

  it('is undone with the writes before it when a later one fails', async () => {
    const graph = await graphOf(BASE);
    const operation = `mutation { createA(input: {k: 1}) { k }
      a: _applySchema(schema: "node B {}", extend: true) { applied } b: _applySchema(schema: "?") { applied } }`;
    expect(await errorOf(graph, operation)).toEqual({
      code: 'SCHEMA_INVALID',
      message: 'The schema has 1 error.\nschema:1:1: Expected "node", "edge" or "interface", found "?".\n    ?\n    ^',
    });
    expect(await dataOf(graph, '{ aList { k } _model { text } }')).toEqual({ aList: [], _model: { text: BASE } });
  });

  it('may not be followed by another write', async () => {
    const graph = await graphOf(BASE);
    const operation = 'mutation { _applySchema(schema: "node B {}", extend: true) { applied } deleteA(k: 1) }';
    expect(await errorOf(graph, operation)).toEqual({
      code: 'BAD_USER_INPUT',
      message: 'deleteA cannot follow _applySchema in one operation; send it in the next.',
    });
    expect(graph.schemaText()).toBe(BASE);
  });
});

it('describes types, their GraphQL names and their counts in _model', async () => {
  const graph = await filled(
    'node air_port { k: I32 @key @graphql("code") } edge E: air_port -> air_port @card(0..2) @reciprocal(F)',
    'createAirPort(input: {code: 1, e: [{create: {code: 2}}]}) { code }',
  );
  const { _model } = await dataOf(
    graph,
    '{ _model { nodeTypes { name graphqlName key count properties { name graphqlName } } edgeTypes { name card reciprocal count } } }',
  );
  expect(_model).toEqual({
    nodeTypes: [
      {
        name: 'air_port',
        graphqlName: 'AirPort',
        key: ['k'],
        count: 2,
        properties: [{ name: 'k', graphqlName: 'code' }],
      },
    ],
    edgeTypes: [
      { name: 'E', card: '0..2', reciprocal: 'F', count: 1 },
      { name: 'F', card: '0..*', reciprocal: 'E', count: 1 },
    ],
  });
});
