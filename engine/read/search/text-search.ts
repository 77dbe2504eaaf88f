import { runsOf, type TextIndex, textsOf } from '../../model/index.js';
import { POSTING } from '../../store/index.js';
import type { Predicate } from '../filters.js';
import type { View } from '../view.js';
import { BestHits, type Hit } from './ranking.js';
import { hasPhrase, type QueryTerm, type TextQuery } from './text-query.js';

/** BM25's usual constants: how soon repeats stop counting, and how much a long text is marked down. */
const K1 = 1.2;
const B = 0.75;

/** By node. They are shared, since a search runs without a pause, and are left as zeros. */
let scores = new Float64Array(0);
let counts = new Uint32Array(0);
let masks = new Uint32Array(0);

const MASK_BITS = 31;

/** A prefix is one term, which a node has as often as it has any word that starts so. */
function entriesOf(view: View, { id }: TextIndex, { text, isPrefix }: QueryTerm): ArrayLike<number>[] {
  const chunks: Uint32Array[] = [];
  for (const [, chunk] of view.graph.store.postings.chunks(id, text, isPrefix)) {
    view.budget.visit(chunk.length / POSTING);
    chunks.push(chunk);
  }
  if (!isPrefix) return chunks;
  const merged: number[] = [];
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += POSTING) {
      const node = chunk[at] as number;
      if (counts[node] === 0) merged.push(node, 0, chunk[at + 2] as number);
      counts[node] = (counts[node] as number) + (chunk[at + 1] as number);
    }
  }
  for (let at = 0; at < merged.length; at += POSTING) {
    merged[at + 1] = counts[merged[at] as number] as number;
    counts[merged[at] as number] = 0;
  }
  return [merged];
}

function phraseTest(view: View, indexes: readonly TextIndex[], { phrases }: TextQuery): Predicate {
  return (node) => {
    const { properties } = view.typeOf(node);
    const record = view.graph.record('node', node);
    const texts = indexes
      .flatMap(({ property }) => (properties.includes(property) ? textsOf(view.graph.property(record, property)) : []))
      .map((text) => runsOf(text).flat());
    return phrases.every((phrase) => {
      view.budget.visit(texts.reduce((sum, words) => sum + (words.length >>> 4), 1));
      return texts.some((words) => hasPhrase(words, phrase));
    });
  };
}

/** A node's score is the sum of the BM25 of each of its properties, which have statistics of their own. */
export function searchText(
  view: View,
  given: readonly TextIndex[],
  query: TextQuery,
  admits: Predicate,
  limit: number,
): Hit[] {
  const { store } = view.graph;
  const indexes = given.filter(({ property }) => view.allows(property));
  if (scores.length < store.state.nextNode) {
    const size = Math.ceil(store.state.nextNode * 1.25);
    [scores, counts, masks] = [new Float64Array(size), new Uint32Array(size), new Uint32Array(size)];
  }
  // The index has no positions, so a phrase is looked for in the texts of the nodes that have all its words.
  const needed = query.terms.filter(({ isQuoted }) => isQuoted).slice(0, MASK_BITS);
  const found: number[] = [];
  try {
    for (const index of indexes) {
      view.budget.trace?.access.add(`search the text of ${index.property.label}`);
      const { nodes, words } = store.postings.totals(index.id);
      const [base, perWord] = [K1 * (1 - B), (K1 * B * nodes) / words];
      for (const term of query.terms) {
        const chunks = entriesOf(view, index, term);
        const holders = chunks.reduce((sum, { length }) => sum + length / POSTING, 0);
        const weight = Math.log(1 + (nodes - holders + 0.5) / (holders + 0.5)) * (K1 + 1);
        const bit = needed.includes(term) ? 1 << needed.indexOf(term) : 0;
        for (const chunk of chunks) {
          for (let at = 0; at < chunk.length; at += POSTING) {
            const node = chunk[at] as number;
            const count = chunk[at + 1] as number;
            if (scores[node] === 0) found.push(node);
            scores[node] =
              (scores[node] as number) + (weight * count) / (count + base + perWord * (chunk[at + 2] as number));
            if (bit > 0) masks[node] = (masks[node] as number) | bit;
          }
        }
      }
    }
    const hasPhrases = phraseTest(view, indexes, query);
    const best = new BestHits(limit, query.phrases.length === 0 ? admits : (node) => admits(node) && hasPhrases(node));
    const whole = 2 ** needed.length - 1;
    for (const node of found) if (whole === 0 || masks[node] === whole) best.offer(node, scores[node] as number);
    return best.sorted();
  } finally {
    for (const node of found) scores[node] = 0;
    if (needed.length > 0) for (const node of found) masks[node] = 0;
  }
}
