import { describe, expect, test } from 'vitest';
import { createGateway } from '../../gateway/index.js';
import { dataOf, errorOf, graphOf, serverOf } from '../support/graphs.js';

const SCHEMA = 'node Inn { name: String }  node City { name: String @key  size: I32 @index }  edge Road: City -> City';

async function cities() {
  const graph = await graphOf(SCHEMA);
  await dataOf(
    graph,
    'mutation { createCity(input: {name: "Ely", size: 1, road: [{create: {name: "Rye", size: 2}}]}) { name } }',
  );
  return graph;
}

test('a refusal keeps its code and message over HTTP', async () => {
  const server = await serverOf(await cities());
  expect(await errorOf(server, 'mutation { createCity(input: {name: "Ely", size: 1}) { name } }')).toEqual({
    code: 'ALREADY_EXISTS',
    message: 'City with name "Ely" already exists.',
  });
});

test('the plan comes with its steps, indexes and rows, only when it is asked for', async () => {
  const [graph, query] = [await cities(), '{ cityList(where: {size: {eq: 1}}) { road { name } } }'];
  const server = await serverOf(graph);
  const explained = await server.execute(query, {}, { explain: true });
  expect(explained.extensions.explain).toMatchObject({
    steps: [{ paths: ['cityList'] }, { paths: ['cityList.road'] }],
    indexes: [expect.stringContaining('size')],
    rowsVisited: expect.any(Number),
  });
  expect(explained).toEqual(await graph.execute(query, {}, { explain: true }));
  expect(await server.execute(query)).toEqual({ data: explained.data });
});

test("a gateway's limits take the place of the graph's, one by one", async () => {
  const graph = await graphOf(SCHEMA, { limits: { maxDepth: 2, maxFields: 4 } });
  const server = await serverOf(graph, { open: true, limits: { maxDepth: 3 } });
  const deep = '{ cityList { road { name } } }';
  expect((await errorOf(graph, deep)).code).toBe('LIMIT_EXCEEDED');
  expect(await dataOf(server, deep)).toEqual({ cityList: [] });
  expect((await errorOf(server, '{ cityList { _id _version name size } }')).code).toBe('LIMIT_EXCEEDED');
});

test('a gateway answers by fetch, with no server', async () => {
  const response = await createGateway(await cities(), { open: true }).fetch(
    'http://localhost/graphql?query={cityList{size}}',
  );
  expect(await response.json()).toEqual({ data: { cityList: [{ size: 1 }, { size: 2 }] } });
});

test('a gateway whose graph is closed says that it is unavailable', async () => {
  const graph = await cities();
  const server = await serverOf(graph);
  await graph.close();
  expect(await errorOf(server, '{ cityList { name } }')).toEqual({
    code: 'UNAVAILABLE',
    message: 'The graph is closed.',
  });
});

describe('GraphiQL', () => {
  const pageOf = async ({ url }, headers = {}) =>
    (await fetch(url, { headers: { accept: 'text/html', ...headers } })).text();
  const openingQueryOf = (page) => JSON.parse([...page.matchAll(/"defaultQuery":("(?:[^"\\]|\\.)*")/g)].at(-1)[1]);

  test('loads no script, style or icon from elsewhere', async () => {
    const page = await pageOf(await serverOf(await cities()));
    const markup = page.replace(/(<script\b[^>]*>).*?<\/script>/gs, '$1');
    expect(markup).toContain('<script');
    expect(markup.match(/(?:(?:src|href)=|url\(|@import )["']?(?:https?:)?\/\/[^"')]*/g)).toBeNull();
  });

  test('opens on a nested query of the type that has data', async () => {
    const server = await serverOf(await cities());
    const { cityList } = await dataOf(server, openingQueryOf(await pageOf(server)));
    expect(cityList[0]).toMatchObject({ name: 'Ely', road: [{ name: 'Rye' }] });
  });

  test.each([
    '',
    'node Query { value: Json }  node Node { node: String }  edge Node_: Query -> Node',
    'node A { blob: Blob  place: GeoPoint }  edge To: A -> _Node @card(0..1)',
    'interface Named { name: String }  node A implements Named {}  edge Name: A -> Named @reciprocal(Back)',
  ])('opens on an operation that runs and changes nothing for %j', async (schema) => {
    const graph = await graphOf(schema);
    const server = await serverOf(graph);
    expect(Object.keys(await dataOf(server, openingQueryOf(await pageOf(server))))).toHaveLength(1);
    expect(graph.schemaText()).toBe(schema);
  });

  test.each([
    ['a closed gateway', {}, {}],
    ['a forwarded request', { open: true }, { 'x-forwarded-for': '192.0.2.1' }],
  ])('opens on how to sign in, and shows nothing of the schema, for %s', async (_, options, headers) => {
    const page = await pageOf(await serverOf(await cities(), options), headers);
    expect(openingQueryOf(page).split('\n').slice(0, 2)).toEqual([
      '# This workspace needs a token. Under Headers, below, enter:',
      '# {"Authorization": "Bearer TOKEN"}',
    ]);
    expect(page.match(/\b(?:cityList|innList|City|Road)\b/g)).toBeNull();
  });
});
