import { randomBytes } from 'node:crypto';
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { cipherOf } from '../store/index.js';

const BATCH_ROWS = 2048;
const NO_CONTEXT = new Uint8Array(0);

/**
 * Holds rows on disk between parsing, which awaits, and the write, which must not. They are sealed with a key that
 * is never stored, since they may hold the plain text of `@encrypted` properties.
 */
export class Spool<Row> implements Iterable<Row> {
  private readonly cipher = cipherOf(randomBytes(32));
  private batch: Row[] = [];
  private readonly sizes: number[] = [];
  private file: { readonly directory: string; readonly descriptor: number } | undefined;

  push(row: Row): void {
    if (this.batch.push(row) < BATCH_ROWS) return;
    if (!this.file) {
      const directory = mkdtempSync(join(tmpdir(), 'edgeway-'));
      this.file = { directory, descriptor: openSync(join(directory, 'rows'), 'w+', 0o600) };
      // Where an open file may be removed, nothing is left behind even by a kill.
      if (process.platform !== 'win32') rmSync(directory, { recursive: true });
    }
    const bytes = this.cipher.seal(serialize(this.batch), NO_CONTEXT);
    writeFileSync(this.file.descriptor, bytes);
    this.sizes.push(bytes.length);
    this.batch = [];
  }

  *[Symbol.iterator](): Iterator<Row> {
    let position = 0;
    for (const size of this.sizes) {
      const bytes = Buffer.allocUnsafe(size);
      for (let read = 0; read < size; )
        read += readSync(this.file?.descriptor ?? -1, bytes, read, size - read, position + read);
      position += size;
      yield* deserialize(this.cipher.open(bytes, NO_CONTEXT)) as Row[];
    }
    yield* this.batch;
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    rmSync(this.file.directory, { recursive: true, force: true });
  }
}
