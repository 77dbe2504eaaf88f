import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  badInput,
  type ChangePosition,
  type ChangeQuery,
  canResume,
  changesAfter,
  compileFilter,
  counted,
  type Database,
  EdgewayError,
  END_OF_COMMIT,
  type ErrorCode,
  invariant,
  type Model,
  type View,
} from '../../engine/index.js';
import { Operation, type OperationOptions } from '../execution/operation.js';
import type { FieldPlan } from '../execution/plan.js';
import type { Args } from '../field-source.js';
import { optionalArg } from '../inputs/arguments.js';
import { printChangeCursor, readChangeCursor } from './cursors.js';

/** A subscription's root field, planned for one schema. */
export interface FeedPlan {
  readonly model: Model;
  readonly field: FieldPlan;
  readonly variables: Args;
  readonly eager: boolean;
}

/** A feed has ended, and can be taken up again from `cursor`. */
export class Interruption extends EdgewayError {
  constructor(
    code: ErrorCode,
    cause: string,
    readonly cursor: string,
  ) {
    super(code, `${cause}; subscribe again with after: "${cursor}".`);
  }
}

const SLICE_MS = 5;
const MOST_HELD_BYTES = 64 * 1024;
/** How many commits a subscriber may lose on the log, beyond where it was closest. */
const MOST_LAG = 10_000;

/**
 * Gives an operation for each change, with its selection written. It reads the log only as fast as it is asked, and
 * holds no snapshot between reads, so a subscriber that dawdles costs a position and one small batch.
 */
export class Feed implements AsyncIterableIterator<Operation> {
  private plan: FeedPlan;
  private query: ChangeQuery;
  private position: ChangePosition;
  private held: { readonly operation: Operation; readonly cursor: string }[] = [];
  /** Resumes after all that has been handed out. */
  private cursor: string;
  private leastLag = Number.POSITIVE_INFINITY;
  private isBehind = true;
  private handedOutAt: number | undefined;
  private ending: { readonly error?: unknown } | undefined;
  private wake: (() => void) | undefined;
  private readonly unwatch: () => void;

  /** `planFor` is asked again whenever the schema changes. */
  constructor(
    private readonly database: Database,
    view: View,
    private readonly options: OperationOptions,
    private readonly planFor: (model: Model) => FeedPlan,
  ) {
    this.plan = planFor(view.model);
    this.query = this.queryOf(view);
    const after = optionalArg<string>(this.plan.field.args(this.plan.variables), 'after');
    this.position =
      after === undefined
        ? { commit: view.graph.store.state.commit, place: END_OF_COMMIT }
        : readChangeCursor(view, after);
    if (this.position.commit > view.graph.store.state.commit && !database.replica.isLed)
      throw badInput('after is the cursor of a commit that this store does not have.');
    this.cursor = printChangeCursor(view, this.position);
    this.requireLog(view);
    this.unwatch = database.onCommit(() => {
      this.isBehind = true;
      this.wake?.();
    });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Operation>> {
    const { timeoutMs } = this.options.limits;
    if (this.isBehind && performance.now() - (this.handedOutAt ?? Number.POSITIVE_INFINITY) > timeoutMs) {
      this.interrupt('LIMIT_EXCEEDED', `The subscriber took more than ${timeoutMs} ms over one event`);
    }
    while (this.held.length === 0 && !this.ending) {
      if (this.isBehind) await nextTurn();
      else
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      if (this.database.isClosed) this.interrupt('UNAVAILABLE', 'The graph is closed');
      try {
        if (!this.ending) this.database.peek((view) => this.readSome(view), this.options.identity, this.options.limits);
      } catch (error) {
        this.end({ error });
      }
    }
    const event = this.held.shift();
    if (event) {
      [this.cursor, this.handedOutAt] = [event.cursor, performance.now()];
      return { value: event.operation };
    }
    const error = this.ending?.error;
    this.ending = {};
    if (error) throw error;
    return { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<Operation>> {
    this.held = [];
    this.end({});
    return { done: true, value: undefined };
  }

  interrupt(code: ErrorCode, cause: string): void {
    if (this.ending) return;
    this.held = [];
    this.end({ error: new Interruption(code, cause, this.cursor) });
  }

  private end(ending: NonNullable<Feed['ending']>): void {
    this.ending = ending;
    this.unwatch();
    this.wake?.();
  }

  private queryOf(view: View): ChangeQuery {
    const { field, variables } = this.plan;
    invariant(field.source?.kind === 'subscribe', 'a feed is of a field of Subscription');
    const query = field.source.prepare(field.args(variables));
    compileFilter(view, 'node', query.where);
    return query;
  }

  private requireLog(view: View): void {
    if (canResume(view, this.position)) return;
    throw new EdgewayError(
      'NOT_FOUND',
      'The log no longer reaches back to this cursor, or the schema has changed too much since; read the graph again, and subscribe without after.',
    );
  }

  private readSome(view: View): void {
    const { database, options } = this;
    if (view.model !== this.plan.model) {
      this.plan = this.planFor(view.model);
      this.query = this.queryOf(view);
    } else if (view.sight) compileFilter(view, 'node', this.query.where);
    this.requireLog(view);
    const lag = view.graph.store.state.commit - this.position.commit;
    this.leastLag = Math.min(this.leastLag, Math.max(0, lag));
    if (lag > this.leastLag + MOST_LAG)
      throw new Interruption(
        'LIMIT_EXCEEDED',
        `The subscriber has fallen more than ${counted(MOST_LAG, 'commit')} behind`,
        this.cursor,
      );

    const { model, field, variables, eager } = this.plan;
    const end = performance.now() + SLICE_MS;
    let bytes = 0;
    for (const change of changesAfter(view, database.history, this.query, this.position)) {
      if ('kind' in change) {
        const operation = new Operation(database, model, variables, options, eager);
        operation.announce(field, change);
        bytes += operation.out.length;
        this.held.push({ operation, cursor: printChangeCursor(view, change) });
      }
      this.position = { commit: change.commit, place: change.place };
      this.isBehind = bytes > MOST_HELD_BYTES || performance.now() > end;
      if (this.isBehind) return;
    }
    this.isBehind = false;
    if (this.held.length === 0) this.cursor = printChangeCursor(view, this.position);
  }
}
