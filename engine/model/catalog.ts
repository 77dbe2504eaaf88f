import { EdgewayError } from './errors.js';

/** The numbers that a store has given to types, properties and indexes. It is stored as JSON beside the schema. */
export interface Catalog {
  readonly nextId: number;
  readonly types: readonly CatalogType[];
  readonly indexes: readonly (readonly [signature: string, id: number])[];
}

export interface CatalogType {
  readonly kind: 'node' | 'relation';
  readonly id: number;
  readonly hashName: string;
  /** A node type's one name; a relation's names as read from its source and from its target. */
  readonly names: readonly (string | null)[];
  readonly nextPropertyId: number;
  readonly properties: readonly (readonly [name: string, id: number])[];
}

export const EMPTY_CATALOG: Catalog = { nextId: 1, types: [], indexes: [] };

const LAST_ID = 0xffffff;
const LAST_PROPERTY_ID = 0xffff;

export interface Renamable {
  readonly name: string;
  readonly renamedFrom: string | undefined;
}

/**
 * Pairs names with those that they had before. A rename counts only while its new name is unknown, which makes it
 * harmless once applied, and it comes first, so that a newcomer may take the name that it gives up.
 */
function formerNames(items: readonly Renamable[], known: ReadonlySet<string>): Map<string, string> {
  const former = new Map<string, string>();
  const free = new Set(known);
  for (const { name, renamedFrom } of items) {
    if (renamedFrom !== undefined && !known.has(name) && free.delete(renamedFrom)) former.set(name, renamedFrom);
  }
  for (const { name } of items) if (free.has(name)) former.set(name, name);
  return former;
}

function within(id: number, last: number, what: string): number {
  if (id > last) throw new EdgewayError('LIMIT_EXCEEDED', `This store has used all its ${what}; load a new store.`);
  return id;
}

/** Builds the next catalog, keeping the numbers of what stays. */
export class CatalogDraft {
  private nextId: number;
  private readonly types: CatalogType[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly formerIndexes: ReadonlyMap<string, number>;

  constructor(readonly previous: Catalog) {
    this.nextId = previous.nextId;
    this.formerIndexes = new Map(previous.indexes);
  }

  /** The previous entry of each item that had one, and which of the entry's names it had. */
  match(kind: CatalogType['kind'], items: readonly Renamable[]): Map<string, { entry: CatalogType; slot: number }> {
    const known = new Map<string, { entry: CatalogType; slot: number }>();
    for (const entry of this.previous.types.filter((type) => type.kind === kind)) {
      for (const [slot, name] of entry.names.entries()) if (name !== null) known.set(name, { entry, slot });
    }
    const pairs = [...formerNames(items, new Set(known.keys()))];
    return new Map(pairs.flatMap(([name, former]) => [known.get(former) ?? []].flat().map((was) => [name, was])));
  }

  addType(
    kind: CatalogType['kind'],
    names: CatalogType['names'],
    properties: readonly Renamable[],
    was: CatalogType | undefined,
  ): CatalogType {
    const ids = new Map(was?.properties);
    const former = formerNames(properties, new Set(ids.keys()));
    let nextPropertyId = was?.nextPropertyId ?? 1;
    const numbered = properties.map(({ name }) => {
      const id = ids.get(former.get(name) ?? '') ?? within(nextPropertyId++, LAST_PROPERTY_ID, 'property numbers');
      return [name, id] as const;
    });
    const hashName = was?.hashName ?? names[0] ?? '';
    const entry = { kind, id: was?.id ?? this.newId(), hashName, names, nextPropertyId, properties: numbered };
    this.types.push(entry);
    return entry;
  }

  /** `signature` covers all that an index's entries depend on, so an index whose entries would change is a new one. */
  indexId(signature: string): number {
    const id = this.indexes.get(signature) ?? this.formerIndexes.get(signature) ?? this.newId();
    this.indexes.set(signature, id);
    return id;
  }

  finish(): Catalog {
    return { nextId: this.nextId, types: this.types, indexes: [...this.indexes] };
  }

  private newId(): number {
    return within(this.nextId++, LAST_ID, 'type and index numbers');
  }
}
