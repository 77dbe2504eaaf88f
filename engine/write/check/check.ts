import { badInput } from '../../model/index.js';
import { BLOB_PART_SIZE, logFaults, type StoreReader } from '../../store/index.js';
import type { Database } from '../database.js';
import { UNRESTRICTED } from '../transaction.js';
import { Audit } from './audit.js';
import { checkLists } from './check-lists.js';
import { checkRecords } from './check-records.js';
import { checkSearch } from './check-search.js';

export interface CheckReport {
  readonly nodes: number;
  readonly edges: number;
  /** The first of `total`. */
  readonly problems: readonly string[];
  readonly total: number;
}

function checkBlobs({ blobs }: StoreReader, audit: Audit): void {
  for (const id of blobs.held()) {
    audit.attempt(`The blob ${id}`, () => {
      const size = blobs.info(id)?.size;
      if (size === undefined) throw badInput('A property holds it, and it is not there.');
      for (let part = 0; part * BLOB_PART_SIZE < size; part++) {
        if (blobs.part(id, part)?.length !== Math.min(BLOB_PART_SIZE, size - part * BLOB_PART_SIZE))
          throw badInput(`Part ${part} is missing or cut short.`);
      }
    });
  }
}

/** Verifies every invariant and index of one commit. */
export async function checkStore(database: Database): Promise<CheckReport> {
  const { view, release } = database.read(UNRESTRICTED);
  try {
    const { graph } = view;
    const audit = new Audit();
    const { node: nodes, edge: edges } = checkRecords(view, audit);
    audit.attempt('The lists of edges', () => checkLists(graph, audit));
    checkBlobs(graph.store, audit);
    for (const fault of logFaults(graph.store.tables.log, graph.store.state)) audit.report(fault);
    await checkSearch(view, database.directory, audit);
    return { nodes, edges, problems: audit.problems, total: audit.total };
  } finally {
    release();
  }
}
