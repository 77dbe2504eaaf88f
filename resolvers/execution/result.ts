import type { ExecutionResult, GraphQLError } from 'graphql';

/** A result that can write itself, faster than `JSON.stringify` and with every digit of a Json property's numbers. */
export interface Result extends ExecutionResult {
  stringify?(result: ExecutionResult): string;
}

/** `data` is parsed only if someone reads it; a server sends the text as it is. */
export function resultOf(
  dataText: string,
  errors: readonly GraphQLError[],
  extensions?: Record<string, unknown>,
): Result {
  let data: ExecutionResult['data'];
  return {
    ...(errors.length > 0 && { errors }),
    get data() {
      data ??= JSON.parse(dataText);
      return data;
    },
    ...(extensions && { extensions }),
    stringify(result) {
      const head = result.errors ? `{"errors":${JSON.stringify(result.errors)},` : '{';
      const tail = result.extensions ? `,"extensions":${JSON.stringify(result.extensions)}}` : '}';
      return `${head}"data":${dataText}${tail}`;
    },
  };
}

export function resultText(result: Result): string {
  return result.stringify ? result.stringify(result) : JSON.stringify(result);
}
