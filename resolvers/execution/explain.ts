import type { View } from '../../engine/index.js';

interface ExplainedStep {
  /** The fields that the step served; several where they asked for the same thing. */
  readonly paths: readonly string[];
  /** How many distinct parents it ran over. */
  readonly parents: number;
  readonly access: readonly string[];
  readonly indexes: readonly string[];
  readonly rowsVisited: number;
}

/** Records how an operation was read, for `extensions.explain`. */
export class Explanation {
  batches = 0;
  private readonly steps: ExplainedStep[] = [];

  record<T>({ budget }: View, paths: readonly string[], parents: number, run: () => T): T {
    const trace = { access: new Set<string>(), indexes: new Set<string>() };
    const visits = budget.visits;
    budget.trace = trace;
    try {
      return run();
    } finally {
      budget.trace = undefined;
      const rowsVisited = budget.visits - visits;
      this.steps.push({ paths, parents, access: [...trace.access], indexes: [...trace.indexes], rowsVisited });
    }
  }

  report(): object {
    const { steps, batches } = this;
    const indexes = [...new Set(steps.flatMap((step) => step.indexes))];
    return { steps, batches, indexes, rowsVisited: steps.reduce((sum, step) => sum + step.rowsVisited, 0) };
  }
}
