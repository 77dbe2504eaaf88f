import { EdgewayError } from '../model/index.js';

export interface WorkLimits {
  /** Nodes and edges that one operation may visit. */
  readonly maxVisits: number;
  readonly timeoutMs: number;
}

export const NO_LIMITS: WorkLimits = { maxVisits: Number.POSITIVE_INFINITY, timeoutMs: Number.POSITIVE_INFINITY };

const VISITS_BETWEEN_CLOCKS = 1024;

/** Counts an operation's work, and ends it at a limit. */
export class Budget {
  visits = 0;
  /** Set while a plan is being explained: how rows were found, and by which indexes. */
  trace: { readonly access: Set<string>; readonly indexes: Set<string> } | undefined;
  private readonly deadline: number;
  private nextCheck = 0;

  constructor(private readonly limits: WorkLimits) {
    this.deadline = performance.now() + limits.timeoutMs;
  }

  visit(count: number): void {
    this.visits += count;
    if (this.visits >= this.nextCheck) this.check();
  }

  check(): void {
    const { maxVisits, timeoutMs } = this.limits;
    this.nextCheck = Math.min(this.visits + VISITS_BETWEEN_CLOCKS, maxVisits + 1);
    const advice = 'narrow it with first, where or depth, or raise';
    if (this.visits > maxVisits) {
      const limit = maxVisits.toLocaleString('en-US');
      throw new EdgewayError(
        'LIMIT_EXCEEDED',
        `The operation visits more than ${limit} nodes and edges; ${advice} --max-visits.`,
      );
    }
    if (performance.now() > this.deadline) {
      throw new EdgewayError(
        'LIMIT_EXCEEDED',
        `The operation takes longer than ${timeoutMs} ms; ${advice} --timeout-ms.`,
      );
    }
  }
}
