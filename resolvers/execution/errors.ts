import { type ASTNode, GraphQLError, locatedError } from 'graphql';
import { EdgewayError } from '../../engine/index.js';

/** The store has another schema than the one that the operation was planned for. Nothing was written. */
export class StaleSchema extends EdgewayError {
  constructor() {
    super('COMMIT_ABORTED', 'The schema changed while the operation ran; retry it with the new schema.');
  }
}

/** An error on its way up from a field, which only the root field can give a path. */
export class FieldFault extends Error {
  constructor(
    override readonly cause: unknown,
    readonly nodes: readonly ASTNode[],
    readonly path?: readonly string[],
  ) {
    super('A field failed.');
  }
}

export function faultAt(error: unknown, nodes: readonly ASTNode[], path?: readonly string[]): FieldFault {
  return error instanceof FieldFault
    ? new FieldFault(error.cause, error.nodes, path)
    : new FieldFault(error, nodes, path);
}

export function causeOf(error: unknown): unknown {
  return error instanceof FieldFault ? error.cause : error;
}

export function isLimit(error: unknown): boolean {
  const cause = causeOf(error);
  return cause instanceof EdgewayError && cause.code === 'LIMIT_EXCEEDED';
}

/** Our refusals lose their `originalError`, which is how a server tells them from the faults that it must mask. */
export function toGraphQLError(error: unknown): GraphQLError {
  const cause = causeOf(error);
  const { nodes, path } = error instanceof FieldFault ? error : { nodes: undefined, path: undefined };
  if (!(cause instanceof EdgewayError)) return locatedError(cause, nodes, path);
  const problems = cause.problems.length > 0 ? { problems: cause.problems } : {};
  return new GraphQLError(cause.message, { nodes, path, extensions: { code: cause.code, ...problems } });
}
