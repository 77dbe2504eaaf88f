import { counted, show } from '../../model/index.js';
import { nameOfFile, streamText, type TextListener } from '../text/text-file.js';
import type { Dialect, TableFile } from './dialect.js';
import { hasText, type RecordTaker, readRecords } from './records.js';

/** Where the data rows of a table go. */
export interface TableListener extends TextListener {
  readonly row: RecordTaker;
  /** A row that is not of the table's shape. */
  broken(message: string, line: number): void;
}

const TOTAL = /^(?:(?:grand|sub) ?)?(?:totals?|sum|summe|gesamt|totale|totaal|suma|合計|合计|итого):?$/i;
const FIGURE = /^[\s\d.,'+\-−()%$€£]*$/;
const FOOTER_ADVICE = '--footer-rows 1 leaves it out';

function isTotal(cells: readonly string[]): boolean {
  const [label, ...others] = cells.filter(hasText);
  return TOTAL.test(label?.trim() ?? '') && others.every((cell) => FIGURE.test(cell));
}

/** Reads the rows between a table's header and its footer. Each has as many cells as the header. */
export async function readTable(file: TableFile, dialect: Dialect, listener: TableListener): Promise<void> {
  const { header, headerLine, title } = dialect;
  const { footerRows } = file;
  const width = header.length;
  const named = header.findLastIndex(hasText) + 1;
  const nulls = file.nulls?.length ? new Set(file.nulls) : undefined;
  if (title !== undefined) {
    listener.warn?.(
      `This line is taken as the header, and ${show(title)} above it as a title; if that is wrong, give --header-line.`,
      headerLine,
    );
  }

  const pass = (given: string[], line: number, wasQuoted: (column: number) => boolean, advice = ''): void => {
    let cells = given;
    if (cells.length !== width) {
      if (cells.length < named || cells.slice(width).some(hasText)) {
        listener.broken(`This row has ${counted(cells.length, 'cell')}, and the header has ${width}${advice}.`, line);
        return;
      }
      cells = Array.from(header, (_, column) => given[column] ?? '');
    }
    if (width > 1 && cells[0] === header[0] && cells.every((cell, column) => cell === header[column])) {
      listener.warn?.('This row repeats the header, so it is left out.', line);
    } else listener.row(nulls ? cells.map((cell) => (nulls.has(cell) ? '' : cell)) : cells, line, wasQuoted);
  };

  // Rows are passed on late, since only the end of the file shows which are the last.
  const held: Parameters<RecordTaker>[] = [];
  let [lastCells, lastLine, lastQuoted]: [string[] | undefined, number, (column: number) => boolean] = [
    undefined,
    0,
    Boolean,
  ];
  await readRecords(nameOfFile(file), streamText(file, listener), dialect, (cells, line, wasQuoted) => {
    if (line <= headerLine) return;
    if (footerRows !== undefined) {
      if (held.push([cells, line, wasQuoted]) > footerRows) pass(...(held.shift() as Parameters<RecordTaker>));
      return;
    }
    if (lastCells) pass(lastCells, lastLine, lastQuoted);
    lastCells = cells;
    lastLine = line;
    lastQuoted = wasQuoted;
  });
  const last = lastCells as string[] | undefined;
  if (!last) return;
  if (width > 1 && isTotal(last))
    listener.broken(`This last row looks like a total; ${FOOTER_ADVICE}, and --footer-rows 0 loads it.`, lastLine);
  else pass(last, lastLine, lastQuoted, last.length === 1 ? `; if it is a note, ${FOOTER_ADVICE}` : '');
}
