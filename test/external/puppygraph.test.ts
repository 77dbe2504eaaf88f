import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { validateSchema } from 'graphql';
import { expect, test } from 'vitest';
import { edgeway } from '../support/commands.js';
import { graphOf, scratch } from '../support/graphs.js';

const ROOT = fileURLToPath(new URL('../../../shared/data/puppygraph', import.meta.url));
const ONLY = 'mappings-only';
/** Its edges point at nodes that are missing. Those of the other cases have an empty end. */
const INVALID = 'many-to-one';

const read = (...path) => JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));
const sum = (counts) => Object.values(counts).reduce((total, count) => total + count, 0);

test.for(readdirSync(ROOT).filter((name) => name !== ONLY))(
  '%s gives its counts, and a second sync changes nothing',
  async (name) => {
    const { nodes, edges, danglingEdges } = read(name, 'counts.json');
    const store = scratch();
    const run = (...args) => edgeway([...args, '--db', store]);
    const sync = ['sync', join(ROOT, name, 'schema.json'), '--tables', join(ROOT, name)];
    if (name === INVALID) {
      expect(await run(...sync)).toMatchObject({ status: 1, stderr: expect.stringContaining('Nothing was stored') });
      sync.push('--skip-invalid');
    }
    const { status, stderr } = await run(...sync);
    expect(status).toBe(0);
    expect(JSON.parse((await run('stats', '--json')).stdout)).toEqual({ nodes, edges });
    const left = Array.from(stderr.matchAll(/^(?:Left out )?(\d+) (?:invalid rows?:|rows? gave no )/gm), ([, rows]) =>
      Number(rows),
    );
    expect(sum(left)).toBe(sum(danglingEdges));

    const before = await run('export');
    const [allNodes, allEdges] = [nodes, edges].map((counts) => sum(counts).toLocaleString('en-US'));
    expect((await run(...sync)).stderr).toContain(`Nodes: ${allNodes} unchanged. Edges: ${allEdges} unchanged.`);
    expect(await run('export')).toEqual(before);
  },
);

test.for(readdirSync(join(ROOT, ONLY)))('%s derives a schema with a type for each label', async (name) => {
  const mapping = read(ONLY, name);
  const { vertices = mapping.node, edges = mapping.edge } = mapping.graph ?? mapping;
  const labels = (elements = []) => [...new Set(elements.map(({ label }) => label))].sort();
  const { status, stdout } = await edgeway(['sync', join(ROOT, ONLY, name), '--dry-run']);
  expect(status).toBe(0);
  const graph = await graphOf(stdout);
  expect(Object.keys(graph.stats().nodes).sort()).toEqual(labels(vertices));
  expect(Object.keys(graph.stats().edges).sort()).toEqual(labels(edges));
  expect(validateSchema(graph.graphqlSchema())).toEqual([]);
});
