const PAGE_BITS = 10;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

/** For each node: how many entries it has, and the place of its newest. */
const COUNT = 0;
const NEWEST = 1;
const PER_NODE = 2;

/** For each entry: the neighbour, the edge, and the place of the same node's entry before it. */
const PREVIOUS = 2;
const PER_ENTRY = 3;

/**
 * New entries for the lists of one relation and side, until they are written out. A load of millions of edges then
 * writes each list once, in the order of the keys, and holds twelve bytes an entry meanwhile.
 */
export class PendingLinks {
  private readonly pages: (Uint32Array | undefined)[] = [];
  private readonly touched: number[] = [];
  private entries = new Uint32Array(PER_ENTRY * 4);
  private length = 0;

  get size(): number {
    return this.length / PER_ENTRY;
  }

  count(node: number): number {
    return this.pages[node >>> PAGE_BITS]?.[(node & PAGE_MASK) * PER_NODE + COUNT] ?? 0;
  }

  add(node: number, neighbor: number, edge: number): void {
    let page = this.pages[node >>> PAGE_BITS];
    if (!page) {
      page = new Uint32Array((PAGE_MASK + 1) * PER_NODE);
      this.pages[node >>> PAGE_BITS] = page;
    }
    if (this.length === this.entries.length) {
      const larger = new Uint32Array(this.length * 2);
      larger.set(this.entries);
      this.entries = larger;
    }
    const { entries, length } = this;
    const at = (node & PAGE_MASK) * PER_NODE;
    if (page[at + COUNT] === 0) this.touched.push(node);
    entries[length] = neighbor;
    entries[length + 1] = edge;
    entries[length + PREVIOUS] = page[at + NEWEST] as number;
    page[at + NEWEST] = length;
    page[at + COUNT] = (page[at + COUNT] as number) + 1;
    this.length += PER_ENTRY;
  }

  /** The edges of a node that lead to `neighbor`, oldest first. */
  edgesTo(node: number, neighbor: number): number[] {
    const { entries } = this;
    const edges: number[] = [];
    for (let left = this.count(node), at = this.newest(node); left > 0; left--, at = entries[at + PREVIOUS] as number) {
      if (entries[at] === neighbor) edges.push(entries[at + 1] as number);
    }
    return edges.reverse();
  }

  /** Moves a node's entries, as neighbour and edge in turn and oldest first, to the places of `target` before `end`. */
  takeInto(node: number, target: Uint32Array, end: number): void {
    const { entries } = this;
    let to = end;
    for (let left = this.count(node), at = this.newest(node); left > 0; left--, at = entries[at + PREVIOUS] as number) {
      target[--to] = entries[at + 1] as number;
      target[--to] = entries[at] as number;
    }
    (this.pages[node >>> PAGE_BITS] as Uint32Array)[(node & PAGE_MASK) * PER_NODE + COUNT] = 0;
  }

  /** Those that have entries when they are reached, ascending. */
  *nodes(): Iterable<number> {
    for (const node of Uint32Array.from(this.touched).sort()) if (this.count(node) > 0) yield node;
  }

  private newest(node: number): number {
    return this.pages[node >>> PAGE_BITS]?.[(node & PAGE_MASK) * PER_NODE + NEWEST] ?? 0;
  }
}
