import { setImmediate as nextTurn } from 'node:timers/promises';
import { type DocumentNode, GraphQLError, type GraphQLSchema, specifiedRules, validate } from 'graphql';
import pluralize from 'pluralize';

/** In characters. A document at the limit on fields takes about a fifth of a second to validate. */
const LARGE_DOCUMENT = 16_384;
const RULES_A_TURN = 6;

const outcomes = new WeakMap<
  DocumentNode,
  { readonly schema: GraphQLSchema; readonly errors: readonly GraphQLError[] }
>();

/** Other tools name a type's list by its plural, for which graphql-js would suggest the look-up of one node. */
function withListHint(schema: GraphQLSchema, error: GraphQLError): GraphQLError {
  const [sentence, name] = /^Cannot query field "(\w+)" on type "Query"\./.exec(error.message) ?? [];
  const list = name && `${pluralize.singular(name.replace(/^all(?=[A-Z])/, ''))}List`.toLowerCase();
  const meant =
    list && Object.keys(schema.getQueryType()?.getFields() ?? {}).find((each) => each.toLowerCase() === list);
  return meant ? new GraphQLError(`${sentence} Did you mean "${meant}"?`, { nodes: error.nodes }) : error;
}

function remember(
  schema: GraphQLSchema,
  document: DocumentNode,
  found: readonly GraphQLError[],
): readonly GraphQLError[] {
  const errors = found.map((error) => withListHint(schema, error));
  outcomes.set(document, { schema, errors });
  return errors;
}

export function validationErrors(schema: GraphQLSchema, document: DocumentNode): readonly GraphQLError[] {
  const known = outcomes.get(document);
  return known?.schema === schema ? known.errors : remember(schema, document, validate(schema, document));
}

export function isSlowToValidate(schema: GraphQLSchema, document: DocumentNode): boolean {
  return (document.loc?.end ?? 0) > LARGE_DOCUMENT && outcomes.get(document)?.schema !== schema;
}

/** Validates a few rules at a time, letting other requests in between, so that `validationErrors` has its answer. */
export async function validateInTurns(schema: GraphQLSchema, document: DocumentNode): Promise<void> {
  let errors: readonly GraphQLError[] = [];
  for (let at = 0; at < specifiedRules.length && errors.length === 0; at += RULES_A_TURN) {
    await nextTurn();
    errors = validate(schema, document, specifiedRules.slice(at, at + RULES_A_TURN));
  }
  await nextTurn();
  remember(schema, document, errors);
}
