import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The manual's pages, as paths from the root. */
export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const FENCE = /^```(\w*)(?: (\S+))?\n(.*?)^```$(?:\s*^```(?:json|text)\n(.*?)^```$)?/gms;

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

export const proseOf = (page) => textOf(page).replace(FENCE, '');

/** A page's fenced blocks, each with the `json` or `text` block right after it as its result. */
export function blocksOf(page) {
  const text = textOf(page);
  return [...text.matchAll(FENCE)].map(({ 1: language, 2: file, 3: code, 4: result, index }) => {
    const line = text.slice(0, index).split('\n').length;
    return { language, file, code, result, place: `${page}:${line}` };
  });
}
