import type { Hop } from '../../model/index.js';
import { type Filter, isEverything, neighborFilter } from '../filters.js';
import type { LinkQuery } from '../select/links.js';
import { matchMaker, Shortlist } from '../select/order.js';
import type { View } from '../view.js';
import { type Mover, mover, movesFrom } from './moves.js';
import { countReach, type Depth, reach } from './reach.js';

function searcher(view: View, hop: Hop, edgeWhere: Filter): Mover {
  view.budget.trace?.access.add(`search ${hop.edgeType.name} breadth first`);
  return mover(view, [hop], edgeWhere);
}

/** For each node, the first `limit` distinct nodes within `depth` of it along one edge type. */
export function nodesWithin(
  view: View,
  nodes: readonly number[],
  query: LinkQuery,
  depth: Depth,
  limit: number,
): number[][] {
  const { hop, where, edgeWhere, order } = query;
  const move = searcher(view, hop, edgeWhere);
  const passes = neighborFilter(view, where);
  const toMatch = matchMaker(view, order);
  return nodes.map((start) => {
    const shortlist = new Shortlist(order, { backward: false, limit });
    const found: number[] = [];
    let rank = 0;
    for (const reached of reach(move, start, depth)) {
      for (const node of reached) {
        // With `min: 0`, a start that the edge could not lead to is not of the list's type.
        if ((node === start && !hop.far.types.includes(view.typeOf(node))) || !passes(node)) continue;
        if (order.length > 0) shortlist.offer(toMatch(node, 0, rank++));
        else if (found.push(node) >= limit) return found.slice(0, limit);
      }
    }
    return order.length === 0 ? found : shortlist.sorted().map((match) => match.node);
  });
}

export function countWithin(view: View, nodes: readonly number[], query: LinkQuery, depth: Depth): number[] {
  const { hop, where, edgeWhere } = query;
  if (!isEverything(where) || depth.min === 0) {
    return nodes.map((node) => nodesWithin(view, [node], query, depth, Number.POSITIVE_INFINITY)[0]?.length ?? 0);
  }
  const move = searcher(view, hop, edgeWhere);
  return nodes.map((start) => countReach(move, start, depth));
}

/** For each node, its neighbours by any of several edge types: one for each edge, in the order of linking. */
export function neighborsByAny(view: View, nodes: readonly number[], hops: readonly Hop[], where: Filter): number[][] {
  const move = mover(view, hops);
  const passes = neighborFilter(view, where);
  return nodes.map((node) =>
    movesFrom(move, node)
      .map((step) => step.node)
      .filter(passes),
  );
}
