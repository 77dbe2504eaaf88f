import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { counted, readText } from '../../engine/index.js';
import { defineCommand, hasStore, type StoreFlags, withGraph } from './command.js';
import { print, say, summarizeMigration, warnAll } from './print.js';

interface Flags extends StoreFlags {
  readonly dryRun?: boolean;
  readonly force?: boolean;
}

export function applyCommand(): Command {
  return defineCommand('apply', 'Plan a schema and apply it', 'edgeway apply schema.pg --dry-run')
    .argument('<schema.pg>', 'the whole schema')
    .option('--dry-run', 'print the plan and check the data, but change nothing')
    .option('--force', 'allow changes that lose data or move a GraphQL name in use')
    .action(async (file: string, flags: Flags) => {
      const text = await readText(file);
      const { dryRun, force } = flags;
      // A dry run leaves no store where there was none, so it is tried on an empty one elsewhere.
      const scratch = dryRun && !hasStore(flags) ? mkdtempSync(join(tmpdir(), 'edgeway-')) : undefined;
      const migration = await withGraph({ ...flags, db: scratch ?? flags.db }, { creates: true }, (graph) =>
        graph.applySchema(text, { file, dryRun, force }),
      ).finally(() => scratch && rmSync(scratch, { recursive: true }));
      for (const step of migration.steps) print(step);
      if (!dryRun) return summarizeMigration(migration, file);
      warnAll(migration.warnings);
      say(`Dry run: ${counted(migration.steps.length, 'step')} planned, nothing changed.`);
    });
}
