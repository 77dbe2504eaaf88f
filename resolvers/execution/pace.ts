import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Database, EdgewayError, type View } from '../../engine/index.js';

/** The longest that an operation keeps the event loop, unless one piece of its work takes longer. */
const SLICE_MS = 10;

/** Shares the event loop between a long read and everyone else, and ends the read once nobody waits for it. */
export class Pace {
  private sliceEnd = performance.now() + SLICE_MS;

  constructor(
    private readonly database: Database,
    private readonly view: View,
    private readonly isCancelled: (() => boolean) | undefined,
  ) {}

  get isDue(): boolean {
    return performance.now() > this.sliceEnd;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.sliceEnd = performance.now() + SLICE_MS;
    this.database.assertOpen();
    this.view.budget.check();
    if (this.isCancelled?.())
      throw new EdgewayError('UNAVAILABLE', 'The operation was cancelled, since its client has gone.');
  }
}
