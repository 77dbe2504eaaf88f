import type { Model } from '../model/index.js';
import { Budget, NO_LIMITS, View, type WorkLimits } from '../read/index.js';
import { Store } from '../store/index.js';
import { OptimisticTransaction } from './optimistic.js';
import { Transaction } from './transaction.js';

export interface Reading {
  readonly view: View;
  release(): void;
}

export interface Stats {
  readonly nodes: Record<string, number>;
  readonly edges: Record<string, number>;
}

/** A store, with the rules of the graph over it. */
export class Database {
  private readonly store: Store;

  constructor(directory: string, readOnly = false) {
    this.store = new Store(directory, readOnly);
  }

  /** Pins the latest commit until `release`. */
  read(limits: WorkLimits = NO_LIMITS): Reading {
    const { reader, release } = this.store.snapshot();
    return { view: new View(reader, new Budget(limits)), release };
  }

  /** Reads the latest commit, with nothing awaited. */
  peek<T>(read: (view: View) => T): T {
    const { view, release } = this.read();
    try {
      return read(view);
    } finally {
      release();
    }
  }

  model(): Model {
    return this.peek((view) => view.model);
  }

  note(name: string): string | undefined {
    const { reader, release } = this.store.snapshot();
    const note = reader.note(name);
    release();
    return note;
  }

  stats(): Stats {
    return this.peek((view) => ({
      nodes: Object.fromEntries(view.model.nodeTypes.map((type) => [type.name, view.count(type)])),
      edges: Object.fromEntries(view.model.edgeTypes.map((type) => [type.name, view.count(type.relation)])),
    }));
  }

  /** `work` must not await. All of it is on disk when the promise resolves, and none of it if that rejects. */
  transact<T>(
    work: (transaction: Transaction) => T,
    limits = NO_LIMITS,
    size: 'small' | 'large' = 'small',
  ): Promise<T> {
    return this.store.write((tables) => {
      const transaction = new Transaction(tables, limits);
      const result = work(transaction);
      transaction.finish();
      return result;
    }, size);
  }

  begin(limits: WorkLimits): OptimisticTransaction {
    return new OptimisticTransaction(this.store, limits);
  }

  /** A view that was pinned before an await may be read on only if this passes. */
  assertOpen(): void {
    this.store.assertOpen();
  }

  close(): Promise<void> {
    return this.store.close();
  }
}
