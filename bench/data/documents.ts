import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../harness/directories.js';
import { writeCsv } from './dataset.js';
import { seeded } from './social.js';

const DIMENSIONS = 384;
/** Each lot is this share of the points, whatever their clusters. */
export const LOTS = 100;

const SCHEMA = `node Point { k: I32 @key  lot: I32 @index  v: Vector(${DIMENSIONS}) @index }
node Article { k: I32 @key  title: String @search  body: String @search }
`;

const SEED = 20_250_301;
const POINTS_PER_CLUSTER = 500;
const VOCABULARY = 50_000;
const SYLLABLES = [...'bdfgklmnprstvz'].flatMap((consonant) => [...'aeiou'].map((vowel) => consonant + vowel));
const PRIME = 7919;

export interface Article {
  readonly k: number;
  readonly title: string;
  readonly body: string;
}

export interface Documents {
  readonly count: number;
  /** Holds schema.pg, points.csv and articles.csv. */
  readonly directory: string;
  /** Drawn as the points are, and none of them. */
  queryVectors(count: number): number[][];
  articles(): Article[];
}

/** The word of a rank, from 0 for the commonest. Words that start alike are of unrelated ranks. */
export function wordOf(rank: number): string {
  const { length } = SYLLABLES;
  const code = (rank * PRIME) % length ** 3;
  return [1, length, length ** 2].map((place) => SYLLABLES[Math.floor(code / place) % length]).join('');
}

function gaussian(random: () => number): number[] {
  const one = (): number => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  return Array.from({ length: DIMENSIONS }, one);
}

/** A point is a centre plus noise of the same size in every dimension, so two of one cluster have a cosine near 0.5. */
function pointSource(count: number, seed: number): () => number[] {
  const [placing, random] = [seeded(SEED), seeded(seed)];
  const centres = Array.from({ length: Math.ceil(count / POINTS_PER_CLUSTER) }, () => gaussian(placing));
  return () => {
    const centre = centres[Math.floor(random() * centres.length)] ?? [];
    return gaussian(random).map((noise, at) => Math.round((noise + (centre[at] ?? 0)) * 100) / 100);
  };
}

/** Words follow Zipf's law. */
function articlesOf(count: number): Article[] {
  const random = seeded(SEED);
  const words = Array.from({ length: VOCABULARY }, (_, rank) => wordOf(rank));
  const text = (least: number, most: number): string =>
    Array.from(
      { length: least + Math.floor(random() * (most - least + 1)) },
      () => words[Math.floor(VOCABULARY ** random()) - 1],
    ).join(' ');
  return Array.from({ length: count }, (_, k) => ({ k, title: text(3, 9), body: text(20, 80) }));
}

export async function documents(scale: number): Promise<Documents> {
  const count = Math.max(2000, Math.round(100_000 * scale));
  const directory = await cached(`documents-${count}`, [readFileSync(new URL(import.meta.url))], (draft) => {
    const [point, articles] = [pointSource(count, 123_456_789), articlesOf(count)];
    writeFileSync(join(draft, 'schema.pg'), SCHEMA);
    writeCsv(join(draft, 'points.csv'), 'k,lot,v', count, (k) => `${k},${k % LOTS},"[${point()}]"`);
    writeCsv(
      join(draft, 'articles.csv'),
      'k,title,body',
      count,
      (k) => `${k},${articles[k]?.title},${articles[k]?.body}`,
    );
  });
  return {
    count,
    directory,
    queryVectors: (length) => Array.from({ length }, pointSource(count, 987_654_321)),
    articles: () => articlesOf(count),
  };
}
