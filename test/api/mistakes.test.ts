import { expect, test } from 'vitest';
import { createGateway, openGraph } from '../../gateway/index.js';
import { dataOf, errorOf, fileOf, graphOf, scratch } from '../support/graphs.js';

const FILMS = 'node Film { slug: String @key  title: String? }  edge SequelOf: Film -> Film @card(0..1)';
const TWO = 'mutation { createFilm(input: {slug: "b", sequelOf: [{create: {slug: "a"}}]}) { slug } }';

test.each([
  [
    (graph) => graph.applySchema('node C {}', { extend: true, dryrun: true }),
    'applySchema has no option "dryrun". Did you mean dryRun?',
  ],
  [(graph) => graph.execute('{ __typename }', {}, { As: 'ann' }), 'execute has no option "As". Did you mean as?'],
  [
    (graph) => graph.execute('{ __typename }', { as: 'ann' }),
    'The operation has no variable $as. Options come third: execute(operation, {}, {as: …}).',
  ],
  [
    (graph) => graph.subscribe('subscription { filmChanged { kind } }', { as: 'ann' }),
    'The operation has no variable $as. Options come third: subscribe(operation, {}, {as: …}).',
  ],
  [(graph) => graph.begin({ user: 'ann' }), 'begin has no option "user".'],
  [(graph) => graph.load([], { modes: 'append' }), 'load has no option "modes". Did you mean mode?'],
  [(graph) => createGateway(graph, { jwks: 'x' }), 'createGateway has no option "jwks".'],
  [() => openGraph(scratch(), { readonly: true }), 'openGraph has no option "readonly". Did you mean readOnly?'],
  [(graph) => graph.applySchema(Buffer.from('node C {}')), 'applySchema takes the text of a schema, as a string.'],
  [
    (graph) => graph.execute({ query: '{ __typename }' }),
    'execute takes the text or the document of an operation first, then its variables.',
  ],
  [
    (graph) => createGateway(graph, { cors: ['app.example'] }),
    'A CORS origin is a scheme and a host, such as https://app.example, got "app.example".',
  ],
])('a slip in a call to the library is refused and changes nothing (%#)', async (call, message) => {
  const graph = await graphOf(FILMS);
  await expect(async () => call(graph)).rejects.toMatchObject({ code: 'BAD_USER_INPUT', message });
  expect(graph.schemaText()).toBe(FILMS);
});

test('null on an edge field of an update is refused, since it would clear nothing', async () => {
  const graph = await graphOf(FILMS);
  await dataOf(graph, TWO);
  expect(await errorOf(graph, 'mutation { updateFilm(slug: "b", input: {sequelOf: null}) { slug } }')).toEqual({
    code: 'BAD_USER_INPUT',
    message: 'Film.sequelOf is an edge field, which null does not clear; give [{unlinkAll: true}], or leave it out.',
  });
});

test('a refused load names the column that it left out', async () => {
  const graph = await graphOf('node Film { slug: String @key  title: String }');
  const file = fileOf('films.csv', 'slug,titel\na,A');
  await expect(graph.load([file])).rejects.toThrow(
    `warning: ${file}:1: The column "titel" is no property of Film, so it is left out. Did you mean title?`,
  );
});

test('making a symmetric edge directed needs force once it has edges', async () => {
  const directed = 'node P { k: String @key }  edge Knows: P -> P';
  const graph = await graphOf(`${directed} @reciprocal(Knows)`);
  await dataOf(graph, 'mutation { createP(input: {k: "a", knows: [{create: {k: "b"}}]}) { k } }');
  await expect(graph.applySchema(directed)).rejects.toMatchObject({
    code: 'SCHEMA_INVALID',
    problems: [{ message: 'Make Knows directed: 1 edge would be followed only in the direction of linking.' }],
  });
});

test('a filter by a neighbour with a key starts from that neighbour', async () => {
  const graph = await graphOf(FILMS);
  const input = Array.from({ length: 200 }, (_, at) => ({ slug: `f${at}` }));
  await dataOf(graph, 'mutation ($input: [FilmCreateInput!]!) { createFilmMany(input: $input) { slug } }', { input });
  await dataOf(graph, TWO);
  const query = '{ filmList(where: {sequelOf: {some: {slug: {eq: "a"}}}}) { slug } }';
  const { data, extensions } = await graph.execute(query, {}, { explain: true });
  expect(data).toEqual({ filmList: [{ slug: 'b' }] });
  expect(extensions.explain.rowsVisited).toBeLessThan(10);
});

test('a whole number may be written 12.0, but not 12.000, which may mean thousands', async () => {
  const graph = await graphOf('node Film { slug: String @key  seats: I32?  takings: I64? }');
  await graph.load([fileOf('films.csv', 'slug,seats,takings\na,12.0,12.0')]);
  expect(await dataOf(graph, '{ filmList { seats takings } }')).toEqual({ filmList: [{ seats: 12, takings: '12' }] });
  await expect(graph.load([fileOf('films.csv', 'slug,seats,takings\na,12.000,12.000')])).rejects.toMatchObject({
    problems: [{ column: 'seats' }, { column: 'takings' }],
  });
});

test('a declared variable may have the name of an option', async () => {
  const graph = await graphOf(FILMS);
  await dataOf(graph, TWO);
  expect(await dataOf(graph, 'query ($as: String) { film(slug: $as) { slug } }', { as: 'b' })).toEqual({
    film: { slug: 'b' },
  });
});

test.for(['films', 'allFilms'])('%s, as other tools name a list, is answered with our name', async (name) => {
  expect(await errorOf(await graphOf(FILMS), `{ ${name} { slug } }`)).toEqual({
    code: 'GRAPHQL_VALIDATION_FAILED',
    message: `Cannot query field "${name}" on type "Query". Did you mean "filmList"?`,
  });
});
