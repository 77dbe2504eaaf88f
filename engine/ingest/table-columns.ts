import { basename } from 'node:path';
import pluralize from 'pluralize';
import {
  badInput,
  declaredOnly,
  didYouMean,
  type Model,
  type Property,
  type StoredType,
  show,
} from '../model/index.js';

export interface TableSource {
  readonly path: string;
  /** The type of its rows, where the file's name does not say. */
  readonly type?: string | undefined;
  /** The headers of an edge's ends, where they are not the usual ones. */
  readonly from?: string | undefined;
  readonly to?: string | undefined;
}

/** What each column of a table is. Numbers are column positions. */
export interface Layout {
  readonly kind: 'node' | 'edge';
  readonly type: number;
  readonly stored: StoredType;
  readonly properties: readonly (readonly [column: number, property: Property])[];
  readonly special: Readonly<Partial<Record<'id' | 'from' | 'to' | 'fromType' | 'toType', number>>>;
  readonly warnings: readonly string[];
}

const END_HEADERS = [
  ['src', 'dst'],
  ['from', 'to'],
  ['source', 'target'],
] as const;

const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

type Candidate = Pick<Layout, 'kind' | 'type' | 'stored'> & { readonly name: string };

const wantedName = (source: TableSource): string => source.type ?? basename(source.path).replace(/\.\w+(\.gz)?$/i, '');

function candidatesOf(model: Model): Candidate[] {
  return [
    ...declaredOnly(model.nodeTypes).map((stored, type) => ({
      kind: 'node' as const,
      type,
      stored,
      name: stored.name,
    })),
    ...declaredOnly(model.edgeTypes).map(({ relation, name }, type) => ({
      kind: 'edge' as const,
      type,
      stored: relation,
      name,
    })),
  ];
}

/** The types that a table's name fits best. */
export function typesNamed(model: Model, source: TableSource): Candidate[] {
  const spellings = [String, plain, (name: string) => pluralize.singular(plain(name))];
  const fits = spellings.map((spell) =>
    candidatesOf(model).filter(({ name }) => spell(name) === spell(wantedName(source))),
  );
  return fits.find((matches) => matches.length > 0) ?? [];
}

function findType(model: Model, source: TableSource, hasEnds: boolean): Candidate {
  const matches = typesNamed(model, source);
  const [match, other] = matches.length > 1 ? matches.filter(({ kind }) => (kind === 'edge') === hasEnds) : matches;
  if (match && !other) return match;
  if (matches.length > 0)
    throw badInput(`Its name fits ${matches.map(({ name }) => name).join(' and ')}; choose with TYPE=FILE.`);
  const wanted = wantedName(source);
  const hint = didYouMean(
    wanted,
    candidatesOf(model).map(({ name }) => name),
  );
  throw badInput(
    `No type is called ${show(wanted)}; ${source.type ? 'apply a schema that declares it' : 'name one with TYPE=FILE'}.${hint}`,
  );
}

/** Matches a header to a type, ignoring case, spaces and punctuation. */
export function layOut(model: Model, source: TableSource, header: readonly string[]): Layout {
  const taken = new Set<number>();
  const columnsOf = (name: string): number[] => {
    const where = (spell: (text: string) => string): number[] =>
      header.flatMap((text, column) => (!taken.has(column) && spell(text) === spell(name) ? column : []));
    return where(String).length > 0 ? where(String) : where(plain);
  };
  const take = (name: string): number | undefined => {
    const [column, other] = columnsOf(name);
    if (column !== undefined && other !== undefined) {
      throw badInput(
        `The columns ${show(header[column])} and ${show(header[other])} would both be ${name}; rename one.`,
      );
    }
    if (column !== undefined) taken.add(column);
    return column;
  };
  const pairs = END_HEADERS.map(([from, to]) => [source.from ?? from, source.to ?? to] as const);
  const present = pairs.filter((pair) => pair.every((name) => columnsOf(name).length > 0));
  const { kind, type, stored } = findType(model, source, present.length > 0);

  const special: Partial<Record<keyof Layout['special'], number>> = {};
  if (kind === 'edge') {
    const [from, to] =
      present.find((pair) => !pair.some((name) => stored.propertyByName.has(name))) ?? present[0] ?? [];
    if (from === undefined || to === undefined) {
      const tried = [...new Set(pairs.map((pair) => pair.join('/')))].join(', ');
      throw badInput(`No columns give the ends of ${stored.name} (${tried}); name them with --from and --to.`);
    }
    Object.assign(special, { from: take(from), to: take(to) });
  }
  // A property whose name is in the header as it stands chooses first, so that `userId` cannot take `user_id`.
  const exactFirst = stored.properties.toSorted(
    (a, b) => Number(header.includes(b.name)) - Number(header.includes(a.name)),
  );
  const properties = exactFirst.flatMap((property) =>
    [take(property.name) ?? []].flat().map((column) => [column, property] as const),
  );
  if (kind === 'edge') Object.assign(special, { fromType: take('fromType'), toType: take('toType') });
  if (stored.kind === 'relation' || stored.key.length === 0) special.id = take('id');
  const keyless =
    stored.kind === 'node' && stored.key.find((member) => !properties.some(([, property]) => property === member));
  if (keyless) throw badInput(`No column gives ${keyless.label}, which is the key; the header is ${show(header)}.`);
  const warnings = header.flatMap((text, column) =>
    taken.has(column)
      ? []
      : `The column ${show(text)} is no property of ${stored.name}, so it is left out.${didYouMean(text, stored.propertyByName.keys())}`,
  );
  return { kind, type, stored, properties: properties.sort(([a], [b]) => a - b), special, warnings };
}
