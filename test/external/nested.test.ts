import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { lostValues, parseJson } from '../import/documents.js';
import { edgeway } from '../support/commands.js';
import { graphOf, scratch } from '../support/graphs.js';

const ROOT = fileURLToPath(new URL('../../../shared/data/nested', import.meta.url));

/** The list of each file's top nodes, and how many objects become nodes. */
const FILES = {
  'countries.json': ['countriesList', 1618],
  'mime-db.json': ['mimeDbList', 2601],
  'worldcup-2018.json': ['worldcup2018List', 298],
};

test.for(readdirSync(ROOT))('%s imports, and a query in its shape gives its values back', async (name) => {
  const [list, objects] = FILES[name];
  const [path, store] = [join(ROOT, name), scratch()];
  expect(await edgeway(['import', path, '--db', store])).toMatchObject({ status: 0 });
  const graph = await graphOf(undefined, {}, store);
  expect(Object.values(graph.stats().nodes).reduce((sum, count) => sum + count)).toBe(objects);
  expect(await lostValues(graph, list, parseJson(readFileSync(path, 'utf8')))).toEqual([]);
});
