import { readFileSync } from 'node:fs';
import { defaultExtractPersistedOperationId, usePersistedOperations } from '@graphql-yoga/plugin-persisted-operations';
import { GraphQLError } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { badInput, isObject } from '../../engine/index.js';
import { visitOf } from './site.js';

export interface PersistedOptions {
  /** The path of a JSON object from ids to operations, as GraphQL Code Generator writes it. */
  readonly manifest: string;
  /** Refuses all other operations, except from admins. */
  readonly only?: boolean;
}

function readManifest(path: string): Map<string, string> {
  let manifest: unknown;
  try {
    manifest = JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''));
  } catch (error) {
    throw badInput(`Cannot read persisted operations from ${path}: ${(error as Error).message}.`);
  }
  if (isObject(manifest) && Object.values(manifest).every((text) => typeof text === 'string')) {
    return new Map(Object.entries(manifest as Record<string, string>));
  }
  throw badInput(`${path} must be a JSON object from ids to the texts of operations.`);
}

export function persistedOperations({ manifest, only }: PersistedOptions): Plugin {
  const operations = readManifest(manifest);
  const refusal = (code: string, status: number, message: string) => () =>
    new GraphQLError(message, { extensions: { code, http: { status } } });
  return usePersistedOperations({
    getPersistedOperation: (id) => operations.get(id) ?? operations.get(`sha256:${id}`) ?? null,
    extractPersistedOperationId(params, request, context) {
      const documentId =
        (params as { documentId?: unknown }).documentId ?? new URL(request.url).searchParams.get('documentId');
      return typeof documentId === 'string' ? documentId : defaultExtractPersistedOperationId(params, request, context);
    },
    allowArbitraryOperations: (request) => !only || visitOf(request).isAdmin === true,
    customErrors: {
      persistedQueryOnly: refusal('FORBIDDEN', 403, 'This server runs only persisted operations; send the id of one.'),
    },
  }) as Plugin;
}
