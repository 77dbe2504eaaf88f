import { type Command, Option } from 'commander';
import { LOAD_MODES, type LoadOptions } from '../../engine/index.js';
import { dataFile, defineCommand, hasStore, type StoreFlags, withGraph } from './command.js';
import { summarizeLoad } from './print.js';

export function loadCommand(): Command {
  return defineCommand(
    'load',
    'Load CSV, TSV and JSON Lines files, all in one transaction',
    'edgeway load airports.csv Route=flights.csv.gz',
  )
    .argument('<files...>', 'each as FILE or TYPE=FILE')
    .addOption(
      new Option('--mode <mode>', 'what becomes of rows that are stored already').choices(LOAD_MODES).default('upsert'),
    )
    .option('--skip-invalid', 'store the valid rows and report the others')
    .option('--from <column>', "the column of an edge's source")
    .option('--to <column>', "the column of an edge's target")
    .action(async (files: string[], flags: StoreFlags & LoadOptions) => {
      const { mode, skipInvalid, from, to } = flags;
      // Opening read-only is what refuses a missing store instead of making it.
      summarizeLoad(
        await withGraph(flags, { readOnly: !hasStore(flags) }, (graph) =>
          graph.load(files.map(dataFile), { mode, skipInvalid, from, to }),
        ),
      );
    });
}
