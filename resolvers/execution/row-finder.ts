/** Remembers which row each parent has, while one column is settled. */
export interface RowFinder {
  get(parent: unknown): number | undefined;
  set(parent: unknown, ref: number): void;
}

const LAST_ROUND = 0x7fffffff;

/** For each node: the round in which it was last entered, and its row then. */
let table = new Int32Array(2048);
let round = 0;

const byNode: RowFinder = {
  get(parent) {
    const at = (parent as number) * 2;
    return at < table.length && table[at] === round ? table[at + 1] : undefined;
  },
  set(parent, ref) {
    const at = (parent as number) * 2;
    if (at >= table.length) {
      const larger = new Int32Array(at * 2);
      larger.set(table);
      table = larger;
    }
    table[at] = round;
    table[at + 1] = ref;
  },
};

/** A finder for nodes, with no hashing and no allocation. There is one table, so it is good until the next call. */
export function nodeRowFinder(): RowFinder {
  if (round === LAST_ROUND) {
    table.fill(0);
    round = 0;
  }
  round++;
  return byNode;
}
