import {
  type FieldNode,
  type GraphQLField,
  type GraphQLInputType,
  getArgumentValues,
  getNullableType,
  isInputObjectType,
  isListType,
  isNonNullType,
  Kind,
  type ValueNode,
  valueFromAST,
} from 'graphql';
import type { Args } from '../field-source.js';

/** Gives a value, undefined for a variable that was left out, or UNUSUAL for whatever graphql-js should judge. */
type Template = (variables: Args) => unknown;

const UNUSUAL = Symbol('unusual');

export function hasVariable(value: ValueNode): boolean {
  if (value.kind === Kind.LIST) return value.values.some(hasVariable);
  return value.kind === Kind.OBJECT
    ? value.fields.some((field) => hasVariable(field.value))
    : value.kind === Kind.VARIABLE;
}

interface Named<T> {
  readonly name: T;
}

/** Entries come in the order of the type, as from graphql-js. Default values are left to resolvers. */
function objectTemplate(
  given: readonly (Named<{ readonly value: string }> & { readonly value: ValueNode })[],
  declared: readonly (Named<string> & { readonly type: GraphQLInputType })[],
): Template {
  const entries = declared.flatMap(({ name, type }) => {
    const node = given.find((entry) => entry.name.value === name);
    return node ? [{ name, template: templateOf(node.value, type) }] : [];
  });
  return (variables) => {
    const object: Record<string, unknown> = Object.create(null);
    for (const { name, template } of entries) {
      const value = template(variables);
      if (value === UNUSUAL) return UNUSUAL;
      if (value !== undefined) object[name] = value;
    }
    return object;
  };
}

function templateOf(node: ValueNode, type: GraphQLInputType): Template {
  if (node.kind === Kind.VARIABLE) {
    const name = node.name.value;
    const isRequired = isNonNullType(type);
    return (variables) => {
      const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
      return isRequired && (value === null || value === undefined) ? UNUSUAL : value;
    };
  }
  if (!hasVariable(node)) {
    const value = valueFromAST(node, type);
    return () => value;
  }
  const bare = getNullableType(type);
  if (isListType(bare)) {
    const items = (node.kind === Kind.LIST ? node.values : [node]).map((item) => templateOf(item, bare.ofType));
    return (variables) => {
      const values = items.map((item) => item(variables));
      return values.includes(UNUSUAL) ? UNUSUAL : values;
    };
  }
  return isInputObjectType(bare) && node.kind === Kind.OBJECT
    ? objectTemplate(node.fields, Object.values(bare.getFields()))
    : () => UNUSUAL;
}

/** Reads a valid field's arguments as graphql-js does, but walks their types once and not for each request. */
export function argumentReader(definition: GraphQLField<unknown, unknown>, node: FieldNode): (variables: Args) => Args {
  const template = objectTemplate(node.arguments ?? [], definition.args);
  return (variables) => {
    const args = template(variables);
    return args === UNUSUAL ? getArgumentValues(definition, node, variables) : (args as Args);
  };
}
