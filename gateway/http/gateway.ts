import type { IncomingMessage } from 'node:http';
import { type ExecutionArgs, GraphQLError } from 'graphql';
import {
  createYoga,
  type GraphiQLOptions,
  type Plugin,
  type YogaInitialContext,
  type YogaServerInstance,
} from 'graphql-yoga';
import { badInput } from '../../engine/index.js';
import { execute, type Target } from '../../resolvers/index.js';
import { createSchemaSource, type Extension, sampleQuery } from '../../schema-gen/index.js';
import { checkVariables, parseWithin } from '../check-request.js';
import { type Graph, OpenGraph } from '../graph.js';
import { type Limits, resolveLimits } from '../limits.js';
import { whyNotLocal } from './open-mode.js';

export interface GatewayOptions {
  /** Serves local requests as an admin, with no token. Set it only on a server that listens on loopback. */
  readonly open?: boolean;
  /** The origins whose pages may call the API. With none, CORS is off. */
  readonly cors?: readonly string[];
  /** Each defaults to the graph's. */
  readonly limits?: Partial<Limits>;
  readonly extend?: Extension;
}

export type Gateway = YogaServerInstance<Record<string, unknown>, Record<string, unknown>>;

function refusal(code: string, status: number, message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code, http: { status } } });
}

function admission(open: boolean): Plugin {
  return {
    onRequestParse({ request, serverContext }) {
      const peer = (serverContext as { req?: IncomingMessage }).req?.socket?.remoteAddress;
      const reason = open ? whyNotLocal(request, peer) : 'the server is not in open mode';
      if (reason) throw refusal('UNAUTHENTICATED', 401, `The request is refused because ${reason}.`);
      // A form on any site can post without asking first. Only a script that CORS admits can post JSON.
      const isJson = /^application\/(graphql\+)?json\s*(;|$)/i.test(request.headers.get('content-type') ?? '');
      if (request.method === 'POST' && !isJson) throw refusal('BAD_REQUEST', 415, 'Send a POST as application/json.');
    },
  };
}

function execution(target: Target, limits: Limits): Plugin {
  const run = ({ schema, document, variableValues, operationName, contextValue }: ExecutionArgs) => {
    const { params, request } = contextValue as YogaInitialContext;
    const explain = params.extensions?.explain === true;
    const { signal } = request;
    return execute(target, {
      document,
      validated: schema,
      variables: variableValues,
      operationName,
      context: contextValue,
      limits,
      explain,
      signal,
    });
  };
  return {
    onParams: ({ params }) => checkVariables(params.variables, limits),
    onParse: ({ setParseFn }) => setParseFn((source) => parseWithin(source, limits)),
    onExecute: ({ setExecuteFn }) => setExecuteFn(run),
  };
}

/** The page is several megabytes of script, which a server that never shows it should not load. */
async function renderGraphiQL(options: GraphiQLOptions): Promise<string> {
  return (await import('@graphql-yoga/render-graphiql')).renderGraphiQL(options);
}

/** A Yoga instance that serves a graph at `/graphql`, and follows its schema as that changes. */
export function createGateway(graph: Graph, options: GatewayOptions = {}): Gateway {
  if (!(graph instanceof OpenGraph))
    throw badInput('createGateway takes a graph from openGraph first, then its options.');
  const { database } = graph;
  const { extend, cors = [] } = options;
  const limits = resolveLimits(options.limits, graph.limits);
  const schemas = extend ? createSchemaSource({ host: { database, options: { limits } }, extend }) : graph.schemas;
  const target: Target = { database, schemaFor: (model) => schemas.generate(model).schema };
  const mayShowSchema = (request: Request): boolean => options.open === true && !whyNotLocal(request, undefined);
  // A broken extension should stop the start, not the first request.
  target.schemaFor(database.model());
  return createYoga({
    schema: () => target.schemaFor(database.model()),
    plugins: [admission(options.open === true), execution(target, limits)],
    cors: cors.length > 0 && { origin: [...cors], credentials: false },
    graphiql: (request) => ({
      title: 'Edgeway',
      defaultQuery: mayShowSchema(request)
        ? database.peek((view) => sampleQuery(schemas.generate(view.model).names, view))
        : '',
    }),
    renderGraphiQL,
    landingPage: false,
    multipart: false,
    maskedErrors: { isDev: false },
    maxRequestBodySize: limits.maxBodyBytes,
    logging: 'warn',
  });
}
