import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { badInput, counted, EdgewayError, type Model, parseValueText, type Value } from '../model/index.js';
import { checkRules } from '../write/index.js';
import { type Place, placeOf, type RowSink } from './rows.js';
import { type Layout, layOut, type TableSource } from './table-columns.js';

interface Parsed {
  readonly record: string[];
  readonly raw: string;
}

/** Asking the parser which cells were quoted slows every cell, so it is asked again only where that matters. */
function wasQuoted({ raw }: Parsed, column: number, options: Options): boolean {
  const [quoted] = parseAtOnce(raw, {
    ...options,
    skip_empty_lines: true,
    cast: (_, { quoting }) => quoting,
  }) as unknown as boolean[][];
  return quoted?.[column] === true;
}

function readRow(
  parsed: Parsed,
  place: Place,
  header: readonly string[],
  layout: Layout,
  options: Options,
  sink: RowSink,
): void {
  const { record } = parsed;
  const { findings } = sink;
  const { type, special } = layout;
  if (record.length !== header.length) {
    sink.broken(place, `This row has ${counted(record.length, 'cell')}, and the header has ${header.length}.`);
    return;
  }
  const values = new Array<Value | null | undefined>(layout.stored.properties.length);
  for (const [column, property] of layout.properties) {
    const text = record[column] as string;
    const isNull =
      text === '' && (property.optional || property.type.name !== 'String' || !wasQuoted(parsed, column, options));
    try {
      values[property.position] = isNull
        ? null
        : checkRules(property, parseValueText(property.type, text, property.label));
      if (isNull && !property.optional)
        findings.refuse(place, `${property.label} is required, got an empty cell.`, header[column]);
    } catch (error) {
      findings.refuseFor(place, error, header[column]);
    }
  }
  const cell = (column: number | undefined): string | undefined =>
    column === undefined ? undefined : record[column] || undefined;
  const [id, from, to] = [cell(special.id), cell(special.from), cell(special.to)];
  if (layout.kind === 'node') sink.node({ place, type, id, values });
  else if (from !== undefined && to !== undefined) {
    sink.edge({ place, type, id, values, from, to, fromType: cell(special.fromType), toType: cell(special.toType) });
  } else
    sink.broken(place, 'An edge needs both ends, got an empty cell.', header[(from ? special.to : special.from) ?? 0]);
}

function linesWithin(cells: readonly string[]): number {
  let lines = 0;
  for (const cell of cells) lines += cell.match(/\r\n?|\n/g)?.length ?? 0;
  return lines;
}

export async function readCsv(
  pieces: AsyncIterable<string>,
  file: number,
  source: TableSource,
  model: Model,
  sink: RowSink,
): Promise<void> {
  const isTabbed = /\.(tsv|tab)(\.gz)?$/i.test(source.path);
  const options: Options = {
    delimiter: isTabbed ? '\t' : ',',
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: isTabbed,
  };
  let table: { readonly header: string[]; readonly layout: Layout } | undefined;
  let line = 1;
  const take = (parsed: Parsed): void => {
    const { record } = parsed;
    const place = placeOf(file, line);
    if (record.some((cell) => cell !== '') || parsed.raw.includes('"')) {
      if (table) readRow(parsed, place, table.header, table.layout, options, sink);
      else {
        table = { header: record, layout: layOut(model, source, record) };
        sink.covers(table.layout.kind, table.layout.type);
        for (const warning of table.layout.warnings) sink.findings.warn(place, warning);
      }
    }
    line += 1 + linesWithin(record);
  };
  const taker = new Writable({
    objectMode: true,
    write(parsed: Parsed, _, done) {
      try {
        take(parsed);
        done();
      } catch (error) {
        done(error instanceof EdgewayError ? badInput(`${source.path}:${line}: ${error.message}`) : (error as Error));
      }
    },
  });
  try {
    await pipeline(Readable.from(pieces), parse({ ...options, raw: true }), taker);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isOpen = error.code === 'CSV_QUOTE_NOT_CLOSED';
    const fault = isOpen
      ? 'A quoted cell is never closed.'
      : 'A cell with a quote in it must be quoted, with that quote doubled.';
    throw badInput(`${source.path}:${isOpen ? line : error.lines}: ${fault}`);
  }
  if (!table) throw badInput(`${source.path} is empty; a table starts with a header.`);
}
