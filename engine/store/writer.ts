import { type BlobValue, EdgewayError, type Model, tailOfId } from '../model/index.js';
import { type Entity, LogWriter } from './commit-log.js';
import { countKey, idKey, noteKey, StoreReader } from './reader.js';
import { type Header, recordId, recordType, type StoredRecord } from './records.js';
import { writeState } from './state.js';
import { writeSchema } from './stored-schema.js';
import { type Key, key24, key32, removeSpan, type Table, under } from './tables.js';

const NOTHING = new Uint8Array(0);
const LAST_NUMBER = 0xffffffff;
const BLOB_PART = 1024 * 1024;

/** Changes bytes, and reads its own changes. */
export class StoreWriter extends StoreReader {
  /** The counters as they were before this write. */
  readonly before = { ...this.state };
  private readonly log = new LogWriter(this.tables.log, this.before);
  private readonly counts = new Map<number, number>();
  private changed = false;

  override count(type: number): number {
    return this.counts.get(type) ?? super.count(type);
  }

  /** Numbers are never used again, so their order is that of creation. */
  nextNumber(entity: Entity): number {
    const number = entity === 'node' ? this.state.nextNode++ : this.state.nextEdge++;
    if (number <= LAST_NUMBER) return number;
    throw new EdgewayError('LIMIT_EXCEEDED', `This store has used all its ${entity} numbers; load a new store.`);
  }

  insert(entity: Entity, number: number, header: Header, record: StoredRecord): void {
    this.records(entity).append(key32(number), record);
    if (entity === 'node') this.addIndexEntry(key24(header.type), number);
    if (entity === 'node' || tailOfId(header.id) !== number) {
      const value = Buffer.allocUnsafe(4);
      value.writeUInt32LE(number);
      this.tables.ids.put(idKey(entity, header.id), value);
    }
    this.counts.set(header.type, this.count(header.type) + 1);
  }

  replace(entity: Entity, number: number, before: StoredRecord, record: StoredRecord): void {
    this.records(entity).put(key32(number), record);
    this.log.replaced(entity, number, before);
  }

  delete(entity: Entity, number: number, before: StoredRecord): void {
    const type = recordType(before);
    this.records(entity).remove(key32(number));
    if (entity === 'node') this.removeIndexEntry(key24(type), number);
    this.tables.ids.remove(idKey(entity, recordId(before)));
    this.counts.set(type, this.count(type) - 1);
    this.log.replaced(entity, number, before);
  }

  addIndexEntry(prefix: Key, number: number): void {
    this.tables.indexes.put(prefix + key32(number), NOTHING);
  }

  removeIndexEntry(prefix: Key, number: number): void {
    this.tables.indexes.remove(prefix + key32(number));
  }

  dropIndex(id: number): void {
    removeSpan(this.tables.indexes, under(key24(id)));
  }

  putBlob({ id, bytes }: BlobValue): void {
    if (!bytes || this.tables.blobs.get(id + key32(0))) return;
    for (let part = 0; part === 0 || part * BLOB_PART < bytes.length; part++) {
      this.tables.blobs.put(id + key32(part), bytes.subarray(part * BLOB_PART, (part + 1) * BLOB_PART));
    }
  }

  setNote(name: string, text: string): void {
    this.tables.meta.put(noteKey(name), Buffer.from(text));
  }

  setModel(model: Model): void {
    this.state.schemaVersion++;
    this.state.schemaStamp = writeSchema(this.tables.meta, model);
    this.model = model;
    this.changed = true;
  }

  /** Puts all that is held in memory into the tables. */
  flush(): void {
    this.adjacency.flush();
    for (const [type, count] of this.counts) {
      const value = Buffer.allocUnsafe(8);
      value.writeDoubleLE(count);
      this.tables.meta.put(countKey(type), value);
    }
    if (this.changed) writeState(this.tables.meta, this.state);
  }

  /** A write that changed no node, edge or schema takes no commit number. */
  finish(now: number): void {
    if (!this.changed) return;
    this.state.commit++;
    this.log.finish(this.state, now);
    this.flush();
  }

  private records(entity: Entity): Table {
    this.changed = true;
    return entity === 'node' ? this.tables.nodes : this.tables.edges;
  }
}
