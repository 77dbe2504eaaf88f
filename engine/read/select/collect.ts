import type { Batches } from './index-scan.js';
import { comparator, type Match, Shortlist, type Sort, type Stretch } from './order.js';

/**
 * Takes a stretch from several scans, each of which comes in order and is left as soon as it has given enough.
 * `admit` turns a number into a match, unless the filter refuses it.
 */
export function collect(
  scans: Iterable<Batches>,
  admit: (number: number) => Match | undefined,
  order: readonly Sort[],
  stretch: Stretch,
): Match[] {
  if (stretch.limit === 0) return [];
  const taken: Match[][] = [];
  for (const batches of scans) {
    const shortlist = new Shortlist(order, stretch);
    for (const batch of batches) {
      for (const number of batch) {
        const match = admit(number);
        if (match) shortlist.offer(match);
      }
      if (shortlist.isFull) break;
    }
    taken.push(shortlist.sorted());
  }
  if (taken.length === 1) return taken[0] as Match[];
  return taken.flat().sort(comparator(order, stretch.backward)).slice(0, stretch.limit);
}
