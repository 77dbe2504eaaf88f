import type { Database, Model, Reading, Transaction, View, WorkLimits } from '../../engine/index.js';
import type { Args } from '../field-source.js';
import { StaleSchema } from './errors.js';
import { Explanation } from './explain.js';
import type { FieldPlan } from './plan.js';
import { ResponseSize } from './response-size.js';
import { createStepLoader, performField, type Run, readField, type StepLoader } from './run.js';
import { writeCell } from './write-json.js';

export interface OperationLimits extends WorkLimits {
  readonly maxResponseBytes: number;
}

export interface OperationOptions {
  readonly limits: OperationLimits;
  readonly explain?: boolean | undefined;
  /** Ends a long read early, as when its client has gone. */
  readonly signal?: AbortSignal | undefined;
}

/** The value of a root field, and its JSON. */
export interface Answer {
  readonly cell: unknown;
  readonly text: string;
}

interface Pinned {
  readonly reading: Reading;
  readonly run: Run;
  readonly loader: StepLoader;
  users: number;
}

/** One execution of one operation: its snapshot, its loader and what it has used of its limits. */
export class Operation {
  readonly explanation: Explanation | undefined;
  private pinned: Pinned | undefined;
  private size: ResponseSize;
  private written = 0;

  constructor(
    private readonly database: Database,
    private readonly model: Model,
    private readonly variables: Args,
    private readonly options: OperationOptions,
  ) {
    this.explanation = options.explain ? new Explanation() : undefined;
    this.size = new ResponseSize(options.limits.maxResponseBytes);
  }

  /** Work that overlaps shares one snapshot, which is released when the last of it ends. */
  async withSnapshot<T>(work: (view: View) => Promise<T>, given?: Reading): Promise<T> {
    if (!this.pinned) {
      const reading = given ?? this.database.read(this.options.limits);
      const run = this.runOn(reading.view);
      this.pinned = { reading, run, loader: createStepLoader(run, this.database, this.options.signal), users: 0 };
    }
    const { pinned } = this;
    pinned.users++;
    try {
      if (pinned.reading.view.model !== this.model) throw new StaleSchema();
      return await work(pinned.reading.view);
    } finally {
      if (--pinned.users === 0) {
        this.pinned = undefined;
        pinned.reading.release();
      }
    }
  }

  /** To be called under `withSnapshot`. */
  async read(field: FieldPlan, parent: unknown): Promise<Answer> {
    const { run, loader } = this.pinned as Pinned;
    return this.answer(field, await readField(run, loader, field, parent));
  }

  /** Runs root fields in order. Their JSON is written here, so that a response that is refused undoes the writes. */
  perform(transaction: Transaction, fields: readonly FieldPlan[]): Answer[] {
    if (transaction.view.model !== this.model) throw new StaleSchema();
    this.size = new ResponseSize(this.options.limits.maxResponseBytes);
    this.written = 0;
    const run = this.runOn(transaction.view);
    return fields.map((field) => this.answer(field, performField(run, transaction, field, this.variables)));
  }

  commit(fields: readonly FieldPlan[]): Promise<Answer[]> {
    return this.database.transact((transaction) => this.perform(transaction, fields), this.options.limits);
  }

  private runOn(view: View): Run {
    return { view, variables: this.variables, size: this.size, explanation: this.explanation };
  }

  private answer(field: FieldPlan, cell: unknown): Answer {
    const text = writeCell(field, cell, this.size);
    this.written += text.length;
    this.size.check(this.written);
    return { cell, text };
  }
}
