import {
  type GraphQLArgument,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLScalarType,
  GraphQLSchema,
} from 'graphql';
import { type Entries, mapEntries, type Use } from './uses.js';

export interface InputDraft {
  readonly name: string;
  readonly description: string | undefined;
  readonly fields: Entries<Use>;
}

/**
 * Adds the input types and the arguments to a schema that Pothos has built. They are over half of all that a schema
 * holds, and need nothing that Pothos adds, so they are spared its copying.
 */
export function withInputs(outputs: GraphQLSchema, drafts: readonly InputDraft[]): GraphQLSchema {
  const typeOf = ({ ref, list, required }: Use): GraphQLInputType => {
    const named = inputs.get(ref.name) ?? (outputs.getType(ref.name) as GraphQLScalarType);
    const nullable = list ? new GraphQLList(new GraphQLNonNull(named)) : named;
    return required ? new GraphQLNonNull(nullable) : nullable;
  };
  const fieldOf = (use: Use): GraphQLInputFieldConfig => ({ type: typeOf(use), description: use.description });
  const inputs: Map<string, GraphQLInputObjectType> = new Map(
    drafts.map(({ name, description, fields }) => [
      name,
      new GraphQLInputObjectType({ name, description, fields: () => mapEntries(fields, fieldOf) }),
    ]),
  );

  const extensions = Object.create(null);
  const types = Object.values(outputs.getTypeMap());
  for (const type of types) {
    if (!(type instanceof GraphQLObjectType || type instanceof GraphQLInterfaceType)) continue;
    for (const built of Object.values(type.getFields())) {
      const args = built.extensions.edgewayArgs as Entries<Use> | undefined;
      const list: GraphQLArgument[] = [];
      for (const name in args) {
        const use = args[name];
        if (use)
          list.push({
            name,
            type: typeOf(use),
            description: use.description,
            defaultValue: use.defaultValue,
            deprecationReason: undefined,
            astNode: undefined,
            extensions,
          });
      }
      if (args) built.args = list;
    }
  }
  return new GraphQLSchema({ ...outputs.toConfig(), types: [...types, ...inputs.values()] });
}
