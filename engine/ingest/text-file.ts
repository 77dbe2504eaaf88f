import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badInput, EdgewayError } from '../model/index.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a directory',
  EACCES: 'permission is denied',
  Z_DATA_ERROR: 'it is not valid gzip',
  Z_BUF_ERROR: 'its gzip data is cut short',
};

function unreadable(path: string, error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (error instanceof EdgewayError || code === undefined) return error;
  return new EdgewayError(
    code === 'ENOENT' ? 'NOT_FOUND' : 'BAD_USER_INPUT',
    `Cannot read ${path}: ${REASONS[code] ?? message}.`,
  );
}

function encodingOf(head: Buffer): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  return head[0] === 0xfe && head[1] === 0xff ? 'utf-16be' : 'utf-8';
}

function countLines(text: string): number {
  let lines = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
  return lines;
}

/** Decodes by the byte order mark, or else as UTF-8. Bytes that are neither are refused, never replaced. */
async function* decode(path: string, chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncIterable<string> {
  let decoder: TextDecoder | undefined;
  let line = 1;
  let chunk: Buffer = Buffer.alloc(0);
  const attempt = (stream: boolean): string => {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    try {
      return decoder.decode(chunk, { stream });
    } catch {
      // The chunk may begin inside a character, which is not the fault.
      const loose = new TextDecoder(decoder.encoding).decode(chunk).replace(/^\ufffd{1,3}/, '');
      const at = line + countLines(loose.slice(0, Math.max(0, loose.indexOf('\ufffd'))));
      throw badInput(`${path}:${at}: This is not ${decoder.encoding.toUpperCase()} text; save the file as UTF-8.`);
    }
  };
  for await (chunk of chunks) {
    const text = attempt(true);
    line += countLines(text);
    yield text;
  }
  chunk = Buffer.alloc(0);
  yield attempt(false);
}

async function* bytesOf(path: string, hash: Hash): AsyncIterable<Buffer> {
  for await (const chunk of createReadStream(path)) {
    hash.update(chunk);
    yield chunk;
  }
}

/** A file's text, piece by piece. `hash` takes its bytes as they are on disk. */
export async function* streamText(path: string, hash: Hash): AsyncIterable<string> {
  try {
    const bytes = bytesOf(path, hash);
    // A failure reaches the reader below, through the stream that it destroys.
    yield* decode(path, /\.gz$/i.test(path) ? pipeline(Readable.from(bytes), createGunzip(), () => undefined) : bytes);
  } catch (error) {
    throw unreadable(path, error);
  }
}

export async function readText(path: string): Promise<string> {
  let text = '';
  try {
    for await (const piece of decode(path, [await readFile(path)])) text += piece;
  } catch (error) {
    throw unreadable(path, error);
  }
  return text;
}

export function newDigest(): Hash {
  return createHash('sha256');
}

export async function digestOf(path: string): Promise<string> {
  const hash = newDigest();
  try {
    for await (const chunk of createReadStream(path)) hash.update(chunk);
  } catch (error) {
    throw unreadable(path, error);
  }
  return hash.digest('hex');
}
