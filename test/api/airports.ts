import { dataOf, graphOf } from '../support/graphs.js';

export const AIRPORTS = `
  node Airport { code: String @key  city: String?  country: String @index  elev: I32? }
  edge Route: Airport -> Airport { dist: I32? }`;

export const write = (graph, fields) => dataOf(graph, `mutation { ${fields} }`);

/** The value of a query's one root field. */
export async function read(executor, field) {
  return (await dataOf(executor, `{ value: ${field} }`)).value;
}

/** The leaves of a value in order, as words, so that an expected list fits on a line. */
export function words(value) {
  if (value === null || typeof value !== 'object') return String(value);
  return Object.values(value).map(words).join(' ');
}

export const readWords = async (executor, field) => words(await read(executor, field));

export const route = (from, to, dist = null) =>
  `{from: {code: "${from}"}, to: {code: "${to}"}, input: {dist: ${dist}}}`;

/**
 * Created in the order FRA AUS MUC DFW SYD, and linked in the order of the routes below. SYD has no route.
 *
 *     AUS -50-> FRA -3-> MUC -(null)-> AUS        AUS -2-> DFW -40-> FRA        AUS -4-> DFW
 */
export async function airports() {
  const graph = await graphOf(AIRPORTS);
  const routes = [
    ['AUS', 'FRA', 50],
    ['AUS', 'DFW', 2],
    ['AUS', 'DFW', 4],
    ['DFW', 'FRA', 40],
    ['FRA', 'MUC', 3],
    ['MUC', 'AUS'],
  ];
  await write(
    graph,
    `createAirportMany(input: [
      {code: "FRA", city: "Frankfurt", country: "DE", elev: 100}
      {code: "AUS", city: "Austin", country: "US", elev: 500}
      {code: "MUC", city: "München", country: "DE", elev: 1500}
      {code: "DFW", city: "Dallas", country: "US", elev: 500}
      {code: "SYD", country: "AU"}
    ]) { code }
    linkRouteMany(input: [${routes.map((ends) => route(...ends))}])`,
  );
  return graph;
}

export async function graphWith(schema, fields) {
  const graph = await graphOf(schema);
  await write(graph, fields);
  return graph;
}

export const badInput = (message) => ({ code: 'BAD_USER_INPUT', message });
