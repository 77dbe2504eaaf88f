import { type DataFile, expandFolders, holdsDocuments, importFile, load, wasLoaded } from '../../engine/index.js';
import type { OpenGraph } from '../graph.js';
import { loadOptionsOf, type TableFlags } from './data-flags.js';
import { say } from './print.js';
import { withProgress } from './progress.js';
import { summarizeLoad } from './summary.js';

/** Takes in the files that this store has not had before: tables and rows in one load, then each document. */
export async function takeInNew(graph: OpenGraph, given: readonly DataFile[], flags: TableFlags): Promise<void> {
  const [rows, documents]: [DataFile[], DataFile[]] = [[], []];
  for (const file of expandFolders(given)) {
    if (await wasLoaded(graph.database, file)) say(`Skipped ${file.path}: this store has loaded it before.`);
    else ((await holdsDocuments(graph.database, { ...file, encoding: flags.encoding })) ? documents : rows).push(file);
  }
  const options = loadOptionsOf(flags);
  const keys = documents.length > 0 ? options.key?.filter((key) => rows.length === 0 || key.includes('.')) : undefined;
  const key = options.key?.filter((each) => !keys?.includes(each));
  if (rows.length > 0)
    summarizeLoad((await withProgress(graph, (setting) => load(setting, rows, { ...options, key }))).report);
  for (const { path, type } of documents) {
    summarizeLoad(
      await withProgress(graph, (setting) => importFile(setting, { path, encoding: flags.encoding }, { type, keys })),
    );
  }
}
