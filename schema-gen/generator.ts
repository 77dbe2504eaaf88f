import type { Model } from '../engine/index.js';
import type { Kit } from './kit.js';
import type { Names } from './names/names.js';
import { SCALARS } from './scalars.js';
import type { Ref } from './uses.js';

/** What every part of the generator works with. */
export interface Generator {
  readonly model: Model;
  readonly names: Names;
  readonly kit: Kit;
  readonly isSubgraph: boolean;
}

export type ScalarName = keyof typeof SCALARS | 'String' | 'Int' | 'Float' | 'Boolean' | 'ID';

export function scalar({ kit }: Generator, name: ScalarName): Ref {
  return name in SCALARS ? kit.scalar(SCALARS[name as keyof typeof SCALARS]) : kit.builtIn(name);
}

function typeEnum(
  { kit, names }: Generator,
  name: string,
  types: readonly { readonly name: string }[],
  description: string,
): Ref {
  const values = () =>
    names.enumValues(
      name,
      types.map((type) => type.name),
    );
  return kit.enum(name, values, description);
}

export function nodeTypeEnum(g: Generator): Ref {
  return typeEnum(g, '_NodeType', g.model.nodeTypes, 'The node types, by their declared names.');
}

export function edgeTypeEnum(g: Generator): Ref {
  return typeEnum(g, '_EdgeType', g.model.edgeTypes, 'The edge types, by their declared names.');
}
