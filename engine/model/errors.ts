export type ErrorCode =
  | 'BAD_USER_INPUT'
  | 'NOT_FOUND'
  | 'ALREADY_EXISTS'
  | 'CONSTRAINT_VIOLATED'
  | 'COMMIT_ABORTED'
  | 'SCHEMA_INVALID'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'LIMIT_EXCEEDED'
  | 'UNAVAILABLE';

/** One fault in a schema or a data file. Lines and columns count from 1; in a table, `column` is the header. */
export interface Problem {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number | string;
}

/** A refusal that the caller can act on. Any other error is a fault of the program or the machine. */
export class EdgewayError extends Error {
  override readonly name = 'EdgewayError';
  readonly code: ErrorCode;
  /** The first faults, where one refusal has several. The message lists them too. */
  readonly problems: readonly Problem[];

  constructor(code: ErrorCode, message: string, problems: readonly Problem[] = []) {
    super(message);
    this.code = code;
    this.problems = problems;
  }
}

export function badInput(message: string): EdgewayError {
  return new EdgewayError('BAD_USER_INPUT', message);
}

export function invariant(condition: unknown, assumption: string): asserts condition {
  if (!condition) throw new Error(`Broken assumption: ${assumption}.`);
}

/** Returns a value that the program's own logic says is there. */
export function present<T>(value: T | null | undefined, what: string): T {
  invariant(value !== undefined && value !== null, `${what} exists`);
  return value;
}
