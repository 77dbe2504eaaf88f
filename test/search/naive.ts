import { expect } from 'vitest';

const K1 = 1.2;
const B = 0.75;

/** For texts of lower-case words with single spaces between them. */
const wordLists = (value) => [value ?? []].flat().map((text) => text.split(' ').filter(Boolean));
const fits = (word, term) => (term.endsWith('*') ? word?.startsWith(term.slice(0, -1)) : word === term);

/** The BM25 score of each row that has a word of the query and all its phrases, worked out from the rows alone. */
export function naiveScores(rows, properties, query) {
  const terms = new Set(query.replaceAll('"', ' ').split(' ').filter(Boolean));
  const phrases = [...query.matchAll(/"([^"]+)"/g)].map(([, phrase]) => phrase.split(' '));
  const scores = new Map();
  for (const property of properties) {
    const texts = rows.map((row) => [row, wordLists(row[property]).flat()]).filter(([, words]) => words.length > 0);
    const mean = texts.reduce((sum, [, words]) => sum + words.length, 0) / texts.length;
    for (const term of terms) {
      const holders = texts.filter(([, words]) => words.some((word) => fits(word, term)));
      const rarity = Math.log(1 + (texts.length - holders.length + 0.5) / (holders.length + 0.5));
      for (const [row, words] of holders) {
        const count = words.filter((word) => fits(word, term)).length;
        const part = (rarity * count * (K1 + 1)) / (count + K1 * (1 - B + (B * words.length) / mean));
        scores.set(row, (scores.get(row) ?? 0) + part);
      }
    }
  }
  const says = (row, phrase) =>
    properties
      .flatMap((property) => wordLists(row[property]))
      .some((words) => words.some((_, start) => phrase.every((term, at) => fits(words[start + at], term))));
  return new Map([...scores].filter(([row]) => phrases.every((phrase) => says(row, phrase))));
}

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

export const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** Demands the best `first` of `scores`, which is by key. Rounding may order rows of one score either way. */
export function expectBest(hits, scores, first, message) {
  const best = [...scores.values()].sort((a, b) => b - a).slice(0, first);
  expect(new Set(hits.map(({ node }) => node.k)).size, message).toBe(best.length);
  const isRight = ({ score, node }, at) => [best[at], scores.get(node.k)].every((it) => Math.abs(score - it) < 1e-6);
  expect(
    hits.flatMap((hit, at) =>
      isRight(hit, at) ? [] : { ...hit, at, expected: scores.get(hit.node.k), best: best[at] },
    ),
    message,
  ).toEqual([]);
}
