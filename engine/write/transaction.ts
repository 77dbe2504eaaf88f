import { type BlobValue, type StoredType, timeOrderedId, type Values } from '../model/index.js';
import { Budget, NO_LIMITS, View, type WorkLimits } from '../read/index.js';
import {
  encodeRecord,
  entryPrefix,
  type Header,
  type Key,
  overlay,
  readHeader,
  StoreWriter,
  type Subject,
  type Tables,
} from '../store/index.js';
import { CardinalityCheck } from './constraints/cardinality.js';
import { UniqueCheck } from './constraints/unique.js';
import { checkKey, checkKeyKept, checkValues } from './constraints/values.js';
import type { Violation } from './constraints/violation.js';
import { entityOf, mergeValues, orientations, subjectOf } from './subjects.js';

/** Where a transaction's time and new ids come from, so that a replay can have the same ones. */
export interface Mint {
  readonly now: number;
  newId(edge?: number): string;
}

export function freshMint(): Mint {
  const now = Date.now();
  return { now, newId: (edge) => timeOrderedId(now, edge) };
}

function throwFirst(violations: Iterable<Violation>): void {
  for (const { error } of violations) throw error;
}

/**
 * Writes that commit together. Every way of writing stores its records through `insert`, `update` and `remove`,
 * which keep the indexes and pass the constraints. Those throw before they change anything.
 */
export class Transaction {
  readonly store: StoreWriter;
  readonly view: View;
  readonly uniques: UniqueCheck;
  readonly cardinalities: CardinalityCheck;

  constructor(
    tables: Tables,
    limits: WorkLimits,
    readonly mint: Mint = freshMint(),
  ) {
    this.store = new StoreWriter(tables);
    this.view = new View(this.store, new Budget(limits));
    this.uniques = new UniqueCheck(this.view, this.store);
    this.cardinalities = new CardinalityCheck(this.view, this.store);
  }

  /** With no `id`, one is made. A node's `src` and `dst` are not read. */
  insert(type: StoredType, subject: Subject, id: string | undefined): number {
    checkValues(type, subject.values);
    checkKey(type, subject.values);
    this.view.budget.visit(1);
    const entity = entityOf(type);
    const number = this.store.nextNumber(entity);
    this.uniques.watch(type, number, subject);
    const header: Header = {
      type: type.id,
      flags: 0,
      id: id ?? this.mint.newId(entity === 'edge' ? number : undefined),
      created: this.mint.now * 1000,
      first: entity === 'edge' ? subject.src : 1,
      second: entity === 'edge' ? subject.dst : 0,
    };
    this.store.insert(entity, number, header, encodeRecord(header, type, subject.values));
    for (const prefix of indexPrefixes(type, subject)) this.store.addIndexEntry(prefix, number);
    this.storeBlobs(type, subject.values);
    return number;
  }

  /** Returns whether anything changed. */
  update(type: StoredType, number: number, changes: Values): boolean {
    this.view.budget.visit(1);
    const entity = entityOf(type);
    const record = this.view.record(entity, number);
    const before = subjectOf(record, type);
    const after = { ...before, values: mergeValues(before.values, changes) };
    checkValues(type, after.values);
    checkKeyKept(type, before.values, after.values);
    const header = readHeader(record);
    // The old values are encoded afresh, since the order of properties may have changed since they were stored.
    if (Buffer.from(encodeRecord(header, type, before.values)).equals(encodeRecord(header, type, after.values)))
      return false;
    this.uniques.watch(type, number, after);
    const next = entity === 'node' ? { ...header, first: header.first + 1 } : header;
    this.store.replace(entity, number, record, encodeRecord(next, type, after.values));
    this.view.forget(entity, number);
    const [stale, fresh] = [indexPrefixes(type, before), indexPrefixes(type, after)];
    for (const prefix of stale) if (!fresh.includes(prefix)) this.store.removeIndexEntry(prefix, number);
    for (const prefix of fresh) if (!stale.includes(prefix)) this.store.addIndexEntry(prefix, number);
    this.storeBlobs(type, changes);
    return true;
  }

  remove(type: StoredType, number: number): void {
    const entity = entityOf(type);
    const record = this.view.record(entity, number);
    if (type.indexes.length > 0) {
      for (const prefix of indexPrefixes(type, subjectOf(record, type))) this.store.removeIndexEntry(prefix, number);
    }
    this.store.delete(entity, number, record);
    this.view.forget(entity, number);
  }

  /** Judges the unique tuples written so far. */
  checkUniques(): void {
    throwFirst(this.uniques.violations());
  }

  checkConstraints(): void {
    this.checkUniques();
    throwFirst(this.cardinalities.violations());
  }

  /** Judges what waited for the end, then completes the bytes. */
  finish(): void {
    this.checkConstraints();
    this.store.finish(this.mint.now);
  }

  /** A transaction that sees what this one has written, and whose own writes go nowhere. */
  rehearsal(): Transaction {
    this.store.flush();
    return new Transaction(overlay(this.store.tables).tables, NO_LIMITS, this.mint);
  }

  private storeBlobs(type: StoredType, values: Values): void {
    for (const { type: valueType, position } of type.properties) {
      if (valueType.family === 'blob' && values[position]) this.store.putBlob(values[position] as BlobValue);
    }
  }
}

export function indexPrefixes(type: StoredType, subject: Subject, indexes = type.indexes): Key[] {
  if (indexes.length === 0) return [];
  return orientations(type, subject).flatMap((oriented) => indexes.map((index) => entryPrefix(index, oriented)));
}
