import type { EdgewayError, Member } from '../../model/index.js';
import type { Entity } from '../../store/index.js';

/** A broken constraint that shows only once several writes are in, with the row to blame. */
export interface Violation {
  readonly error: EdgewayError;
  readonly entity: Entity;
  readonly number: number;
  /** The properties at fault, if it is about properties. */
  readonly members?: readonly Member[];
}
