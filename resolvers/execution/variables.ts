import {
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isInputObjectType,
  type OperationDefinitionNode,
  typeFromAST,
} from 'graphql';
import { ExactNumber } from '../../engine/index.js';
import type { Args } from '../field-source.js';

/** The scalars that take a number with more digits than a double has. */
const EXACT_SCALARS = ['JSON', 'BigInt', 'Decimal'];

/** graphql-js would find an omitted `constructor` or `toString` on the prototype of an ordinary object. */
function cleaned(value: unknown, typeOf: () => GraphQLType | undefined): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => cleaned(item, typeOf));
  if (value instanceof Date) return value.toJSON() ?? 'an invalid date';
  if (value instanceof ExactNumber) {
    const name = getNamedType(typeOf())?.name ?? '';
    return EXACT_SCALARS.includes(name) ? value : name === 'ID' ? value.text : Number(value.text);
  }
  const bare: Record<string, unknown> = Object.create(null);
  for (const [key, member] of Object.entries(value)) {
    bare[key] = cleaned(member, () => {
      const type = getNamedType(typeOf());
      return isInputObjectType(type) ? type.getFields()[key]?.type : type;
    });
  }
  return bare;
}

/** The variables of a request, as graphql-js can be trusted with them. */
export function cleanVariables(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
  variables: Args,
): Args {
  const bare: Record<string, unknown> = Object.create(null);
  for (const { variable, type } of variableDefinitions) {
    const name = variable.name.value;
    if (Object.hasOwn(variables, name)) bare[name] = cleaned(variables[name], () => typeFromAST(schema, type));
  }
  return bare;
}
