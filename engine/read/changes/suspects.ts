import type { Hop, Relation } from '../../model/index.js';
import { type LogHistory, neighborNumbers, type StoreReader } from '../../store/index.js';
import { EVERYTHING, type Filter } from '../filters.js';
import { opposite } from '../traverse/moves.js';
import type { View } from '../view.js';

type HopFilter = Extract<Filter, { readonly hop: Hop }>;

function hopFilters(filter: Filter): HopFilter[] {
  if ('parts' in filter) return filter.parts.flatMap(hopFilters);
  return filter.kind === 'not' ? hopFilters(filter.part) : 'hop' in filter ? [filter] : [];
}

/** The nodes that came into the caller's view or left it, or may have. */
function reconsidered(before: View, after: View, relinked: (relation: Relation) => Iterable<number>): number[] {
  const [was, is] = [before.sight, after.sight];
  if (!was || !is) return [];
  const { platform, nodeTypes } = after.model;
  const nodes = [...relinked(platform.ownedBy.relation), ...relinked(platform.memberOf.relation)];
  for (const [{ graph }, own, other] of [[before, was, is] as const, [after, is, was] as const]) {
    for (const principal of own.principals) {
      for (const node of other.principals.has(principal)
        ? []
        : neighborNumbers(graph.links(principal, platform.ownedBy.in)))
        nodes.push(node);
    }
  }
  for (const type of nodeTypes.filter((each) => was.allows(each) !== is.allows(each)))
    for (const node of after.graph.nodesOf(type)) nodes.push(node);
  return nodes;
}

/** The older nodes that a commit may have changed, or moved into or out of a filter or the caller's view. */
export function suspectNodes(
  now: StoreReader,
  history: LogHistory,
  commit: number,
  before: View,
  after: View,
  where: Filter,
): Set<number> {
  const relinked = ({ id }: Relation): Iterable<number> => history.relinkedBy(now, commit).get(id) ?? [];
  const changed = [...history.replacedBy('node', commit), ...reconsidered(before, after, relinked)];
  const affected = (filter: Filter): Set<number> => {
    const nodes = new Set(changed);
    for (const part of hopFilters(filter)) {
      for (const node of relinked(part.hop.relation)) nodes.add(node);
      for (const far of affected(part.kind === 'some' ? part.where : EVERYTHING)) {
        for (const near of neighborNumbers(after.graph.links(far, opposite(part.hop)))) nodes.add(near);
      }
    }
    return nodes;
  };
  return affected(where);
}
