import type { Command } from 'commander';
import { defineCommand, type StoreFlags, withGraph } from './command.js';
import { print } from './print.js';

export function schemaCommand(): Command {
  return defineCommand('schema', 'Print the stored schema', 'edgeway schema > schema.pg').action(
    async (flags: StoreFlags) => {
      print(await withGraph(flags, { readOnly: true }, (graph) => graph.schemaText()));
    },
  );
}
