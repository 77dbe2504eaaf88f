import { setImmediate as nextTurn } from 'node:timers/promises';
import { type DocumentNode, type GraphQLError, type GraphQLSchema, specifiedRules, validate } from 'graphql';

/** In characters. A document at the limit on fields takes about a fifth of a second to validate. */
const LARGE_DOCUMENT = 16_384;
const RULES_A_TURN = 6;

const outcomes = new WeakMap<
  DocumentNode,
  { readonly schema: GraphQLSchema; readonly errors: readonly GraphQLError[] }
>();

export function validationErrors(schema: GraphQLSchema, document: DocumentNode): readonly GraphQLError[] {
  const known = outcomes.get(document);
  if (known?.schema === schema) return known.errors;
  const errors = validate(schema, document);
  outcomes.set(document, { schema, errors });
  return errors;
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
  outcomes.set(document, { schema, errors });
}
