import { isIP } from 'node:net';

const FORWARDING_HEADERS = [
  'forwarded',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
  'via',
];

export function isLoopback(host: string): boolean {
  const name = host
    .toLowerCase()
    .replace(/^\[|\]$/g, '')
    .replace(/^::ffff:/, '');
  return (
    name === 'localhost' ||
    name.endsWith('.localhost') ||
    name === '::1' ||
    (isIP(name) === 4 && name.startsWith('127.'))
  );
}

function isLocalUrl(url: string): boolean {
  return URL.canParse(url) && isLoopback(new URL(url).hostname);
}

/**
 * Why a request cannot be taken to come from this machine's user, if it cannot. A page on another site can reach
 * loopback through the browser, or by pointing its own name at it, and a proxy makes every request look local.
 */
export function whyNotLocal({ headers, url }: Request, peer: string | undefined): string | undefined {
  if (peer !== undefined && !isLoopback(peer)) return 'it comes from another machine';
  const [host, origin] = [headers.get('host'), headers.get('origin')];
  if (!isLocalUrl(host === null ? url : `http://${host}`)) return 'its Host is not local';
  if (origin !== null && !isLocalUrl(origin)) return 'its Origin is not local';
  return FORWARDING_HEADERS.some((name) => headers.has(name)) ? 'it was forwarded' : undefined;
}
