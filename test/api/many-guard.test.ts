import { describe, expect, it } from 'vitest';
import { dataOf, errorOf } from '../support/graphs.js';
import { airports, badInput, readWords, write } from './airports.js';

describe.each([
  ['deleteAirportMany', ''],
  ['updateAirportMany', 'input: {elev: 0}'],
])('%s', (name, input) => {
  const refusal = (fault) => badInput(`${name} is refused because its ${fault}; give a condition, or all: true.`);
  const expectUntouched = async (graph) => expect(await readWords(graph, 'airportList { _version }')).toBe('1 1 1 1 1');

  it.each([
    ['all: false', 'where'],
    ['where: null', 'where'],
    ['where: {}', 'where'],
    ['where: {elev: {}}', 'where.elev'],
    ['where: {code: {eq: "AUS"}, city: {ignoreCase: true}}', 'where.city'],
    ['where: {_and: []}', 'where._and'],
    ['where: {_or: [{code: {eq: "AUS"}}, {}]}', 'where._or.1'],
    ['where: {_not: {_or: []}}', 'where._not._or'],
    ['where: {code: {notIn: []}}', 'where.code.notIn'],
    ['where: {_not: {code: {in: []}}}', 'where._not.code.in'],
    ['where: {route: {none: {code: {in: []}}}}', 'where.route.none.code.in'],
    ['where: {route: {some: {}}}', 'where.route.some'],
  ])('refuses %s', async (args, path) => {
    const graph = await airports();
    expect(await errorOf(graph, `mutation { ${name}(${args} ${input}) }`)).toEqual(refusal(`${path} is empty`));
    await expectUntouched(graph);
  });

  it.each(['{eq: $n}', '{gt: 0, eq: $n}'])('refuses %s when the variable is left out or null', async (filter) => {
    const graph = await airports();
    const operation = `mutation($n: Int) { ${name}(where: {elev: ${filter}} ${input}) }`;
    expect(await errorOf(graph, operation, {})).toEqual(refusal('where uses $n, which was left out'));
    expect(await errorOf(graph, operation, { n: null })).toEqual(
      badInput('The eq of Airport.elev is null, which is no condition; to find nulls use isNull, or leave it out.'),
    );
    await expectUntouched(graph);
    expect(await dataOf(graph, operation, { n: 500 })).toEqual({ [name]: 2 });
  });

  it('refuses an empty condition inside a variable', async () => {
    const operation = `mutation($where: AirportWhere) { ${name}(where: $where ${input}) }`;
    expect(await errorOf(await airports(), operation, { where: { elev: { eq: undefined } } })).toEqual(
      refusal('where.elev is empty'),
    );
  });

  it.each([
    ['all: true', 5],
    ['all: true, where: {country: {eq: "DE"}, elev: {}}', 2],
    ['where: {code: {in: []}}', 0],
  ])('with %s changes %i nodes', async (args, count) => {
    expect(await write(await airports(), `${name}(${args} ${input})`)).toEqual({ [name]: count });
  });
});
