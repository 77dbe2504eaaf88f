import { join } from 'node:path';
import { openGraph } from '../../gateway/index.js';
import { fileOf, scratch } from '../support/graphs.js';

export const SCHEMA = `# Where we go.
node City { name: String @key  size: I32? }
edge Road: City -> City
`;

/** The `--db` arguments for a store that does not exist yet. */
export const newStore = () => ['--db', join(scratch(), 'store')];

/** The `--db` arguments for a store with the one city Ely. */
export async function cityStore() {
  const flags = newStore();
  const graph = await openGraph(flags[1], { schema: SCHEMA });
  await graph.load([fileOf('cities.csv', 'name,size\nEly,1')]);
  await graph.close();
  return flags;
}

/** Looks into a store without the cost of another process. */
export async function inspect([, directory], look) {
  const graph = await openGraph(directory, { readOnly: true });
  try {
    return await look(graph);
  } finally {
    await graph.close();
  }
}
