import { setImmediate as nextTurn } from 'node:timers/promises';
import DataLoader from 'dataloader';
import { type Database, EdgewayError, type Transaction } from '../../engine/index.js';
import type { Args } from '../field-source.js';
import { faultAt } from './errors.js';
import type { Explanation } from './explain.js';
import type { FieldPlan } from './plan.js';
import { type Filling, openField, settle, type Task } from './rows.js';

export interface Run extends Filling {
  readonly explanation: Explanation | undefined;
}

/** The longest that an operation keeps the event loop between two steps. */
const SLICE_MS = 10;

function groupByIdentity(tasks: readonly Task[]): Task[][] {
  const groups = new Map<string, Task[]>();
  for (const task of tasks) if (!groups.get(task.identity)?.push(task)) groups.set(task.identity, [task]);
  return [...groups.values()];
}

/** Runs tasks that ask for the same step as one, over their distinct parents. Gives the next level of each. */
function runGroup(run: Run, group: readonly Task[]): Task[][] {
  const { view, explanation } = run;
  const first = group[0] as Task;
  try {
    const parents = group.length === 1 ? first.parents : [...new Set(group.flatMap((task) => task.parents))];
    const perform = (): Task[][] => {
      const results = first.step(view, parents as never[]);
      const byParent = group.length > 1 && new Map(parents.map((parent, at) => [parent, results[at]]));
      return group.map((task) => {
        const next: Task[] = [];
        settle(run, task, byParent ? task.parents.map((parent) => byParent.get(parent)) : results, next);
        return next;
      });
    };
    return (
      explanation?.record(
        view,
        group.map(({ field }) => field.path),
        parents.length,
        perform,
      ) ?? perform()
    );
  } catch (error) {
    throw faultAt(error, first.field.nodes);
  }
}

/** Loads the next level of a task. Every task of one level of an operation, under any root field, is in one batch. */
export type StepLoader = DataLoader<Task, Task[]>;

export function createStepLoader(run: Run, database: Database, signal: AbortSignal | undefined): StepLoader {
  let sliceStart = performance.now();
  const loadBatch = async (tasks: readonly Task[]): Promise<(Task[] | Error)[]> => {
    if (run.explanation) run.explanation.batches++;
    const outcomes = new Map<Task, Task[] | Error>();
    for (const group of groupByIdentity(tasks)) {
      if (performance.now() - sliceStart > SLICE_MS) {
        await nextTurn();
        sliceStart = performance.now();
        run.view.budget.check();
        if (signal?.aborted) throw new EdgewayError('UNAVAILABLE', 'The operation was cancelled.');
      }
      database.assertOpen();
      try {
        for (const [at, next] of runGroup(run, group).entries()) outcomes.set(group[at] as Task, next);
      } catch (error) {
        for (const task of group) outcomes.set(task, error as Error);
      }
    }
    return tasks.map((task) => outcomes.get(task) ?? []);
  };
  // Tasks are never equal, and those that ask for the same are merged above, parent by parent.
  return new DataLoader(loadBatch, { cache: false });
}

/** Starts a field on one parent. The returned holder has its cell once the tasks have all run. */
function begin(field: FieldPlan, parent: unknown): { cell: unknown; readonly task: Omit<Task, 'identity' | 'step'> } {
  const deliver = (_: number, cell: unknown): void => {
    holder.cell = cell;
  };
  const holder = { cell: null as unknown, task: { field, parents: [parent], deliver } };
  return holder;
}

/** Reads a field and all that is selected under it, level by level. */
export async function readField(run: Run, loader: StepLoader, field: FieldPlan, parent: unknown): Promise<unknown> {
  const holder = begin(field, parent);
  let level: Task[] = [];
  openField(run, holder.task, level);
  while (level.length > 0) {
    const outcomes = await loader.loadMany(level);
    const failure = outcomes.find((outcome) => outcome instanceof Error);
    if (failure) throw failure;
    level = (outcomes as Task[][]).flat();
  }
  return holder.cell;
}

/** Runs a root field and its selection inside a transaction, where nothing may be awaited. */
export function performField(run: Run, transaction: Transaction, field: FieldPlan, variables: Args): unknown {
  const { source, nodes } = field;
  const holder = begin(field, null);
  let level: Task[] = [];
  try {
    if (source?.kind === 'write') {
      const change = source.prepare(field.args(variables), { node: nodes[0] as FieldPlan['nodes'][number], variables });
      const result = run.explanation
        ? run.explanation.record(run.view, [field.path], 1, () => change(transaction))
        : change(transaction);
      transaction.checkUniques();
      settle(run, holder.task, [result], level);
    } else openField(run, holder.task, level);
    while (level.length > 0) level = groupByIdentity(level).flatMap((group) => runGroup(run, group).flat());
    return holder.cell;
  } catch (error) {
    throw faultAt(error, nodes, [field.key]);
  }
}
