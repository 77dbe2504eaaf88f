import type { FetchAPI, Plugin } from 'graphql-yoga';
import { EdgewayError } from '../../engine/index.js';
import { getBlob, postBlob } from './blob-routes.js';
import { postLoad } from './load-route.js';
import { admit, errorBody, httpOf, type Site, type Visit, visitOf } from './site.js';

async function health({ database }: Site, { Response }: FetchAPI): Promise<Response> {
  database.model();
  return Response.json({ status: 'ok' });
}

async function metrics(site: Site, visit: Visit, { Response }: FetchAPI): Promise<Response> {
  await admit(site, visit);
  if (!visit.isAdmin)
    throw new EdgewayError(visit.user === undefined ? 'UNAUTHENTICATED' : 'FORBIDDEN', 'Metrics are for admins.');
  const { text, contentType } = await site.observer.metrics();
  return new Response(text, { headers: { 'content-type': contentType } });
}

function route(
  site: Site,
  visit: Visit,
  request: Request,
  url: URL,
  fetchAPI: FetchAPI,
): Promise<Response> | undefined {
  if (!url.pathname.startsWith(site.basePath)) return undefined;
  const path = url.pathname.slice(site.basePath.length);
  const reads = request.method === 'GET' || request.method === 'HEAD';
  if (path === '/healthz' && reads) return health(site, fetchAPI);
  if (path === '/metrics' && reads) return metrics(site, visit, fetchAPI);
  if (path === '/load' && request.method === 'POST') return postLoad(site, visit, request, fetchAPI);
  if (path === '/blobs' && request.method === 'POST') return postBlob(site, visit, request, fetchAPI);
  return reads && /^\/blobs\/[^/]+$/.test(path) ? getBlob(site, visit, request, url, fetchAPI) : undefined;
}

export function refusalResponse(error: unknown, { Response }: FetchAPI): Response {
  if (!(error instanceof EdgewayError)) console.error(error);
  const refusal = error instanceof EdgewayError ? error : new EdgewayError('UNAVAILABLE', 'Unexpected error.');
  const { status, headers } = httpOf(refusal);
  return new Response(errorBody(refusal), { status, headers: { ...headers, 'content-type': 'application/json' } });
}

/** The routes beside GraphQL, and the record of every request. */
export function routes(site: Site): Plugin {
  return {
    onRequest({ request, serverContext, url, fetchAPI, endResponse }) {
      const visit = visitOf(request, serverContext);
      return route(site, visit, request, url, fetchAPI)
        ?.catch((error: unknown) => {
          visit.errors = [error instanceof EdgewayError ? error.code : 'UNAVAILABLE'];
          return refusalResponse(error, fetchAPI);
        })
        .then(endResponse);
    },
    onResponse({ request, response, serverContext }) {
      const { started, user, operationName, errors } = visitOf(request, serverContext);
      const path = site.observer.isLogging ? new URL(request.url).pathname : '';
      site.observer.record({
        method: request.method,
        path,
        status: response.status,
        ms: performance.now() - started,
        user,
        operationName,
        errors,
      });
    },
  };
}
