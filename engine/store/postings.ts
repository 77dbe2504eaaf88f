import { type TextTerms, utf8Key } from '../model/index.js';
import { type Key, key24, key32, removeSpan, successor, type Table, trailingNumber, under } from './tables.js';

/**
 * A text index. The nodes that have a term are in chunks, in the order of their numbers. A chunk's key holds a
 * number that none of its nodes is above; that of a term's last chunk is the greatest there is.
 *
 *     index                      | nodes with any word | words in all |        doubles
 *     index, term, 0, bound      | entry … |
 *
 *     entry: | node | how often it has the term | its length in words |       4 bytes each, in the machine's order
 */
export const POSTING = 3;

/** A full chunk stays inside one B-tree page. */
const CHUNK = 160 * POSTING;
const LAST_BOUND = 0xffffffff;
const MOST_PENDING = 4_000_000;
const AFTER_TERM = 1 + 4;

export interface TextTotals {
  nodes: number;
  words: number;
}

interface PendingIndex {
  readonly totals: TextTotals;
  /** Entries in the order of the changes. A count of 0 takes a node out. */
  readonly terms: Map<string, number[]>;
}

const termKey = (index: number, term: string): Key => key24(index) + utf8Key(term);

function wordsOf(bytes: Uint8Array): Uint32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Uint32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
}

type Chunk = readonly [bound: number, entries: Uint32Array];

const NO_CHUNK: Chunk = [LAST_BOUND, new Uint32Array(0)];

/** The last change to each node, by node. */
function settled(changes: number[]): number[] {
  if (changes.every((word, at) => at % POSTING > 0 || at === 0 || word > (changes[at - POSTING] as number)))
    return changes;
  const places = new Map<number, number>();
  for (let at = 0; at < changes.length; at += POSTING) places.set(changes[at] as number, at);
  return [...places].sort(([a], [b]) => a - b).flatMap(([, at]) => changes.slice(at, at + POSTING));
}

export class Postings {
  private readonly pending = new Map<number, PendingIndex>();
  private pendingCount = 0;

  constructor(private readonly table: Table) {}

  totals(index: number): TextTotals {
    const bytes = this.table.get(key24(index));
    return { nodes: bytes?.readDoubleLE(0) ?? 0, words: bytes?.readDoubleLE(8) ?? 0 };
  }

  /** The entries of a term, or of every term that starts with it, chunk by chunk. */
  *chunks(index: number, term: string, isPrefix: boolean): Iterable<readonly [term: Key, entries: Uint32Array]> {
    const { low, high } = under(termKey(index, term) + (isPrefix ? '' : '\0'));
    for (const [key, chunk] of this.table.entries({ low: term === '' ? `${low}\0` : low, high })) {
      yield [key.slice(key24(index).length, -AFTER_TERM), wordsOf(chunk)];
    }
  }

  /** Reads do not see this until `flush`. */
  change(index: number, node: number, before: TextTerms, after: TextTerms): void {
    const pending = this.pending.get(index) ?? { totals: this.totals(index), terms: new Map() };
    this.pending.set(index, pending);
    const { totals, terms } = pending;
    totals.nodes += Math.sign(after.length) - Math.sign(before.length);
    totals.words += after.length - before.length;
    const note = (term: string, count: number): void => {
      if (!terms.get(term)?.push(node, count, after.length)) terms.set(term, [node, count, after.length]);
    };
    for (const term of before.counts.keys()) if (!after.counts.has(term)) note(term, 0);
    for (const [term, count] of after.counts)
      if (before.length !== after.length || before.counts.get(term) !== count) note(term, count);
    this.pendingCount += before.counts.size + after.counts.size;
    if (this.pendingCount > MOST_PENDING) this.flush();
  }

  drop(index: number): void {
    this.pending.delete(index);
    removeSpan(this.table, under(key24(index)));
  }

  flush(): void {
    for (const [index, { totals, terms }] of this.pending) {
      const isNew = !this.table.get(key24(index));
      for (const term of [...terms.keys()].sort())
        this.writeTerm(`${termKey(index, term)}\0`, settled(terms.get(term) as number[]), isNew);
      const bytes = Buffer.allocUnsafe(16);
      bytes.writeDoubleLE(totals.words, bytes.writeDoubleLE(totals.nodes));
      this.table.put(key24(index), bytes);
    }
    this.pending.clear();
    this.pendingCount = 0;
  }

  /** The chunk in which a node belongs, and its bound. Most often it is the last, which takes no cursor to find. */
  private chunkFor(prefix: Key, node: number): Chunk {
    const last = this.table.get(prefix + key32(LAST_BOUND));
    if (last && (wordsOf(last)[0] as number) <= node) return [LAST_BOUND, wordsOf(last)];
    const [found] = this.table.entries({ low: prefix + key32(node), high: successor(prefix) });
    return found ? [trailingNumber(found[0]), wordsOf(found[1])] : NO_CHUNK;
  }

  private writeTerm(prefix: Key, changes: readonly number[], isNew: boolean): void {
    for (let next = 0; next < changes.length; ) {
      const [bound, stored] = isNew ? NO_CHUNK : this.chunkFor(prefix, changes[next] as number);
      // A new node comes after all that are there, which are then copied at once.
      const kept = (stored.at(-POSTING) ?? 0) < (changes[next] as number) ? stored.length : 0;
      const merged: number[] = [];
      for (let at = kept; at < stored.length || (changes[next] ?? Number.POSITIVE_INFINITY) <= bound; ) {
        const [old, fresh] = [stored[at] ?? Number.POSITIVE_INFINITY, changes[next] ?? Number.POSITIVE_INFINITY];
        if (old < fresh) merged.push(old, stored[at + 1] as number, stored[at + 2] as number);
        else if (changes[next + 1] !== 0) merged.push(fresh, changes[next + 1] as number, changes[next + 2] as number);
        if (old <= fresh) at += POSTING;
        if (fresh <= old) next += POSTING;
      }
      const entries = wordsOf(Buffer.allocUnsafe((kept + merged.length) * 4));
      if (kept > 0) entries.set(stored);
      entries.set(merged, kept);
      if (entries.length === 0) this.table.remove(prefix + key32(bound));
      // Only the last chunk grows at its end, so only there is it best to leave full ones behind.
      const size =
        bound === LAST_BOUND
          ? CHUNK
          : Math.ceil(entries.length / Math.ceil(entries.length / CHUNK) / POSTING) * POSTING;
      for (let start = 0; start < entries.length; start += size) {
        const chunk = entries.subarray(start, start + size);
        const key = prefix + key32(start + size >= entries.length ? bound : (chunk.at(-POSTING) as number));
        this.table.put(key, new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
      }
    }
  }
}
