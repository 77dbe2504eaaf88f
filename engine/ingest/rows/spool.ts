import { SpoolFile } from '../spool-file.js';
import type { EdgeRow, NodeRow } from './rows.js';

const BATCH_ROWS = 2048;

/**
 *     | place | type | from | to | id, fromType, toType and copy, if it has any | how many values | value … |
 *
 * A flat array is serialized without a name for each of its parts.
 */
function pack(row: NodeRow & Partial<EdgeRow>, into: unknown[]): void {
  const { id, fromType, toType, copy, values } = row;
  const rare = (id ?? fromType ?? toType ?? copy) === undefined ? 0 : [id, fromType, toType, copy];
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
      copy: rare?.[3],
      values,
    });
    at += 6 + values.length;
  }
  return rows as Row[];
}

/** The rows of a load, between parsing and the write. */
export class Spool<Row extends NodeRow> implements Iterable<Row> {
  length = 0;
  /** Hears how many rows have been read back. */
  onRead: ((rows: number) => void) | undefined;
  private readonly file = new SpoolFile();
  private batch: unknown[] = [];

  push(row: Row): void {
    pack(row, this.batch);
    if (++this.length % BATCH_ROWS > 0) return;
    this.file.write(this.batch);
    this.batch = [];
  }

  *[Symbol.iterator](): Iterator<Row> {
    for (let number = 0; number < this.file.length; number++) {
      this.onRead?.(number * BATCH_ROWS);
      for (const row of unpack<Row>(this.file.read(number))) yield row;
    }
    yield* unpack<Row>(this.batch);
  }

  close(): void {
    this.file.close();
  }
}
