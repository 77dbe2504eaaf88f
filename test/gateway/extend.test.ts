import { GraphQLError } from 'graphql';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createGateway, EdgewayError, uid } from '../../gateway/index.js';
import { clientOf, dataOf, errorOf, graphOf, serverOf } from '../support/graphs.js';

const SCHEMA = 'node City { name: String @key  size: I32? }  node Inn { name: String @key }  edge Road: City -> City';

/** `extend` also gets the graph, as a user's closure would. */
async function extended(extend) {
  const graph = await graphOf(SCHEMA);
  await dataOf(
    graph,
    'mutation { createCity(input: {name: "Ely", size: 2, road: [{create: {name: "Rye"}}]}) { name } }',
  );
  return {
    graph,
    server: await serverOf(graph, { open: true, extend: (builder, types) => extend(builder, types, graph) }),
  };
}

const label = (builder, types) =>
  builder.objectField(types.node('City'), 'label', (t) =>
    t.string({ resolve: ({ name, size }) => `${name} (${size})` }),
  );

describe('a field on Query', () => {
  test("gets its arguments and the request, beside generated fields, and stays out of the graph's own schema", async () => {
    const { graph, server } = await extended((builder) =>
      builder.queryField('greet', (t) =>
        t.string({
          args: { word: t.arg.string({ required: true }) },
          resolve: async (_, { word }, { request }) => `${word}, ${request.headers.get('x-name')}`,
        }),
      ),
    );
    const query = 'query($word: String!) { greet(word: $word) city(name: "Ely") { road { name } } }';
    expect(await dataOf(clientOf(server.url, { 'x-name': 'Ann' }), query, { word: 'Hi' })).toEqual({
      greet: 'Hi, Ann',
      city: { road: [{ name: 'Rye' }] },
    });
    expect((await errorOf(graph, '{ greet(word: "Hi") }')).code).toBe('GRAPHQL_VALIDATION_FAILED');
  });

  const favourites = (...ids) =>
    extended((builder, types) => {
      label(builder, types);
      builder.queryField('favourites', (t) =>
        t.field({ type: [types.node('City')], resolve: () => ids.map((_id) => ({ _id })) }),
      );
    });

  test('returns nodes by their _id alone, with their properties and edges', async () => {
    const { server } = await favourites(uid('City', 'Rye'), uid('City', 'Ely'));
    expect((await dataOf(server, '{ favourites { name roadCount road { label } } }')).favourites).toEqual([
      { name: 'Rye', roadCount: 0, road: [] },
      { name: 'Ely', roadCount: 1, road: [{ label: 'Rye (null)' }] },
    ]);
  });

  test('returns nodes whose added fields get their properties', async () => {
    const { server } = await favourites(uid('City', 'Ely'));
    expect(await dataOf(server, '{ favourites { label } }')).toEqual({ favourites: [{ label: 'Ely (2)' }] });
  });

  test('that returns a missing node, or one of another type, is NOT_FOUND', async () => {
    const id = uid('Inn', 'Swan');
    const { graph, server } = await favourites(id);
    expect(await errorOf(server, '{ favourites { name } }')).toEqual({
      code: 'NOT_FOUND',
      message: `There is no node with _id ${id}.`,
    });
    await dataOf(graph, 'mutation { createInn(input: {name: "Swan"}) { name } }');
    expect(await errorOf(server, '{ favourites { name } }')).toEqual({
      code: 'NOT_FOUND',
      message: 'The node that was returned is no City.',
    });
  });
});

describe('a field on a node type', () => {
  test('gets the properties that the query does not select, wherever the node appears', async () => {
    const { server } = await extended(label);
    const query = `query($id: ID!) {
      cityConnection(first: 1) { nodes { label road { label } } }
      node(id: $id) { ... on City { label } }
    }`;
    expect(await dataOf(server, query, { id: uid('City', 'Ely') })).toEqual({
      cityConnection: { nodes: [{ label: 'Ely (2)', road: [{ label: 'Rye (null)' }] }] },
      node: { label: 'Ely (2)' },
    });
  });

  test('sees the node just after each mutation field', async () => {
    const { server } = await extended(label);
    const grow = (size) => `updateCity(name: "Ely", input: {size: ${size}}) { label }`;
    expect(await dataOf(server, `mutation { a: ${grow(3)} b: ${grow(4)} }`)).toEqual({
      a: { label: 'Ely (3)' },
      b: { label: 'Ely (4)' },
    });
  });

  test('leaves a mutation all or nothing', async () => {
    const { graph, server } = await extended(label);
    const create = (name) => `createCity(input: {name: "${name}"}) { label }`;
    expect(await server.execute(`mutation { a: ${create('Deal')} b: ${create('Ely')} }`)).toMatchObject({
      data: null,
      errors: [{ path: ['b'], extensions: { code: 'ALREADY_EXISTS' } }],
    });
    expect(graph.stats().nodes.City).toBe(2);
  });

  test('outlives a change of schema', async () => {
    const { graph, server } = await extended(label);
    await graph.applySchema('node City { motto: String? }', { extend: true });
    expect(await dataOf(server, '{ city(name: "Ely") { label motto } }')).toEqual({
      city: { label: 'Ely (2)', motto: null },
    });
  });

  test('stops _applySchema from dropping its type, which would end all serving', async () => {
    const { graph, server } = await extended(label);
    const drop = 'mutation { _applySchema(schema: "node Inn { name: String @key }", force: true) { applied } }';
    expect((await errorOf(server, drop)).message).toContain('There is no node type City to extend.');
    expect(graph.schemaText()).toBe(SCHEMA);
  });

  test('stops the start when there is no such type', async () => {
    const graph = await graphOf(SCHEMA);
    expect(() => createGateway(graph, { extend: (_, types) => types.node('Cty') })).toThrow(
      new EdgewayError('BAD_USER_INPUT', 'There is no node type Cty to extend. Did you mean City?'),
    );
  });
});

test('a field on Mutation runs in order among generated ones, and returns the node that it wrote', async () => {
  const { server } = await extended((builder, types, graph) =>
    builder.mutationField('double', (t) =>
      t.field({
        type: types.node('City'),
        async resolve() {
          const size = (await dataOf(graph, '{ city(name: "Ely") { size } }')).city.size * 2;
          return (await dataOf(graph, `mutation { updateCity(name: "Ely", input: {size: ${size}}) { _id } }`))
            .updateCity;
        },
      }),
    ),
  );
  const set = (size) => `updateCity(name: "Ely", input: {size: ${size}}) { size }`;
  expect(await dataOf(server, `mutation { a: ${set(5)} b: double { size } c: double { size } d: ${set(1)} }`)).toEqual({
    a: { size: 5 },
    b: { size: 10 },
    c: { size: 20 },
    d: { size: 1 },
  });
});

describe('an error in an added field', () => {
  const failing = (error) =>
    extended((builder) =>
      builder.queryField('fail', (t) => t.string({ nullable: true, resolve: () => Promise.reject(error) })),
    );

  test.each(['production', 'development'])('is logged and masked when it is unexpected, in %s', async (mode) => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    vi.stubEnv('NODE_ENV', mode);
    onTestFinished(() => {
      logged.mockRestore();
      vi.unstubAllEnvs();
    });
    const { server } = await failing(new Error('The disk is on fire.'));
    expect(await server.execute('{ fail }')).toEqual({
      data: { fail: null },
      errors: [
        {
          message: 'Unexpected error.',
          locations: [{ line: 1, column: 3 }],
          path: ['fail'],
          extensions: { code: 'INTERNAL_SERVER_ERROR' },
        },
      ],
    });
    expect(logged.mock.calls.join()).toContain('The disk is on fire.');
  });

  test.each([
    ['a GraphQLError', new GraphQLError('Not today.', { extensions: { code: 'FORBIDDEN' } })],
    ['an EdgewayError', new EdgewayError('FORBIDDEN', 'Not today.')],
  ])('keeps its code and message when it is %s', async (_, error) => {
    const { server } = await failing(error);
    expect(await errorOf(server, '{ fail }')).toEqual({ code: 'FORBIDDEN', message: 'Not today.' });
  });
});
