import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { EdgewayError } from '../../engine/index.js';

export interface Listening {
  readonly origin: string;
  readonly port: number;
  /** Lets the requests under way finish, for a while, and takes no new ones. */
  close(): Promise<void>;
}

/** Node's five minutes are too few for a large blob on a slow line. Headers must still come within one. */
const UPLOAD_MS = 30 * 60 * 1000;
const GRACE_MS = 10_000;
const IDLE_SWEEP_MS = 25;

function explain(error: NodeJS.ErrnoException, host: string, port: number): EdgewayError {
  const reasons: Readonly<Record<string, string>> = {
    EADDRINUSE: `Port ${port} is in use on ${host}; choose another with --port, or a free one with --port 0.`,
    EACCES: `Port ${port} needs more rights than this user has; choose one above 1023 with --port.`,
    EADDRNOTAVAIL: `This machine has no address ${host}; check --host.`,
  };
  return new EdgewayError(
    'UNAVAILABLE',
    reasons[error.code ?? ''] ?? `Cannot listen on ${host}:${port}: ${error.message}.`,
  );
}

export async function listen(handler: RequestListener, host: string, port: number): Promise<Listening> {
  const server = createServer({ requestTimeout: UPLOAD_MS }, handler);
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => reject(explain(error, host, port))).listen(port, host, resolve);
  });
  const bound = (server.address() as AddressInfo).port;
  return {
    port: bound,
    origin: `http://${host.includes(':') ? `[${host}]` : host}:${bound}`,
    async close() {
      const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
