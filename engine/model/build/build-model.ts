import { type Catalog, CatalogDraft, EMPTY_CATALOG } from '../catalog.js';
import { Diagnostics } from '../language/diagnostics.js';
import { extendSchema, yieldTo } from '../language/extend.js';
import { parseSchema } from '../language/parse.js';
import { printSchema } from '../language/print.js';
import type { Declaration, Source } from '../language/syntax.js';
import type { InterfaceType, Model, NodeType } from '../model.js';
import { findPlatform, PLATFORM_SCHEMA } from '../platform.js';
import { checkAnnotations } from './check-annotations.js';
import { checkNames } from './check-names.js';
import { buildInterfaces, buildNodeTypes, type WithHops } from './node-types.js';
import { buildRelations } from './relations.js';

/** Checks a schema and numbers it after `previous`. Throws SCHEMA_INVALID with every error that it finds. */
export function buildModel(source: Source, previous: Catalog = EMPTY_CATALOG): Model {
  const diagnostics = new Diagnostics();
  return assemble(source.text, parseSchema(source, diagnostics), previous, diagnostics);
}

/**
 * The model that has the declarations of `source` added. Comments are kept unless an existing type grows. In a
 * `revision`, a property or a `@card` that is declared again takes the place of the one before, and some may be dropped.
 */
export function extendModel(model: Model, source: Source, revision?: { readonly dropped: readonly string[] }): Model {
  const diagnostics = new Diagnostics();
  const current = parseSchema({ file: 'current schema', text: model.text }, diagnostics);
  const added = parseSchema(source, diagnostics);
  const all = extendSchema(revision ? yieldTo(current, added, revision.dropped) : current, added, diagnostics);
  const printed = printSchema(all);
  let text = `${model.text.trimEnd()}\n\n${source.text.trim()}\n`.trimStart();
  if (printed === printSchema(current)) text = model.text;
  else if (all.length < current.length + added.length) text = printed;
  return assemble(text, all, model.catalog, diagnostics);
}

const PLATFORM = parseSchema(PLATFORM_SCHEMA, new Diagnostics());

function assemble(text: string, declared: Declaration[], previous: Catalog, diagnostics: Diagnostics): Model {
  checkNames(declared, diagnostics);
  checkAnnotations(declared, diagnostics);
  const declarations = [...declared.filter(({ name }) => !name.text.startsWith('_')), ...PLATFORM];
  const catalog = new CatalogDraft(previous);
  const nodeTypes = buildNodeTypes(declarations, catalog, diagnostics);
  const interfaces = buildInterfaces(declarations, nodeTypes, diagnostics);
  const ends = new Map<string, WithHops<NodeType | InterfaceType>>();
  for (const type of [...nodeTypes, ...interfaces]) ends.set(type.name, type);
  const edges = declarations.filter(({ kind }) => kind === 'edge');
  const relations = buildRelations(edges, ends, catalog, diagnostics);
  diagnostics.throwErrors();

  const edgeTypes = relations.flatMap((relation) => relation.edgeTypes);
  for (const hop of edgeTypes.flatMap((type) => (type.reciprocal ? [type.out] : [type.out, type.in]))) {
    const { declared, types } = hop.near;
    for (const type of declared?.kind === 'interface' ? [declared, ...types] : types)
      ends.get(type.name)?.hops.push(hop);
  }
  return {
    text,
    catalog: catalog.finish(),
    nodeTypes,
    interfaces,
    edgeTypes,
    relations,
    storedById: new Map([...nodeTypes, ...relations].map((type) => [type.id, type])),
    platform: findPlatform(nodeTypes, edgeTypes),
    warnings: diagnostics.warnings(),
  };
}
