import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { gzipSync } from 'node:zlib';

interface Asset {
  readonly plain: Buffer;
  readonly gzipped: Buffer;
  readonly headers: Readonly<Record<string, string>>;
}

const BUNDLE = new URL('../../studio/', import.meta.url);
const PAGE = 'index.html';
const ASSET_PATH = /^\/studio\/([\w.-]+)$/;

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

/** The page holds a token and shows other people's data, so nothing may run, load or frame it but its own files. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

let assets: ReadonlyMap<string, Asset> | undefined;

function readAsset(name: string, contentType: string): Asset {
  const plain = readFileSync(new URL(name, BUNDLE));
  const headers = {
    'content-type': contentType,
    'content-security-policy': POLICY,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'same-origin',
    'cache-control': 'no-cache',
    etag: `W/"${createHash('sha256').update(plain).digest('base64url').slice(0, 22)}"`,
    vary: 'accept-encoding',
  };
  return { plain, gzipped: gzipSync(plain), headers };
}

/** Read whole at the first request, so that no request's path ever reaches the file system. */
function readBundle(): Map<string, Asset> {
  return new Map(
    readdirSync(BUNDLE).flatMap((name) => {
      const contentType = CONTENT_TYPES[extname(name)];
      return contentType ? [[name, readAsset(name, contentType)] as const] : [];
    }),
  );
}

function findAsset(path: string): Asset | undefined {
  const name = path === '/' ? PAGE : ASSET_PATH.exec(path)?.[1];
  if (name === undefined || (name === PAGE && path !== '/')) return undefined;
  assets ??= readBundle();
  return assets.get(name);
}

/** Answers a request for Studio's page or one of its files, and says whether it was one. They hold no data. */
export function serveStudio(request: IncomingMessage, response: ServerResponse, basePath: string): boolean {
  if (request.method !== 'GET' && request.method !== 'HEAD') return false;
  const [path = ''] = (request.url ?? '').slice(basePath.length).split('?');
  if (path === '') {
    // The page's links are relative, so its address must end in a slash.
    response.writeHead(302, { location: `${basePath}/` }).end();
    return true;
  }
  const asset = findAsset(path);
  if (!asset) return false;
  if (request.headers['if-none-match'] === asset.headers.etag) response.writeHead(304, asset.headers).end();
  else {
    const takesGzip = /\bgzip\b(?!;\s*q=0(?:\.0*)?(?:,|$))/.test(request.headers['accept-encoding'] ?? '');
    const body = takesGzip ? asset.gzipped : asset.plain;
    const encoding = takesGzip && { 'content-encoding': 'gzip' };
    response.writeHead(200, { ...asset.headers, ...encoding, 'content-length': body.length }).end(body);
  }
  return true;
}
