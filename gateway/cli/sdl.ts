import type { Command } from 'commander';
import { type GraphQLSchema, printSchema } from 'graphql';
import { buildModel } from '../../engine/index.js';
import { createSchemaSource } from '../../schema-gen/index.js';
import { defineCommand, readSchemaFile, type StoreFlags, withGraph } from './command.js';
import { print, warnAll } from './print.js';

async function schemaOfFile(file: string): Promise<GraphQLSchema> {
  const model = buildModel({ file, text: await readSchemaFile(file) });
  const schemas = createSchemaSource();
  warnAll([...model.warnings, ...schemas.review(buildModel({ file, text: '' }), model).warnings]);
  return schemas.generate(model).schema;
}

export function sdlCommand(): Command {
  return defineCommand('sdl', 'Print the GraphQL schema, for code generators', 'edgeway sdl schema.pg > schema.graphql')
    .argument('[schema.pg]', 'a schema to use instead of the stored one')
    .action(async (file: string | undefined, flags: StoreFlags) => {
      const schema =
        file === undefined
          ? withGraph(flags, { readOnly: true }, (graph) => graph.graphqlSchema())
          : schemaOfFile(file);
      print(printSchema(await schema));
    });
}
