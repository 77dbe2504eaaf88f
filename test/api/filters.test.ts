import { describe, expect, it } from 'vitest';
import { uid } from '../../gateway/index.js';
import { dataOf, errorOf } from '../support/graphs.js';
import { airports, badInput, graphWith, readWords } from './airports.js';

/** The filter finds `expected`, and its negation finds exactly the others. */
async function expectSplit(graph, list, key, where, expected) {
  const all = (await readWords(graph, `${list} { ${key} }`)).split(' ');
  expect(await readWords(graph, `${list}(where: ${where}) { ${key} }`)).toBe(expected);
  const others = all.filter((word) => !expected.split(' ').includes(word)).join(' ');
  expect(await readWords(graph, `${list}(where: {_not: ${where}}) { ${key} }`)).toBe(others);
}

describe('a filter and its negation split the nodes', () => {
  it.each([
    ['{}', 'FRA AUS MUC DFW SYD'],
    ['{elev: {eq: 500}}', 'AUS DFW'],
    ['{elev: {ne: 500}}', 'FRA MUC SYD'],
    ['{elev: {in: [100, 1500]}}', 'FRA MUC'],
    ['{elev: {in: []}}', ''],
    ['{elev: {notIn: [100, 1500]}}', 'AUS DFW SYD'],
    ['{elev: {isNull: true}}', 'SYD'],
    ['{elev: {isNull: false}}', 'FRA AUS MUC DFW'],
    ['{elev: {lt: 500}}', 'FRA'],
    ['{elev: {lte: 500}}', 'FRA AUS DFW'],
    ['{elev: {gt: 500}}', 'MUC'],
    ['{elev: {gte: 500, lt: 1500}}', 'AUS DFW'],
    ['{city: {contains: "a"}}', 'FRA DFW'],
    ['{city: {contains: "."}}', ''],
    ['{city: {startsWith: "A"}}', 'AUS'],
    ['{city: {endsWith: "n"}}', 'AUS MUC'],
    ['{city: {matches: "l{2}|^F"}}', 'FRA DFW'],
    ['{city: {eq: "austin"}}', ''],
    ['{city: {eq: "MÜNCHEN", ignoreCase: true}}', 'MUC'],
    ['{city: {contains: "A", ignoreCase: true}}', 'FRA AUS DFW'],
    ['{city: {matches: "^d", ignoreCase: true}}', 'DFW'],
    ['{country: {in: ["de"], ignoreCase: true}}', 'FRA MUC'],
    ['{code: {startsWith: "s", ignoreCase: true}}', 'SYD'],
    ['{country: {eq: "DE"}, elev: {gt: 100}}', 'MUC'],
    ['{_and: [{country: {eq: "US"}}, {code: {gt: "B"}}]}', 'DFW'],
    ['{_or: [{country: {eq: "AU"}}, {elev: {lt: 200}}]}', 'FRA SYD'],
    ['{_or: []}', ''],
    [`{_id: {in: ["${uid('Airport', 'SYD')}", "${uid('Airport', 'FRA')}"]}}`, 'FRA SYD'],
    ['{route: {some: {country: {eq: "DE"}}}}', 'FRA AUS DFW'],
    ['{route: {all: {country: {eq: "DE"}}}}', 'FRA DFW SYD'],
    ['{route: {none: {}}}', 'SYD'],
    ['{route: {count: {eq: 3}}}', 'AUS'],
    ['{routeIncoming: {count: {lt: 2}}}', 'AUS MUC SYD'],
    ['{route: {edge: {dist: {isNull: true}}}}', 'MUC'],
    ['{route: {edge: {dist: {lt: 10}}, some: {country: {eq: "DE"}}}}', 'FRA'],
    ['{route: {edge: {dist: {gt: 10}}, all: {code: {eq: "FRA"}}}}', 'FRA AUS MUC DFW SYD'],
    ['{route: {edge: {dist: {lt: 10}}, count: {eq: 2}}}', 'AUS'],
    ['{route: {some: {route: {some: {code: {eq: "MUC"}}}}}}', 'AUS DFW'],
  ])('%s finds %j', async (where, codes) => {
    await expectSplit(await airports(), 'airportList', 'code', where, codes);
  });

  it.each([
    ['some', 'F1'],
    ['none', 'F2 F3'],
    ['all', 'F1 F3'],
  ])('%s goats are kept by %s, where F1 keeps a goat, F2 a hen and F3 nothing', async (quantifier, farms) => {
    const graph = await graphWith(
      'node Farm { name: String } node Animal { kind: String } edge Keeps: Farm -> Animal',
      `createFarmMany(input: [{name: "F1", keeps: [{create: {kind: "goat"}}]}, {name: "F2", keeps: [{create: {kind: "hen"}}]}, {name: "F3"}]) { name }`,
    );
    await expectSplit(graph, 'farmList', 'name', `{keeps: {${quantifier}: {kind: {eq: "goat"}}}}`, farms);
  });

  it.each([
    ['{tags: {has: "x"}}', '1'],
    ['{tags: {hasAny: ["x", "y"]}}', '1 2'],
    ['{tags: {hasAll: ["x", "y"]}}', '1'],
    ['{tags: {isEmpty: true}}', '3 4'],
    ['{map: {hasKey: "a"}}', '1'],
    ['{map: {hasKey: "constructor"}}', ''],
    ['{at: {within: {lat: 0, lon: 179.9, meters: 23000}}}', '1 2'],
    ['{at: {within: {lat: 0, lon: 179.9, meters: 22000}}}', '1'],
    ['{ok: {ne: true}}', '2 3 4'],
    ['{ratio: {eq: 0.1}}', '1'],
    ['{small: {lt: 1000}}', '1'],
    ['{day: {gte: "2025-01-01"}}', '2'],
  ])('%s finds %j among other kinds of value', async (where, keys) => {
    const graph = await graphWith(
      'node A { k: I32 tags: [String]? map: Map<String, I32>? at: GeoPoint? ok: Bool? ratio: F32? small: I8? day: Date? }',
      `createAMany(input: [
        {k: 1, tags: ["x", "y"], map: {a: 0}, at: {lat: 0, lon: 179.9}, ok: true, ratio: 0.1, small: 1, day: "2024-12-31"}
        {k: 2, tags: ["y"], map: {b: 1}, at: {lat: 0, lon: -179.9}, ok: false, day: "2025-01-01"}
        {k: 3, tags: []} {k: 4}]) { k }`,
    );
    await expectSplit(graph, 'aList', 'k', where, keys);
  });
});

it('takes an operator whose variable was left out as no condition', async () => {
  const query = 'query($n: Int) { airportList(where: {country: {eq: "DE"}, elev: {eq: $n}}) { code } }';
  const graph = await airports();
  expect((await dataOf(graph, query, {})).airportList).toEqual([{ code: 'FRA' }, { code: 'MUC' }]);
  expect((await dataOf(graph, query, { n: 100 })).airportList).toEqual([{ code: 'FRA' }]);
});

const NULL = 'is null, which is no condition; to find nulls use isNull, or leave it out.';
it.each([
  ['{elev: {eq: null}}', `The eq of Airport.elev ${NULL}`],
  ['{elev: null}', `The filter on Airport.elev ${NULL}`],
  ['{route: {some: null}}', `The some of Airport.route ${NULL}`],
  ['{code: {eq: "none"}, city: {matches: "["}}', 'The pattern "[" is not valid RE2: missing closing ]: `[`.'],
  ['{_id: {eq: "AUS"}}', 'The eq of Airport._id must be an id of 32 hex digits, got "AUS".'],
])('refuses the filter %s', async (where, message) => {
  expect(await errorOf(await airports(), `{ airportList(where: ${where}) { code } }`)).toEqual(badInput(message));
});
