import type { Command } from 'commander';
import { checkStore, counted, listProblems } from '../../engine/index.js';
import { defineCommand, type StoreFlags, withGraph } from './command.js';
import { print, say } from './print.js';

export function checkCommand(): Command {
  return defineCommand(
    'check',
    'Verify every invariant and index of a store',
    'edgeway check --db backups/monday',
  ).action(async (flags: StoreFlags) => {
    const { nodes, edges, problems, total } = await withGraph(flags, { readOnly: true }, ({ database }) =>
      checkStore(database),
    );
    if (total === 0)
      return print(`The store is sound: ${counted(nodes, 'node')} and ${counted(edges, 'edge')} checked.`);
    say(
      listProblems(
        `The store has ${counted(total, 'fault')}. Restore a backup, or export it and load that into a new store.`,
        problems.map((message) => ({ message })),
        total,
      ),
    );
    process.exitCode = 1;
  });
}
