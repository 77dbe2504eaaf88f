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

  release(): void {
    if (spare.length < MOST_SPARE) spare.push(this);
  }
}
