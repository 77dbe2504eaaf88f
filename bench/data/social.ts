import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../harness/directories.js';
import { type Dataset, writeCsv } from './dataset.js';

const SCHEMA = `node Person {
  pid: I32 @key
  name: String
  city: String
  age: I32
  score: I32
  @index(city, score)
}
edge Follows: Person -> Person { since: I32 }
`;

const SEED = 20_240_229;
const CITY_COUNT = 100;
const PRIME = 15_485_863;

export const CITIES = Array.from({ length: 16 }, (_, index) => `City ${index}`);

export interface Social extends Dataset {
  readonly nodeCount: number;
  readonly edgeCount: number;
  /** Keys of people who follow some 15 to 50 others, at every scale. */
  starts(count: number): number[];
}

/** Marsaglia's xorshift, within 0..1. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Degrees follow power laws: at scale 1 the top person follows about 4,500 and has about 34,000 followers. */
export async function social(scale: number): Promise<Social> {
  const nodeCount = Math.max(100, Math.round(200_000 * scale));
  const edgeCount = nodeCount * 10;
  // Scatters the popular people among the keys.
  const ranked = (fraction: number): number => (Math.floor(fraction * nodeCount) * PRIME) % nodeCount;
  const name = `social-${nodeCount}`;
  const directory = await cached(name, [readFileSync(new URL(import.meta.url))], (draft) => {
    const random = seeded(SEED);
    const below = (bound: number): number => Math.floor(random() * bound);
    writeFileSync(join(draft, 'schema.pg'), SCHEMA);
    writeCsv(join(draft, 'nodes.csv'), 'pid,name,city,age,score', nodeCount, (pid) => {
      // No two scores are equal, so that every database sorts them alike.
      const score = Math.imul(pid, 0x9e3779b1) & 0x7fffffff;
      return `${pid},Person ${pid},City ${below(CITY_COUNT)},${18 + below(70)},${score}`;
    });
    writeCsv(join(draft, 'edges.csv'), 'src,dst,since', edgeCount, () => {
      const [from, to] = [ranked(random() ** 2), ranked(random() ** 3)];
      return `${from},${to === from ? (to + 1) % nodeCount : to},${2000 + below(25)}`;
    });
  });
  return {
    name,
    schema: join(directory, 'schema.pg'),
    nodes: join(directory, 'nodes.csv'),
    edges: join(directory, 'edges.csv'),
    version: directory,
    nodeType: 'Person',
    edgeType: 'Follows',
    nodeCount,
    edgeCount,
    starts: (count) => Array.from({ length: count }, (_, index) => ranked(0.01 + (0.1 * index) / count)),
  };
}
