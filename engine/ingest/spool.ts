import { randomBytes } from 'node:crypto';
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { cipherOf } from '../store/index.js';
import type { EdgeRow, NodeRow } from './rows.js';

const BATCH_ROWS = 2048;
const NO_CONTEXT = new Uint8Array(0);

/**
 *     | place | type | from | to | id, fromType and toType, if it has any | how many values | value … |
 *
 * A flat array is serialized without a name for each of its parts.
 */
function pack(row: NodeRow & Partial<EdgeRow>, into: unknown[]): void {
  const { id, fromType, toType, values } = row;
  const rare = (id ?? fromType ?? toType) === undefined ? 0 : [id, fromType, toType];
  into.push(row.place, row.type, row.from, row.to, rare, values.length);
  for (let at = 0; at < values.length; at++) into.push(values[at]);
}

function unpack<Row>(flat: readonly unknown[]): Row[] {
  const rows: unknown[] = [];
  for (let at = 0; at < flat.length; ) {
    const rare = (flat[at + 4] || undefined) as unknown[] | undefined;
    const values = flat.slice(at + 6, at + 6 + (flat[at + 5] as number));
    rows.push({
      place: flat[at],
      type: flat[at + 1],
      from: flat[at + 2],
      to: flat[at + 3],
      id: rare?.[0],
      fromType: rare?.[1],
      toType: rare?.[2],
      values,
    });
    at += 6 + values.length;
  }
  return rows as Row[];
}

/**
 * Holds rows on disk between parsing, which awaits, and the write, which must not. They are sealed with a key that
 * is never stored, since they may hold the plain text of `@encrypted` properties.
 */
export class Spool<Row extends NodeRow> implements Iterable<Row> {
  private readonly cipher = cipherOf(randomBytes(32));
  private batch: unknown[] = [];
  private rows = 0;
  private readonly sizes: number[] = [];
  private file: { readonly directory: string; readonly descriptor: number } | undefined;

  push(row: Row): void {
    pack(row, this.batch);
    if (++this.rows % BATCH_ROWS > 0) return;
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
      for (const row of unpack<Row>(deserialize(this.cipher.open(bytes, NO_CONTEXT)))) yield row;
    }
    yield* unpack<Row>(this.batch);
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    rmSync(this.file.directory, { recursive: true, force: true });
  }
}
