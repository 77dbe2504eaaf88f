import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildClientSchema, getIntrospectionQuery, getNamedType, isLeafType, validateSchema } from 'graphql';
import { expect, test } from 'vitest';
import { edgeway } from '../support/commands.js';
import { dataOf, graphOf, scratch } from '../support/graphs.js';

const ROOT = fileURLToPath(new URL('../../../shared/data/omnigraph', import.meta.url));
const INVALID = 'personal-knowledge';
const NAMES = readdirSync(ROOT);
const LOADABLE = NAMES.filter((name) => name !== INVALID && existsSync(join(ROOT, name, 'data.jsonl')));

const read = (name, file) => readFileSync(join(ROOT, name, file), 'utf8');
const sum = (counts) => Object.values(counts).reduce((total, count) => total + count, 0);

/** Every scalar field of every node, edge counts included. */
function everything(graph) {
  const lists = Object.values(graph.graphqlSchema().getQueryType().getFields()).filter(({ name }) =>
    name.endsWith('List'),
  );
  const selections = lists.map(({ name, type }) => {
    const leaves = Object.values(getNamedType(type).getFields()).filter((field) =>
      isLeafType(getNamedType(field.type)),
    );
    return `${name} { ${leaves.map((field) => field.name).join(' ')} }`;
  });
  return dataOf(graph, `{ ${selections.join(' ')} }`);
}

test.each(NAMES)('%s applies, gives a valid GraphQL schema, and needs no step the second time', async (name) => {
  const graph = await graphOf(read(name, 'schema.pg'));
  expect(validateSchema(buildClientSchema(await dataOf(graph, getIntrospectionQuery())))).toEqual([]);
  expect(await graph.applySchema(read(name, 'schema.pg'))).toMatchObject({ applied: false, steps: [] });
});

test.each(LOADABLE)('%s gives its counts, and loading it again changes nothing', async (name) => {
  const [directory, file] = [scratch(), join(ROOT, name, 'data.jsonl')];
  const counts = JSON.parse(read(name, 'counts.json'));
  const graph = await graphOf(read(name, 'schema.pg'), {}, directory);
  await graph.load([file]);
  expect(JSON.parse((await edgeway(['stats', '--json', '--db', directory])).stdout)).toEqual(counts);
  const before = await everything(graph);
  for (const mode of ['upsert', 'merge', 'overwrite']) {
    const still = { created: 0, updated: 0, deleted: 0 };
    expect(await graph.load([file], { mode })).toMatchObject({
      nodes: { ...still, unchanged: sum(counts.nodes) },
      edges: still,
    });
  }
  expect(graph.stats()).toEqual(counts);
  expect(await everything(graph)).toEqual(before);
});

test(`${INVALID} is refused for the 14 nodes that lack an edge, and nothing is stored`, async () => {
  const file = join(ROOT, INVALID, 'data.jsonl');
  const graph = await graphOf(read(INVALID, 'schema.pg'));
  const problem = {
    file,
    line: expect.any(Number),
    message: expect.stringMatching(/^Artifact \(.+\) has 0 InConversation edges, against @card\(1\.\.1\)\.$/),
  };
  await expect(graph.load([file])).rejects.toMatchObject({
    code: 'CONSTRAINT_VIOLATED',
    problems: Array(14).fill(problem),
  });
  const { nodes, edges } = graph.stats();
  expect(sum(nodes) + sum(edges)).toBe(0);
});
