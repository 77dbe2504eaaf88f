import { isEnumType } from 'graphql';
import { stringifyExact } from '../../engine/index.js';
import type { FieldPlan, ObjectPlan } from './plan.js';
import type { ResponseSize } from './response-size.js';
import type { Row } from './rows.js';

type CellWriter = (cell: unknown, size: ResponseSize) => string;

interface RowWriter {
  readonly openings: readonly string[];
  readonly cells: readonly CellWriter[];
}

const writers = new WeakMap<ObjectPlan, RowWriter>();

function cellWriter({ type, isLeaf, isList }: FieldPlan): CellWriter {
  if (!isLeaf)
    return isList ? (rows, size) => writeList(rows as Row[], size) : (row, size) => writeRow(row as Row, size);
  if (isEnumType(type)) {
    const nameOf = (value: unknown): unknown => type.serialize(value);
    return (cell) => JSON.stringify(isList ? (cell as unknown[]).map(nameOf) : nameOf(cell));
  }
  return type?.name === 'JSON' ? stringifyExact : (cell) => JSON.stringify(cell);
}

function rowWriter(plan: ObjectPlan): RowWriter {
  let writer = writers.get(plan);
  if (!writer) {
    const openings = plan.fields.map(({ key }, slot) => `${slot === 0 ? '' : ','}"${key}":`);
    writer = { openings, cells: plan.fields.map(cellWriter) };
    writers.set(plan, writer);
  }
  return writer;
}

function writeList(rows: readonly Row[], size: ResponseSize): string {
  let text = '[';
  for (let at = 0; at < rows.length; at++) {
    text += at === 0 ? writeRow(rows[at] as Row, size) : `,${writeRow(rows[at] as Row, size)}`;
    size.check(text.length);
  }
  return `${text}]`;
}

/**
 * Writes each distinct row once. V8 joins strings by reference until one is read, so the length of a response is
 * known, and may be refused, without the memory that it would take.
 */
export function writeRow(row: Row, size: ResponseSize): string {
  if (row.text !== undefined) return row.text;
  const { openings, cells } = rowWriter(row.plan);
  let text = '{';
  for (let slot = 0; slot < cells.length; slot++) {
    const cell = row.cells[slot] ?? null;
    text += openings[slot] + (cell === null ? 'null' : (cells[slot] as CellWriter)(cell, size));
    size.check(text.length);
  }
  row.text = `${text}}`;
  return row.text;
}

export function writeCell(field: FieldPlan, cell: unknown, size: ResponseSize): string {
  return cell === null ? 'null' : cellWriter(field)(cell, size);
}
