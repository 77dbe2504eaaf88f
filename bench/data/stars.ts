import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../harness/directories.js';
import { type Dataset, writeCsv } from './dataset.js';

export interface Star {
  readonly centre: number;
  /** The centre has an edge to each key below this. */
  readonly degree: number;
}

export interface Stars extends Dataset {
  readonly large: Star;
  readonly small: Star;
}

export async function stars(scale: number): Promise<Stars> {
  const degree = Math.max(100, Math.round(1_000_000 * scale));
  const large = { centre: degree, degree };
  const small = { centre: degree + 1, degree: 10 };
  const name = `stars-${degree}`;
  const directory = await cached(name, [readFileSync(new URL(import.meta.url))], (draft) => {
    writeFileSync(join(draft, 'schema.pg'), 'node Item { key: I32 @key }\nedge Holds: Item -> Item\n');
    writeCsv(join(draft, 'nodes.csv'), 'key', degree + 2, String);
    writeCsv(join(draft, 'edges.csv'), 'src,dst', degree + small.degree, (index) =>
      index < degree ? `${large.centre},${index}` : `${small.centre},${index - degree}`,
    );
  });
  return {
    name,
    schema: join(directory, 'schema.pg'),
    nodes: join(directory, 'nodes.csv'),
    edges: join(directory, 'edges.csv'),
    version: directory,
    nodeType: 'Item',
    edgeType: 'Holds',
    large,
    small,
  };
}
