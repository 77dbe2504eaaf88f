import { describe, expect, it } from 'vitest';
import { uid } from '../../gateway/index.js';
import { errorOf, graphOf } from '../support/graphs.js';
import { airports, badInput, read, readWords, route, words, write } from './airports.js';

const CODE = '{ ... on Airport { code } }';
const ref = (code) => `{type: Airport, key: "${code}"}`;

describe('depth', () => {
  it.each([
    ['depth: {max: 1}', 'FRA DFW'],
    ['depth: {max: 9}', 'FRA DFW MUC'],
    ['depth: {min: 0, max: 1}', 'AUS FRA DFW'],
    ['depth: {min: 2, max: 2}', 'MUC'],
    ['depth: {min: 3}', ''],
    ['depth: {max: 2}, where: {code: {ne: "FRA"}}', 'DFW MUC'],
    ['depth: {max: 2}, edgeWhere: {dist: {lt: 50}}', 'DFW FRA'],
  ])('from AUS with %s gives %j, and the count agrees', async (args, codes) => {
    const found = await read(await airports(), `airport(code: "AUS") { route(${args}) { code } routeCount(${args}) }`);
    expect([words(found.route), found.routeCount]).toEqual([codes, found.route.length]);
  });

  it('walks backwards, and sorts and cuts its result', async () => {
    const graph = await airports();
    expect(await readWords(graph, 'airport(code: "AUS") { routeIncoming(depth: {max: 9}) { code } }')).toBe(
      'MUC FRA DFW',
    );
    expect(
      await readWords(
        graph,
        'airport(code: "AUS") { route(depth: {max: 9}, orderBy: [{elev: DESC}], first: 2) { code } }',
      ),
    ).toBe('MUC DFW');
  });

  it('is not offered on an edge that cannot follow itself', async () => {
    const { e } = (await graphOf('node A {} node B {} edge E: A -> B')).graphqlSchema().getType('A').getFields();
    expect(e.args.map(({ name }) => name)).not.toContain('depth');
  });

  it.each([
    ['depth: {min: 3, max: 2}', 'depth needs a min of at most its max, got 3 and 2.'],
    [
      'depth: {max: 2}, edgeOrderBy: [{dist: ASC}]',
      'With depth a node is not reached by one edge, so edgeOrderBy cannot apply; use orderBy.',
    ],
  ])('refuses %s', async (args, message) => {
    expect(await errorOf(await airports(), `{ airport(code: "AUS") { route(${args}) { code } } }`)).toEqual(
      badInput(message),
    );
  });
});

describe('_traverse', () => {
  it.each([
    [`from: [${ref('AUS')}], steps: [{out: [Route]}]`, 'DFW FRA'],
    [`from: [${ref('AUS')}], steps: [{}, {}]`, 'FRA MUC'],
    [`from: [{_id: "${uid('Airport', 'FRA')}"}, ${ref('XXX')}], steps: [{in: [Route]}]`, 'AUS DFW'],
    [`from: [${ref('FRA')}], steps: [{out: [Route], in: [Route]}]`, 'AUS DFW MUC'],
    [`from: [${ref('AUS')}], steps: [{where: {Airport: {country: {eq: "US"}}}}, {}]`, 'FRA'],
    [`from: [${ref('DFW')}], steps: [{depth: {max: 2}}]`, 'FRA MUC'],
    [`from: [${ref('AUS')}], steps: [{edgeCreatedAt: {lt: "2000-01-01T00:00:00Z"}}]`, ''],
    [`from: [${ref('AUS')}], steps: [{edgeCreatedAt: {gt: "2000-01-01T00:00:00Z"}}]`, 'DFW FRA'],
    ['fromType: Airport, where: {Airport: {country: {eq: "DE"}}}, steps: [{}]', 'AUS MUC'],
    [`from: [${ref('AUS')}, ${ref('FRA')}], where: {Airport: {country: {eq: "DE"}}}, steps: []`, 'FRA'],
    ['from: [], steps: [{}]', ''],
  ])('with %s ends at the distinct nodes %j', async (args, codes) => {
    const { count, nodes } = await read(await airports(), `_traverse(${args}) { count nodes ${CODE} }`);
    expect([nodes.map(words).sort().join(' '), count]).toEqual([codes, nodes.length]);
  });

  it('gives a path for each edge, and cuts nodes and paths but not the count', async () => {
    const found = await read(
      await airports(),
      `_traverse(from: [${ref('AUS')}], steps: [{}, {}]) {
        count nodes(first: 1) { _id } one: paths(first: 1) { length } paths { length nodes ${CODE} } }`,
    );
    expect([found.count, found.nodes.length, found.one.length]).toEqual([2, 1, 1]);
    expect(found.paths.map(words)).toEqual(['2 AUS FRA MUC', '2 AUS DFW FRA', '2 AUS DFW FRA']);
  });

  it('gives one shortest path to each end across a step with depth', async () => {
    const { paths } = await read(
      await airports(),
      `_traverse(from: [${ref('AUS')}], steps: [{depth: {max: 3}}]) { paths { nodes ${CODE} } }`,
    );
    expect(paths.map(words)).toEqual(['AUS FRA', 'AUS DFW', 'AUS FRA MUC']);
  });

  it('shows an edge that was walked backwards with its own id and direction', async () => {
    const graph = await airports();
    const { linkRoute } = await write(graph, 'linkRoute(from: {code: "FRA"}, to: {code: "SYD"}) { _id }');
    const field = `_traverse(from: [${ref('SYD')}], steps: [{in: [Route]}]) { paths { edges { _id type from ${CODE} to ${CODE} } } }`;
    expect(await readWords(graph, field)).toBe(`${linkRoute._id} Route FRA SYD`);
  });
});

describe('_shortestPath', () => {
  const path = (from, to, args = '') =>
    `_shortestPath(from: ${ref(from)}, to: ${ref(to)}, ${args}) { length cost nodes ${CODE} }`;

  it.each([
    ['AUS', 'MUC', '', '2 2 AUS FRA MUC'],
    ['AUS', 'MUC', 'weight: "dist"', '3 45 AUS DFW FRA MUC'],
    ['AUS', 'MUC', 'weight: "dist", maxDepth: 2', '2 53 AUS FRA MUC'],
    ['AUS', 'MUC', 'maxDepth: 1', 'null'],
    ['AUS', 'MUC', 'in: [Route]', '1 1 AUS MUC'],
    ['AUS', 'MUC', 'weight: "dist", through: {Airport: {code: {eq: "FRA"}}}', '2 53 AUS FRA MUC'],
    ['AUS', 'MUC', 'through: {Airport: {country: {eq: "US"}}}', 'null'],
    ['MUC', 'AUS', 'weight: "dist"', 'null'],
    ['AUS', 'AUS', '', '0 0 AUS'],
    ['AUS', 'SYD', '', 'null'],
    ['AUS', 'XXX', '', 'null'],
  ])('from %s to %s with %j has the length, cost and nodes %s', async (from, to, args, expected) => {
    expect(await readWords(await airports(), path(from, to, args))).toBe(expected);
  });

  it('refuses a weight that is unknown or negative', async () => {
    const graph = await airports();
    await write(graph, `linkRouteMany(input: [${route('SYD', 'AUS', -1)}])`);
    expect(await errorOf(graph, `{ ${path('SYD', 'AUS', 'weight: "dits"')} }`)).toEqual(
      badInput('weight must name a numeric property of an edge, got "dits". Did you mean dist?'),
    );
    expect(await errorOf(graph, `{ ${path('SYD', 'AUS', 'weight: "dist"')} }`)).toEqual(
      badInput('The weight Route.dist must not be negative, got -1.'),
    );
  });
});
