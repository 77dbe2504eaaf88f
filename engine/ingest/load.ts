import {
  badInput,
  declaredOnly,
  type EdgeType,
  EdgewayError,
  type Model,
  type NodeType,
  type Problem,
  type Relation,
  show,
} from '../model/index.js';
import { type Database, UNRESTRICTED } from '../write/index.js';
import { commitRows, type Spooled, TryAgain } from './commit-rows.js';
import { readCsv } from './csv.js';
import { readJsonLines } from './json-lines.js';
import { beginLoading, LOAD_MODES, type LoadMode, type Tally } from './loading.js';
import { type EdgeRow, Findings, type NodeRow, type Place, type RowSink } from './rows.js';
import { Spool } from './spool.js';
import { typesNamed } from './table-columns.js';
import { digestOf, newDigest, streamText } from './text-file.js';

export interface DataFile {
  readonly path: string;
  /** The type of a table's rows, where the file's name does not say. */
  readonly type?: string | undefined;
}

export interface LoadOptions {
  /** What becomes of a row that is stored already. The default is `upsert`. */
  readonly mode?: LoadMode | undefined;
  /** Stores the valid rows and reports the others, instead of refusing the load. */
  readonly skipInvalid?: boolean | undefined;
  /** The headers of the ends in tables of edges. */
  readonly from?: string | undefined;
  readonly to?: string | undefined;
}

export interface LoadReport {
  readonly nodes: Readonly<Tally>;
  /** A reciprocal pair counts once. */
  readonly edges: Readonly<Tally>;
  /** How many rows `skipInvalid` left out. `problems` has the first of them. */
  readonly skipped: number;
  readonly problems: readonly Problem[];
  readonly warnings: readonly string[];
}

const TABLE = /\.(csv|tsv|tab)(\.gz)?$/i;
const JSON_LINES = /\.(jsonl|ndjson)(\.gz)?$/i;

/** Two tables may have the same bytes and yet be for different types. The first note is for the bytes alone. */
function loadedNotes(model: Model, file: DataFile, digest: string): string[] {
  const types = TABLE.test(file.path) ? typesNamed(model, file) : [];
  return [`loaded ${digest}`, ...types.map(({ stored }) => `loaded ${digest} ${stored.id}`)];
}

/** Whether this store has taken in these very bytes, as the type that the file's name says if it says one. */
export async function wasLoaded(database: Database, file: DataFile): Promise<boolean> {
  return loadedNotes(database.model(), file, await digestOf(file.path)).every(
    (note) => database.note(note) !== undefined,
  );
}

async function readFile(
  file: DataFile,
  number: number,
  model: Model,
  options: LoadOptions,
  sink: RowSink,
): Promise<string[]> {
  const hash = newDigest();
  const text = streamText(file.path, hash);
  if (TABLE.test(file.path)) await readCsv(text, number, { ...file, from: options.from, to: options.to }, model, sink);
  else if (!JSON_LINES.test(file.path))
    throw badInput(
      `Cannot tell the format of ${file.path}; it must end in .csv, .tsv or .jsonl, or one of those and .gz.`,
    );
  else if (file.type !== undefined)
    throw badInput(`Each line of ${file.path} names its type, so TYPE= does not apply to it.`);
  else await readJsonLines(text, number, model, sink);
  return loadedNotes(model, file, hash.digest('hex'));
}

/** Parses every file to a spool, then writes all of them in one transaction. */
export async function load(
  database: Database,
  files: readonly DataFile[],
  options: LoadOptions = {},
): Promise<LoadReport> {
  const { mode = 'upsert', skipInvalid = false } = options;
  if (!LOAD_MODES.includes(mode))
    throw badInput(`The mode must be one of ${LOAD_MODES.join(', ')}, got ${show(mode)}.`);
  const model = database.model();
  if (declaredOnly(model.nodeTypes).length === 0) throw badInput('The store has no node types; apply a schema first.');
  const findings = new Findings(files.map(({ path }) => path));
  const rows = {
    nodes: new Spool<NodeRow>(),
    edges: new Spool<EdgeRow>(),
    nodeTypes: new Set<NodeType>(),
    relations: new Set<Relation>(),
    broken: undefined as Place | undefined,
    hasEdgeIds: false,
  };
  const sink: RowSink = {
    findings,
    node: (row) => rows.nodes.push(row),
    edge(row) {
      rows.hasEdgeIds ||= row.id !== undefined;
      rows.edges.push(row);
    },
    broken(place, message, column) {
      rows.broken ??= place;
      findings.refuse(place, message, column);
    },
    covers(kind, type) {
      if (kind === 'node') rows.nodeTypes.add(model.nodeTypes[type] as NodeType);
      else rows.relations.add((model.edgeTypes[type] as EdgeType).relation);
    },
  };
  try {
    const notes: string[] = [];
    for (const [number, file] of files.entries()) notes.push(...(await readFile(file, number, model, options, sink)));
    for (;;) {
      try {
        return await attempt(database, model, rows, { mode, skipInvalid, findings, notes });
      } catch (error) {
        if (!(error instanceof TryAgain)) throw error;
      }
    }
  } finally {
    rows.nodes.close();
    rows.edges.close();
  }
}

interface Attempt {
  readonly mode: LoadMode;
  readonly skipInvalid: boolean;
  readonly findings: Findings;
  readonly notes: readonly string[];
}

function attempt(
  database: Database,
  model: Model,
  rows: Spooled,
  { mode, skipInvalid, findings, notes }: Attempt,
): Promise<LoadReport> {
  return database.transact(
    (transaction) => {
      if (transaction.view.model !== model)
        throw new EdgewayError('COMMIT_ABORTED', 'The schema changed while the files were read; load them again.');
      const loading = beginLoading(transaction, mode, findings.copy());
      commitRows(loading, rows, skipInvalid, findings);
      for (const note of notes) transaction.store.setNote(note, '');
      const { tallies, findings: found } = loading;
      return {
        nodes: tallies.node,
        edges: tallies.edge,
        skipped: found.refused.size,
        problems: found.problems(),
        warnings: found.warnings(),
      };
    },
    UNRESTRICTED,
    'large',
  );
}
