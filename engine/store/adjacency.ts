import { invariant, type Side } from '../model/index.js';
import { type Key, key32, successor, type Table } from './tables.js';

/**
 * A list is the edges of one relation at one side of one node, in the order of linking, which is that of their
 * numbers. Its newest entries are in its head; older ones are in sealed chunks, keyed by their last edge.
 *
 *     node, relation, side             | entries in the whole list | entry … |
 *     node, relation, side, last edge  | entry … |
 *
 *     entry: | neighbour | edge |      all numbers are 4 bytes, in the machine's order like LMDB's own
 */
export type Links = ArrayLike<number>;

export const ENTRY = 2;
const TOTAL = 0;
const HEAD_ENTRIES = 1;

/** A full chunk stays inside one B-tree page. */
const CHUNK_ENTRIES = 240;
const MOST_PENDING_HEADS = 1_000_000;
const NO_EDGES = new Uint32Array(HEAD_ENTRIES);

export function listKey(node: number, relation: number, side: Side): Key {
  // biome-ignore format: a row for each part
  return String.fromCharCode(
    node >>> 24, (node >>> 16) & 0xff, (node >>> 8) & 0xff, node & 0xff,
    relation >>> 16, (relation >>> 8) & 0xff, relation & 0xff,
    side,
  );
}

const words = (bytes: Buffer): Uint32Array => new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);

const scratch = new Uint32Array(HEAD_ENTRIES + CHUNK_ENTRIES * ENTRY);

function transientBytes(numbers: readonly number[]): Uint8Array {
  for (let at = 0; at < numbers.length; at++) scratch[at] = numbers[at] as number;
  return new Uint8Array(scratch.buffer, 0, numbers.length * 4);
}

export class Adjacency {
  /** Heads that a write has changed. Many edges of one node then cost one `put`. */
  private readonly pending = new Map<Key, number[]>();

  constructor(private readonly table: Table) {}

  degree(list: Key): number {
    return this.head(list)[TOTAL] as number;
  }

  /** The first `limit` entries of a list. */
  read(list: Key, limit: number): Links {
    const head = this.head(list);
    const total = head[TOTAL] as number;
    const length = Math.min(total, limit) * ENTRY;
    if (head.length === HEAD_ENTRIES + total * ENTRY) return entriesOf(head, length);
    const links = new Uint32Array(length);
    let filled = 0;
    for (const block of this.blocks(list)) {
      const taken = Math.min(block.length, length - filled);
      if (taken === block.length) links.set(block, filled);
      else for (let at = 0; at < taken; at++) links[filled + at] = block[at] as number;
      filled += taken;
      if (filled === length) break;
    }
    return links;
  }

  /** A list block by block. Blocks wholly before `edge`, or after it when going backward, may be left out. */
  *blocks(list: Key, backward = false, edge?: number): Iterable<Links> {
    const head = this.head(list);
    const newest = entriesOf(head, head.length - HEAD_ENTRIES);
    if (backward) yield newest;
    if (newest.length < (head[TOTAL] as number) * ENTRY) {
      const holder = backward && edge !== undefined ? this.chunkHolding(list, edge) : undefined;
      const low = list + key32(backward ? 0 : (edge ?? 0));
      const span = { low, high: successor(holder?.[0] ?? list), reverse: backward };
      for (const [, chunk] of this.table.entries(span)) yield words(chunk);
    }
    if (!backward) yield newest;
  }

  /** The edges of a list that lead to `neighbor`. */
  edgesTo(list: Key, neighbor: number): number[] {
    const edges: number[] = [];
    const search = (block: Links, start: number): void => {
      for (let at = start; at < block.length; at += ENTRY)
        if (block[at] === neighbor) edges.push(block[at + 1] as number);
    };
    const head = this.head(list);
    if (head.length === HEAD_ENTRIES + (head[TOTAL] as number) * ENTRY) search(head, HEAD_ENTRIES);
    else for (const block of this.blocks(list)) search(block, 0);
    return edges;
  }

  /** `edge` is above every edge in the list. Returns the new degree. */
  add(list: Key, neighbor: number, edge: number): number {
    const head = this.pendingHead(list);
    if (head.length === HEAD_ENTRIES + CHUNK_ENTRIES * ENTRY) {
      const sealed = head.splice(HEAD_ENTRIES);
      this.table.put(list + key32(sealed.at(-1) as number), transientBytes(sealed));
    }
    head.push(neighbor, edge);
    head[TOTAL] = (head[TOTAL] as number) + 1;
    return head[TOTAL];
  }

  remove(list: Key, edge: number): void {
    const head = this.pendingHead(list);
    head[TOTAL] = (head[TOTAL] as number) - 1;
    if (removeEntry(head, HEAD_ENTRIES, edge)) return;
    const holder = this.chunkHolding(list, edge);
    const entries = holder ? Array.from(words(holder[1])) : [];
    invariant(holder && removeEntry(entries, 0, edge), 'an edge is in the lists of its ends');
    if (entries.length > 0) this.table.put(holder[0], transientBytes(entries));
    else this.table.remove(holder[0]);
  }

  flush(): void {
    for (const list of [...this.pending.keys()].sort()) {
      const head = this.pending.get(list) as number[];
      if (head[TOTAL] === 0) this.table.remove(list);
      else this.table.put(list, transientBytes(head));
    }
    this.pending.clear();
  }

  private head(list: Key): Uint32Array | number[] {
    const pending = this.pending.size > 0 ? this.pending.get(list) : undefined;
    if (pending) return pending;
    const stored = this.table.get(list);
    return stored ? words(stored) : NO_EDGES;
  }

  private pendingHead(list: Key): number[] {
    let head = this.pending.get(list);
    if (!head) {
      if (this.pending.size >= MOST_PENDING_HEADS) this.flush();
      head = Array.from(this.head(list));
      this.pending.set(list, head);
    }
    return head;
  }

  private chunkHolding(list: Key, edge: number): readonly [Key, Buffer] | undefined {
    const [first] = this.table.entries({ low: list + key32(edge), high: successor(list) });
    return first;
  }
}

function entriesOf(head: Uint32Array | number[], length: number): Links {
  const end = HEAD_ENTRIES + length;
  return Array.isArray(head) ? head.slice(HEAD_ENTRIES, end) : head.subarray(HEAD_ENTRIES, end);
}

function removeEntry(block: number[], start: number, edge: number): boolean {
  for (let at = start; at < block.length; at += ENTRY) {
    if (block[at + 1] !== edge) continue;
    block.splice(at, ENTRY);
    return true;
  }
  return false;
}
