const LAST_ROUND = 0xff;
const MOST_SPARE = 4;

const spare: Marks[] = [];

function grown<T extends Uint8Array | Uint32Array>(array: T, larger: T): T {
  larger.set(array);
  return larger;
}

/** The nodes that one search has found. It is emptied by starting a new round, so a search allocates nothing. */
export class Marks {
  /** Its first `size` places, in the order of finding. It may be another array after each addition. */
  found = new Uint32Array(1024);
  size = 0;
  private rounds = new Uint8Array(1024);
  private round = 0;

  /** Give it back with `release`. */
  static take(): Marks {
    const marks = spare.pop() ?? new Marks();
    if (marks.round === LAST_ROUND) {
      marks.rounds.fill(0);
      marks.round = 0;
    }
    marks.round++;
    marks.size = 0;
    return marks;
  }

  /** Returns whether the node is new. */
  add(node: number): boolean {
    if (node >= this.rounds.length) this.rounds = grown(this.rounds, new Uint8Array(Math.min(2 ** 32, node * 2)));
    if (this.rounds[node] === this.round) return false;
    if (this.size === this.found.length) this.found = grown(this.found, new Uint32Array(this.size * 2));
    this.rounds[node] = this.round;
    this.found[this.size++] = node;
    return true;
  }

  /** The same for every second word from `start` to `end`. */
  addEach(words: Uint32Array, start: number, end: number): void {
    if (this.size + end > this.found.length) this.found = grown(this.found, new Uint32Array((this.size + end) * 2));
    const { round, found } = this;
    let { rounds, size } = this;
    for (let at = start; at < end; at += 2) {
      const node = words[at] as number;
      if (node >= rounds.length) {
        rounds = grown(rounds, new Uint8Array(Math.min(2 ** 32, node * 2)));
        this.rounds = rounds;
      }
      // With no branch on whether the node is new, which cannot be predicted.
      found[size] = node;
      size += Number(rounds[node] !== round);
      rounds[node] = round;
    }
    this.size = size;
  }

  release(): void {
    if (spare.length < MOST_SPARE) spare.push(this);
  }
}
