import { distance } from 'fastest-levenshtein';
import type { Problem } from './errors.js';
import { stringifyExact } from './values/exact-json.js';

const LONGEST_QUOTE = 80;

/** A user's value as a message shows it: JSON, so that control characters stay inert, and cut when long. */
export function show(value: unknown): string {
  const text = value === undefined ? 'nothing' : stringifyExact(value);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE).toWellFormed()}…` : text;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** The candidate that `name` is most likely a misspelling of, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  const letters = (word: string): string => [...word].sort().join('');
  let best: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    if (Math.abs(known.length - typed.length) > 2) continue;
    const edits = distance(typed, known);
    const allowed = Math.max(known.length, typed.length) > 5 || letters(typed) === letters(known) ? 2 : 1;
    if (edits <= allowed && edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const match = nearest(name, candidates);
  return match === undefined ? '' : ` Did you mean ${match}?`;
}

export function describeProblem({ file, line, column, message }: Problem): string {
  const place = [file, line, typeof column === 'number' ? column : undefined].filter((part) => part !== undefined);
  const header = typeof column === 'string' ? ` column ${show(column)}:` : '';
  return place.length > 0 ? `${place.join(':')}:${header} ${message}` : message;
}

/** A heading, the first problems one to a line, and how many more there are. */
export function listProblems(heading: string, first: readonly Problem[], total: number): string {
  const rest = total > first.length ? [`  … and ${(total - first.length).toLocaleString('en-US')} more`] : [];
  return [heading, ...first.map((problem) => `  ${describeProblem(problem)}`), ...rest].join('\n');
}

/** The same for the first problems of `rows` refused rows, of which one may have several. */
export function listRefusedRows(heading: string, first: readonly Problem[], rows: number): string {
  const listed = new Set(first.map(({ file, line }) => `${file}:${line}`)).size;
  return listProblems(heading, first, first.length + rows - listed);
}

/** Orders names by code unit, which does not depend on the machine's locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
