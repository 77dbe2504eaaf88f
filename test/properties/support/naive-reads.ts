import { anyText } from './expectations.js';
import { aggregateOf, groupsOf } from './naive-aggregates.js';
import { arrange, edgePasses, nodePasses } from './naive-filters.js';
import { endsOf, follower, shortestPath, traverse, withinDepth } from './naive-paths.js';
import { camel } from './random-schema.js';

export const ANY_ID = anyText(/^[0-9a-f]{32}$/);
const ANY_CURSOR = anyText(/./);

function listOf(store, entries, { offset = 0, first }) {
  return entries
    .slice(offset)
    .slice(0, first)
    .map(({ node }) => nodeView(store, node));
}

/** Cursors are opaque, so this knows the first and the last page only. */
function connectionOf(store, set, entries, { first, last }, edgeType) {
  const start = last === undefined ? 0 : Math.max(0, entries.length - last);
  const end = Math.min(entries.length, first ?? Infinity);
  const page = entries.slice(start, end);
  const nodes = entries.map(({ node }) => node);
  const view = (node) => nodeView(store, node);
  const cursor = page.length > 0 ? ANY_CURSOR : null;
  return {
    totalCount: entries.length,
    pageInfo: { hasPreviousPage: start > 0, hasNextPage: end < entries.length, startCursor: cursor, endCursor: cursor },
    nodes: () => page.map(({ node }) => view(node)),
    edges: () => page.map((entry) => ({ cursor, node: () => view(entry.node), edge: () => edgeView(store, entry) })),
    aggregate: () => aggregateOf(set.properties, nodes),
    edgeAggregate: () =>
      aggregateOf(
        edgeType.properties,
        entries.map(({ edge }) => edge),
      ),
    groups: (args) => groupsOf(store, set, nodes, args, view),
  };
}

function neighborsOf(store, node, field, { depth, edgeWhere, ...args }) {
  if (!depth) return arrange(store, store.hops(node, field), { ...args, edgeWhere });
  const follow = (from) => store.hops(from, field).filter((hop) => edgePasses(hop, edgeWhere));
  const reached = [...withinDepth(node, follow, depth).keys()].filter(({ type }) =>
    field.far.members.includes(type.name),
  );
  return arrange(
    store,
    reached.map((end) => ({ node: end })),
    args,
  );
}

export function edgeView(store, hop) {
  const { edge, field } = hop;
  const [from, to] = endsOf(hop);
  return {
    ...edge.values,
    _id: edge.ids[field.half] ?? ANY_ID,
    _createdAt: edge.createdAt,
    from: () => nodeView(store, from),
    to: () => nodeView(store, to),
  };
}

/** A node as GraphQL shows it: each field is a value, or a function of the field's arguments. */
export function nodeView(store, node) {
  const view = {
    ...node.values,
    __typename: node.type.name,
    _id: node.id ?? ANY_ID,
    _createdAt: node.createdAt,
    _version: node.version,
    _neighbors: (args) =>
      listOf(
        store,
        follower(store, args)(node).filter((hop) => nodePasses(store, hop.node, args.where)),
        args,
      ),
  };
  for (const field of node.type.fields) {
    const entries = (args) => neighborsOf(store, node, field, args);
    const list = (args) => listOf(store, entries(args), args);
    view[field.name] = field.toOne ? (args) => list(args)[0] ?? null : list;
    view[`${field.name}Count`] = (args) => entries(args).length;
    view[`${field.name}Connection`] = (args) => connectionOf(store, field.far, entries(args), args, field.edge);
  }
  return view;
}

export function queryRoot(store) {
  const { nodes, interfaces, anyNode } = store.schema;
  const view = (node) => (node ? nodeView(store, node) : null);
  const root = {
    node: ({ id }) => view(store.find(anyNode, { _id: id })),
    _traverse: (args) => traverse(store, args, view),
    _shortestPath: (args) => shortestPath(store, args),
  };
  for (const set of [...nodes, ...interfaces]) {
    const entries = (args) =>
      arrange(
        store,
        store.nodesOf(set).map((node) => ({ node })),
        args,
      );
    root[camel(set.name)] = (ref) => view(store.find(set, ref));
    root[`${camel(set.name)}List`] = (args) => listOf(store, entries(args), args);
    root[`${camel(set.name)}Connection`] = (args) => connectionOf(store, set, entries(args), args);
  }
  return root;
}
