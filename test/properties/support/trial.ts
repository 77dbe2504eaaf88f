import { expect, onTestFinished } from 'vitest';
import { openGraph } from '../../../gateway/index.js';
import { scratch } from '../../support/graphs.js';
import { difference } from './expectations.js';
import { NaiveGraph } from './naive-graph.js';
import { selectProperties } from './operation-text.js';
import { randomOf } from './random.js';
import { camel, randomSchema, schemaText } from './random-schema.js';

/** A query for every node with every edge, seen from both ends. */
function wholeGraphQuery(schema) {
  const lists = schema.nodes.map(({ name, properties, fields }) => {
    const connections = fields.map((field) => {
      const edge = `_id _createdAt from { _id } to { _id } ${selectProperties(field.edge.properties)}`;
      return `${field.name}Connection { edges { node { _id } edge { ${edge} } } }`;
    });
    return `${camel(name)}List { _id _createdAt _version ${selectProperties(properties)} ${connections.join(' ')} }`;
  });
  return `{ ${lists.join(' ')} }`;
}

/** Takes from the real graph what only it can know: random ids and times of creation, each the first time it is seen. */
function adopt(naive, data) {
  for (const type of naive.schema.nodes) {
    for (const [index, node] of naive.nodesOf(type).entries()) {
      const real = data?.[`${camel(type.name)}List`][index];
      node.id ??= real?._id;
      node.createdAt ??= real?._createdAt;
      for (const field of type.fields) {
        for (const [position, { edge }] of naive.hops(node, field).entries()) {
          const realEdge = real?.[`${field.name}Connection`].edges[position]?.edge;
          edge.ids[field.half] ??= realEdge?._id;
          edge.createdAt ??= realEdge?._createdAt;
        }
      }
    }
  }
}

/** One seed's random schema, on a real graph and on a naive one. */
export async function trialOf(seed, schemaOptions?) {
  const random = randomOf(seed);
  const schema = randomSchema(random, schemaOptions);
  const naive = new NaiveGraph(schema);
  const directory = scratch();
  let indexed = seed % 2 === 1;

  const trial = {
    random,
    schema,
    naive,
    graph: await openGraph(directory),

    fail(problem, operation = 'none') {
      const text = schemaText(schema, { indexed });
      throw new Error(`${problem}\n\nPROPERTY_SEED=${seed}\n\nOperation: ${operation}\n\n${text}\n`);
    },

    expectSame(actual, expected, operation) {
      const found = difference(actual, expected);
      if (found) trial.fail(`The answers differ ${found}`, operation);
    },

    /** Runs an operation on both graphs, demands the same outcome, and returns the real response. */
    async agree(operation) {
      const response = await trial.graph.execute(operation).catch((error) => trial.fail(error.stack, operation));
      const { data, codes } = naive.execute(operation);
      if (!codes) trial.expectSame(response, { data }, operation);
      else if (response.data !== null || !codes.includes(response.errors[0].extensions?.code)) {
        trial.fail(`Expected ${codes.join(' or ')}, got ${JSON.stringify(response).slice(0, 1500)}`, operation);
      }
      return response;
    },

    /** Demands that both graphs hold the same. Until this is called, the naive one lacks the ids of what is new. */
    async agreeOnWholeGraph(lastOperation) {
      const query = wholeGraphQuery(schema);
      const response = await trial.graph.execute(query);
      adopt(naive, response.data);
      trial.expectSame(response, naive.execute(query), lastOperation);
      expect(trial.graph.stats(), `PROPERTY_SEED=${seed} ${lastOperation}`).toEqual(naive.stats());
    },

    async reopen() {
      await trial.graph.close();
      trial.graph = await openGraph(directory);
    },

    /** Builds every `@index` if there is none, and drops them otherwise. Odd seeds start with them. */
    async toggleIndexes() {
      indexed = !indexed;
      await applySchema();
    },
  };
  const applySchema = () =>
    trial.graph.applySchema(schemaText(schema, { indexed })).catch((error) => trial.fail(error.stack));
  onTestFinished(() => trial.graph.close());
  await applySchema();
  return trial;
}
