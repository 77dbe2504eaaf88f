import type { Table } from './tables.js';

/** The counters of a store at one commit, kept as doubles in this order. */
const FIELDS = [
  'commit',
  'schemaVersion',
  'schemaStamp',
  'nextNode',
  'nextEdge',
  'logStart',
  'logBytes',
  'readableFrom',
] as const;

/**
 * `schemaStamp` is random, since a version number comes round again after a change that was rolled back. `logStart`
 * is the oldest commit that the log still holds, and `readableFrom` the oldest whose records fit the present schema.
 */
export type State = Record<(typeof FIELDS)[number], number>;

const KEY = 'state';

export const FIRST_STATE: Readonly<State> = {
  commit: 0,
  schemaVersion: 0,
  schemaStamp: 0,
  nextNode: 1,
  nextEdge: 1,
  logStart: 1,
  logBytes: 0,
  readableFrom: 0,
};

export function readState(meta: Table): State {
  const bytes = meta.get(KEY);
  const state = { ...FIRST_STATE };
  if (bytes) for (const [place, field] of FIELDS.entries()) state[field] = bytes.readDoubleLE(place * 8);
  return state;
}

export function writeState(meta: Table, state: State): void {
  const bytes = Buffer.allocUnsafe(FIELDS.length * 8);
  for (const [place, field] of FIELDS.entries()) bytes.writeDoubleLE(state[field], place * 8);
  meta.put(KEY, bytes);
}
