import { expect } from 'vitest';
import { dataOf, graphOf } from '../support/graphs.js';

/** The error of a call that must reject. */
export function rejectionOf(promise) {
  return promise.then(
    (value) => expect.fail(`Expected a refusal, got ${JSON.stringify(value)}.`),
    (error) => error,
  );
}

/** Each `»` in `marked` stands just before the place of the next message. */
export async function expectSchemaErrors(marked, ...messages) {
  const pieces = marked.split('»');
  const problems = messages.map((message, at) => {
    const lines = pieces
      .slice(0, at + 1)
      .join('')
      .split(/\r\n|\n/);
    return { file: 'schema', line: lines.length, column: [...lines.at(-1)].length + 1, message };
  });
  const error = await rejectionOf(graphOf(pieces.join('')));
  expect({ code: error.code, problems: error.problems }).toEqual({ code: 'SCHEMA_INVALID', problems });
}

/** What `_model` says of the types, which does not depend on how the text is laid out. */
export async function modelOf(graph) {
  const typed = 'name description properties { name type optional description graphqlName }';
  const { _model } = await dataOf(
    graph,
    `{ _model { nodeTypes { ${typed} key interfaces } interfaces { ${typed} }
                edgeTypes { ${typed} from to card reciprocal } } }`,
  );
  return _model;
}

/** A graph that holds what the mutation's root fields write. */
export async function filled(schema, fields) {
  const graph = await graphOf(schema);
  await dataOf(graph, `mutation { ${fields} }`);
  return graph;
}

const HEADINGS = {
  refused: () => ['SCHEMA_INVALID', 'The stored data cannot follow this schema.'],
  needsForce: () => ['SCHEMA_INVALID', 'This schema applies only with force.'],
  offended: (count) => [
    'CONSTRAINT_VIOLATED',
    `The stored data breaks this schema in ${count} place${count === 1 ? '' : 's'}.`,
  ],
};

/** The change is turned down alike in a dry run and for real, and leaves the store as it was. Force helps only one kind. */
export async function expectUnapplied(graph, schema, kind, ...lines) {
  const [code, heading] = HEADINGS[kind](lines.length);
  const message = [`${heading} Nothing was changed.`, ...lines].join('\n  ');
  const before = [graph.schemaText(), graph.stats()];
  for (const options of [{ dryRun: true }, {}, { force: kind !== 'needsForce' }]) {
    const error = await rejectionOf(graph.applySchema(schema, options));
    expect({ code: error.code, message: error.message }).toEqual({ code, message });
  }
  expect([graph.schemaText(), graph.stats()]).toEqual(before);
}
