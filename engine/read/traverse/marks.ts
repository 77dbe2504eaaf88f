const LAST_ROUND = 0xffff;
const MOST_SPARE = 4;

const spare: Marks[] = [];

/** A set of nodes for one search. It is emptied by starting a new round, so a search allocates nothing. */
export class Marks {
  private rounds = new Uint16Array(1024);
  private round = 0;

  /** Give it back with `release`. */
  static take(): Marks {
    const marks = spare.pop() ?? new Marks();
    if (marks.round === LAST_ROUND) {
      marks.rounds.fill(0);
      marks.round = 0;
    }
    marks.round++;
    return marks;
  }

  /** Returns whether the node is new. */
  add(node: number): boolean {
    if (node >= this.rounds.length) {
      const larger = new Uint16Array(Math.min(2 ** 32, node * 2));
      larger.set(this.rounds);
      this.rounds = larger;
    }
    if (this.rounds[node] === this.round) return false;
    this.rounds[node] = this.round;
    return true;
  }

  /** The same for every second word from `start` to `end`, putting the new ones in `found`. */
  addEach(words: Uint32Array, start: number, end: number, found: number[]): void {
    const { round } = this;
    let { rounds } = this;
    for (let at = start; at < end; at += 2) {
      const node = words[at] as number;
      if (node < rounds.length) {
        if (rounds[node] === round) continue;
        rounds[node] = round;
      } else if (this.add(node)) rounds = this.rounds;
      found.push(node);
    }
  }

  release(): void {
    if (spare.length < MOST_SPARE) spare.push(this);
  }
}
