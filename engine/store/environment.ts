import { createRequire } from 'node:module';
import type * as Lmdb from 'lmdb';
import { eachTable, type Key, type Span, type Table, type TableName, type Tables } from './tables.js';

// The package's ES module types use `export =`, which a strict ES module cannot import from.
const lmdb = createRequire(import.meta.url)('lmdb') as typeof Lmdb;

const MOST_READERS = 4096;
const LONGEST_KEY = 1978;

/** `getBinaryFast` takes these options, though its types do not say so. */
interface Database extends Lmdb.Database<Uint8Array, Uint8Array> {
  getBinaryFast(key: Uint8Array, options?: Lmdb.GetOptions): Buffer | undefined;
}

const keyBytes = new Uint8Array(LONGEST_KEY);
const keyViews: Uint8Array[] = [];

/** LMDB copies a key before it returns, so one buffer serves them all. */
function transientKey(key: Key): Uint8Array {
  for (let at = 0; at < key.length; at++) keyBytes[at] = key.charCodeAt(at);
  keyViews[key.length] ??= keyBytes.subarray(0, key.length);
  return keyViews[key.length] as Uint8Array;
}

/** A value that LMDB returned is overwritten by the next read, and its `length` is all that says where it ends. */
function keep(value: Uint8Array): Buffer {
  const kept = Buffer.allocUnsafe(value.length);
  kept.set(new Uint8Array(value.buffer, value.byteOffset, value.length));
  return kept;
}

const asKey = (bytes: Uint8Array): Key => (bytes as Buffer).toString('latin1');

/** With no `transaction`, a table reads and writes the write transaction that is under way. */
class LmdbTable implements Table {
  constructor(
    private readonly database: Database,
    private readonly options: Lmdb.GetOptions,
  ) {}

  get(key: Key): Buffer | undefined {
    const value = this.database.getBinaryFast(transientKey(key), this.options);
    return value && keep(value);
  }

  *keys(span: Span): Iterable<Key> {
    if (span.low < span.high) for (const key of this.database.getKeys(this.range(span))) yield asKey(key);
  }

  *entries(span: Span): Iterable<readonly [Key, Buffer]> {
    if (span.low >= span.high) return;
    for (const { key, value } of this.database.getRange(this.range(span))) yield [asKey(key), value as Buffer];
  }

  put(key: Key, value: Uint8Array): void {
    this.database.putSync(transientKey(key), value);
  }

  append(key: Key, value: Uint8Array): void {
    this.database.putSync(transientKey(key), value, { append: true });
  }

  remove(key: Key): void {
    this.database.removeSync(transientKey(key));
  }

  private range(span: Span): Lmdb.RangeOptions {
    const [low, high] = [Buffer.from(span.low, 'latin1'), Buffer.from(span.high, 'latin1')];
    const { transaction } = this.options;
    if (!span.reverse) return { transaction, start: low, end: high };
    return { transaction, start: high, end: low, reverse: true, exclusiveStart: true, inclusiveEnd: true };
  }
}

/** One LMDB environment, seen as tables. */
export class Environment {
  private readonly root: Lmdb.RootDatabase;
  private readonly databases: Record<TableName, Database>;
  private readonly writable: Tables;

  constructor(path: string, readOnly: boolean) {
    // Without overlapping sync, a commit is on disk before any reader in any process can see it.
    this.root = lmdb.open({ path, readOnly, noSubdir: false, maxReaders: MOST_READERS, overlappingSync: false });
    this.databases = eachTable(
      (name) => this.root.openDB({ name, encoding: 'binary', keyEncoding: 'binary' }) as unknown as Database,
    );
    this.writable = this.tablesOf({});
  }

  /** False when a read-only open finds an environment that lacks our tables. */
  get hasTables(): boolean {
    return Object.values(this.databases).every(Boolean);
  }

  /** The latest commit of any process. Pins that are taken at one commit share one LMDB reader. */
  pin(): { readonly tables: Tables; release(): void } {
    this.root.resetReadTxn();
    const transaction = this.root.useReadTransaction();
    return { tables: this.tablesOf({ transaction }), release: () => transaction.done() };
  }

  /**
   * Runs `work`, which must not await, and undoes it if it throws. Concurrent calls share one flush, and the wait for
   * the write lock is off the main thread.
   */
  async write<T>(work: (tables: Tables) => T): Promise<T> {
    const [result] = await this.root.childTransaction((): [T] => [work(this.writable)]);
    await this.root.flushed;
    return result;
  }

  /** The same for work too large to nest in another transaction. It blocks while it waits for the lock. */
  writeAlone<T>(work: (tables: Tables) => T): T {
    return this.root.transactionSync((): [T] => [work(this.writable)])[0];
  }

  close(): Promise<void> {
    return this.root.close();
  }

  private tablesOf(options: Lmdb.GetOptions): Tables {
    const { meta, nodes, edges, ids, adjacency, indexes, blobs, log } = this.databases;
    return {
      meta: new LmdbTable(meta, options),
      nodes: new LmdbTable(nodes, options),
      edges: new LmdbTable(edges, options),
      ids: new LmdbTable(ids, options),
      adjacency: new LmdbTable(adjacency, options),
      indexes: new LmdbTable(indexes, options),
      blobs: new LmdbTable(blobs, options),
      log: new LmdbTable(log, options),
    };
  }
}
