import { describe, expect, it } from 'vitest';
import { uid } from '../../gateway/index.js';
import { errorOf } from '../support/graphs.js';
import { airports, badInput, graphWith, read, readWords, route, words, write } from './airports.js';

const ABSENT = '0'.repeat(32);
const ALL = 'code city country elev _version';

describe('nodes', () => {
  it.each([
    [`createAirport(input: {code: "LHR", country: "GB"}) { ${ALL} }`, 'LHR null GB null 1'],
    ['createAirportMany(input: [{code: "B", country: "x"}, {code: "A", country: "x"}]) { code }', 'B A'],
    ['createAirportMany(input: []) { code }', ''],
    [`updateAirport(code: "AUS", input: {elev: 1}) { ${ALL} }`, 'AUS Austin US 1 2'],
    [`updateAirport(_id: "${uid('Airport', 'AUS')}", input: {city: null}) { ${ALL} }`, 'AUS null US 500 2'],
    [`updateAirport(code: "AUS", input: {elev: 500}) { ${ALL} }`, 'AUS Austin US 500 1'],
    ['updateAirport(code: "AUS", input: {route: [{unlinkAll: true}]}) { routeCount _version }', '0 1'],
    [`upsertAirport(input: {code: "AUS", elev: null}) { ${ALL} routeCount }`, 'AUS Austin US null 2 3'],
    [
      'upsertAirportMany(input: [{code: "AUS"}, {code: "LHR", country: "GB"}]) { code country _version }',
      'AUS US 1 LHR GB 1',
    ],
    ['deleteAirport(code: "AUS")', uid('Airport', 'AUS')],
    ['deleteAirport(code: "XXX")', 'null'],
  ])('%s answers %j', async (field, expected) => {
    expect(words(await write(await airports(), field))).toBe(expected);
  });

  it('keep their id and creation time through an update', async () => {
    const graph = await airports();
    const before = await read(graph, 'airport(code: "AUS") { _id _createdAt }');
    expect(await write(graph, 'updateAirport(code: "AUS", input: {elev: 1}) { _id _createdAt }')).toEqual({
      updateAirport: before,
    });
  });

  it('take their edges with them, and start with none when created again', async () => {
    const graph = await airports();
    await write(graph, 'deleteAirport(code: "AUS") createAirport(input: {code: "AUS", country: "US"}) { code }');
    const counts = await read(graph, 'airportList { code routeCount routeIncomingCount }');
    expect(counts.map(words)).toEqual(['FRA 1 1', 'MUC 0 1', 'DFW 1 0', 'SYD 0 0', 'AUS 0 0']);
    expect(graph.stats()).toEqual({ nodes: { Airport: 5 }, edges: { Route: 2 } });
  });

  it('are updated and deleted by a filter, which counts the matches', async () => {
    const graph = await airports();
    const fields =
      'updateAirportMany(where: {elev: {gte: 500}}, input: {elev: 1500}) deleteAirportMany(where: {elev: {ne: 1500}})';
    expect(await write(graph, fields)).toEqual({ updateAirportMany: 3, deleteAirportMany: 2 });
    expect(await readWords(graph, 'airportList { code _version }')).toBe('AUS 2 MUC 1 DFW 2');
  });

  it.each([
    ['updateAirport(code: "AUS", input: {elev: 2}, ifVersion: <v>) { code }'],
    ['deleteAirport(code: "AUS", ifVersion: <v>)'],
  ])('%s needs the current version', async (field) => {
    const graph = await airports();
    await write(graph, 'updateAirport(code: "AUS", input: {elev: 1}) { code }');
    expect(await errorOf(graph, `mutation { ${field.replace('<v>', 1)} }`)).toEqual({
      code: 'COMMIT_ABORTED',
      message: 'Airport (code "AUS") is at version 2, not 1; read it again and retry.',
    });
    await write(graph, field.replace('<v>', 2));
    expect(await read(graph, 'airportList(where: {elev: {eq: 1}}) { code }')).toEqual([]);
  });

  it('are won by one of several writers with the same ifVersion', async () => {
    const graph = await airports();
    const responses = await Promise.all(
      [1, 2, 3].map((elev) =>
        graph.execute(`mutation { updateAirport(code: "AUS", input: {elev: ${elev}}, ifVersion: 1) { elev } }`),
      ),
    );
    expect(responses.map(({ errors }) => errors?.[0].extensions.code ?? 'won').sort()).toEqual([
      'COMMIT_ABORTED',
      'COMMIT_ABORTED',
      'won',
    ]);
  });
});

describe('edges', () => {
  const ENDS = 'from: {code: "AUS"}, to: {code: "DFW"}';

  it.each([
    [`linkRoute(${ENDS}, input: {dist: 9}) { dist from { routeCount } to { code } }`, '9 4 DFW', 7],
    [`linkRoute(${ENDS}, input: {dist: 9}, unique: true) { dist }`, '2', 6],
    [`linkRoute(from: {code: "DFW"}, to: {_id: "${uid('Airport', 'AUS')}"}, unique: true) { dist }`, 'null', 7],
    [`linkRouteMany(input: [{${ENDS}, unique: true}, ${route('SYD', 'SYD')}])`, '1', 7],
    [`unlinkRoute(${ENDS})`, '2', 4],
    ['unlinkRoute(from: {code: "DFW"}, to: {code: "AUS"})', '0', 6],
    [`deleteRouteEdge(_id: "${ABSENT}")`, 'null', 6],
  ])('%s answers %j and leaves %i', async (field, expected, count) => {
    const graph = await airports();
    expect([words(await write(graph, field)), graph.stats().edges.Route]).toEqual([expected, count]);
  });

  it('are updated and deleted one at a time by id, parallel or not', async () => {
    const graph = await airports();
    const { _id, _createdAt } = (await write(graph, `linkRoute(${ENDS}) { _id _createdAt }`)).linkRoute;
    const distances = () => readWords(graph, 'airport(code: "AUS") { routeConnection { edges { edge { dist } } } }');
    expect(await write(graph, `edge: updateRouteEdge(_id: "${_id}", input: {dist: 8}) { _id _createdAt }`)).toEqual({
      edge: { _id, _createdAt },
    });
    expect(await distances()).toBe('50 2 4 8');
    expect(await write(graph, `deleteRouteEdge(_id: "${_id}")`)).toEqual({ deleteRouteEdge: _id });
    expect(await distances()).toBe('50 2 4');
  });

  it('need their required properties', async () => {
    const graph = await graphWith('node A { k: I32 @key } edge E: A -> A { w: I32 }', 'createA(input: {k: 1}) { k }');
    expect(await errorOf(graph, 'mutation { updateA(k: 1, input: {e: [{link: {k: 1}}]}) { k } }')).toEqual(
      badInput('E.w is required, got nothing.'),
    );
  });
});

it.each([
  ['updateAirport(code: "XXX", input: {}) { code }', 'NOT_FOUND', 'There is no Airport with code "XXX".'],
  ['unlinkRoute(from: {code: "AUS"}, to: {code: "XXX"})', 'NOT_FOUND', 'There is no Airport with code "XXX".'],
  [
    `linkRoute(from: {_id: "${ABSENT}"}, to: {code: "AUS"}) { _id }`,
    'NOT_FOUND',
    `There is no Airport with _id ${ABSENT}.`,
  ],
  [`updateRouteEdge(_id: "${ABSENT}", input: {}) { _id }`, 'NOT_FOUND', `There is no Route with _id ${ABSENT}.`],
  [
    'updateAirport(code: "AUS", input: {country: null}) { code }',
    'BAD_USER_INPUT',
    'Airport.country is required, got null.',
  ],
  ['upsertAirport(input: {code: "LHR"}) { code }', 'BAD_USER_INPUT', 'Airport.country is required, got nothing.'],
  ['deleteAirport', 'BAD_USER_INPUT', 'Airport is named by either its key (code) or _id, got neither.'],
])('refuses %s', async (field, code, message) => {
  expect(await errorOf(await airports(), `mutation { ${field} }`)).toEqual({ code, message });
});

describe('nested writes', () => {
  const act = (actions) =>
    `updateAirport(code: "AUS", input: {route: [${actions}]}) { routeConnection { edges { node { code elev } edge { dist } } } }`;
  const [FRA, DFW] = ['FRA 100 50', 'DFW 500 2 DFW 500 4'];

  it.each([
    ['{link: {code: "SYD"}, edge: {dist: 9}}', `${FRA} ${DFW} SYD null 9`],
    ['{link: {code: "FRA"}, unique: true}', `${FRA} ${DFW}`],
    ['{create: {code: "LHR", country: "GB", elev: 1}}', `${FRA} ${DFW} LHR 1 null`],
    ['{upsert: {code: "FRA", elev: 1}, unique: true}', `FRA 1 50 ${DFW}`],
    ['{update: {ref: {code: "DFW"}, input: {elev: 1}}, edge: {dist: 9}}', `${FRA} DFW 1 9 DFW 1 9`],
    ['{unlink: {code: "DFW"}}', FRA],
    ['{unlinkAll: false}', `${FRA} ${DFW}`],
    ['{unlinkAll: true}, {link: {code: "SYD"}}', 'SYD null null'],
    ['{link: {code: "SYD"}}, {unlinkAll: true}', ''],
  ])('run %s in order', async (actions, expected) => {
    expect(words(await write(await airports(), act(actions)))).toBe(expected);
  });

  it('go to any depth, and along the way back', async () => {
    const input =
      '{code: "A", country: "x", routeIncoming: [{create: {code: "B", country: "x", route: [{link: {code: "SYD"}}]}}]}';
    const created = await write(
      await airports(),
      `createAirport(input: ${input}) { routeIncoming { code route(orderBy: [{code: ASC}]) { code } } }`,
    );
    expect(words(created)).toBe('B A SYD');
  });

  it.each([
    ['{}', 'BAD_USER_INPUT', 'Each action on Airport.route takes exactly one verb, such as link or create, got none.'],
    [
      '{link: {code: "SYD"}, unlinkAll: true}',
      'BAD_USER_INPUT',
      'Each action on Airport.route takes exactly one verb, such as link or create, got link and unlinkAll.',
    ],
    [
      '{unlink: {code: "DFW"}, edge: {dist: 2}}',
      'BAD_USER_INPUT',
      'unlink on Airport.route takes no edge; it removes the edges whatever their properties.',
    ],
    [
      '{update: {ref: {code: "SYD"}, input: {elev: 1}}}',
      'NOT_FOUND',
      'There is no Route between Airport (code "AUS") and Airport (code "SYD"), so update cannot follow it.',
    ],
    ['{create: {code: "SYD", country: "AU"}}', 'ALREADY_EXISTS', 'Airport with code "SYD" already exists.'],
  ])('refuse %s, and undo the actions before it', async (action, code, message) => {
    const graph = await airports();
    expect(await errorOf(graph, `mutation { ${act(`{unlink: {code: "FRA"}}, ${action}`)} }`)).toEqual({
      code,
      message,
    });
    expect(graph.stats().edges).toEqual({ Route: 6 });
  });
});
