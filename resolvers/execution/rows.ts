import { type GraphQLObjectType, isObjectType } from 'graphql';
import type { View } from '../../engine/index.js';
import { type Args, sourceOfType } from '../field-source.js';
import { faultAt } from './errors.js';
import type { FieldPlan, ObjectPlan, PreparedStep } from './plan.js';
import type { ResponseSize } from './response-size.js';

/** One object of the response. A parent that a field reaches many times is one row, so rows form a graph, not a tree. */
export class Row {
  /** By slot: a leaf's JSON value, or a row, a list of rows or null. */
  readonly cells: unknown[];
  /** Its JSON, once written. */
  text: string | undefined = undefined;
  /** Its node's properties, if a field that is not ours will be resolved on it. */
  exposed: Record<string, unknown> | undefined = undefined;

  constructor(readonly plan: ObjectPlan) {
    this.cells = new Array(plan.fields.length);
  }
}

/** One field, still to be read for a frontier of rows. */
export interface Task extends PreparedStep {
  readonly field: FieldPlan;
  readonly parents: readonly unknown[];
  deliver(row: number, cell: unknown): void;
}

export interface Filling {
  readonly view: View;
  readonly variables: Args;
  readonly size: ResponseSize;
}

interface Frontier {
  readonly plan: ObjectPlan;
  readonly parents: unknown[];
  readonly rows: Row[];
}

/** Starts a field for some parents. A local one is read at once; any other is added to `next`. */
export function openField(filling: Filling, task: Omit<Task, keyof PreparedStep>, next: Task[]): void {
  const { field, parents } = task;
  const { source } = field;
  try {
    if (source?.kind === 'read') next.push({ ...task, ...field.prepare(source, filling.variables) });
    else if (source?.kind === 'local') settle(filling, task, source.step(filling.view, parents as never[]), next);
  } catch (error) {
    throw faultAt(error, field.nodes);
  }
}

/** Hands a step's results to their rows, makes a row for each distinct object among them, and starts its fields. */
export function settle(
  filling: Filling,
  task: Omit<Task, keyof PreparedStep>,
  results: readonly unknown[],
  next: Task[],
): void {
  const { view, size } = filling;
  const { field } = task;
  let least = results.length * (field.key.length + 4);
  if (field.isLeaf) {
    for (let row = 0; row < results.length; row++) {
      const result = results[row] ?? null;
      if (typeof result === 'string' || Array.isArray(result)) least += result.length;
      task.deliver(row, result);
    }
    size.add(least);
    return;
  }

  const frontiers = new Map<GraphQLObjectType, Frontier>();
  const known = new Map<unknown, Row>();
  const nodeSource = field.type && sourceOfType(field.type);
  const concrete = isObjectType(field.type) ? field.type : undefined;
  const rowOf = (parent: unknown): Row => {
    let row = known.get(parent);
    if (row) return row;
    const type =
      concrete ??
      (field.planner.schema.getType(nodeSource?.typeName(view, parent as number) ?? '') as GraphQLObjectType);
    let frontier = frontiers.get(type);
    if (!frontier) {
      frontier = { plan: field.child(type), parents: [], rows: [] };
      frontiers.set(type, frontier);
    }
    size.add(frontier.plan.fields.length);
    row = new Row(frontier.plan);
    known.set(parent, row);
    frontier.parents.push(parent);
    frontier.rows.push(row);
    return row;
  };
  for (let row = 0; row < results.length; row++) {
    const result = results[row] ?? null;
    if (result !== null && field.isList) least += (result as unknown[]).length * 2;
    task.deliver(row, result === null ? null : field.isList ? (result as unknown[]).map(rowOf) : rowOf(result));
  }
  size.add(least);

  for (const { plan, parents, rows } of frontiers.values()) {
    if (nodeSource && plan.fields.some(({ source }) => !source)) {
      for (const [at, row] of rows.entries()) row.exposed = nodeSource.expose(view, parents[at] as number);
    }
    for (const [slot, child] of plan.fields.entries()) {
      const deliver = (row: number, cell: unknown): void => {
        (rows[row] as Row).cells[slot] = cell;
      };
      openField(filling, { field: child, parents, deliver }, next);
    }
  }
}
