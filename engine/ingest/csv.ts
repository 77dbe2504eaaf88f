import { badInput, counted, EdgewayError, type Model, parseValueText, type Value } from '../model/index.js';
import { checkRules } from '../write/index.js';
import { type RecordTaker, readRecords } from './csv-records.js';
import { placeOf, type RowSink } from './rows.js';
import { layOut, type TableSource } from './table-columns.js';

function cellAt(cells: readonly string[], column: number | undefined): string | undefined {
  return column === undefined ? undefined : cells[column] || undefined;
}

/** Reads the header, and gives what reads the rows under it. */
function rowReader(
  header: readonly string[],
  line: number,
  file: number,
  source: TableSource,
  model: Model,
  sink: RowSink,
): RecordTaker {
  const { findings } = sink;
  const { kind, type, stored, properties, special, warnings } = layOut(model, source, header);
  sink.covers(kind, type);
  for (const warning of warnings) findings.warn(placeOf(file, line), warning);
  return (cells, rowLine, wasQuoted) => {
    const place = placeOf(file, rowLine);
    if (cells.length !== header.length) {
      sink.broken(place, `This row has ${counted(cells.length, 'cell')}, and the header has ${header.length}.`);
      return;
    }
    const values = new Array<Value | null | undefined>(stored.properties.length);
    for (const [column, property] of properties) {
      const text = cells[column] as string;
      const isNull = text === '' && (property.optional || property.type.name !== 'String' || !wasQuoted(column));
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
    const id = cellAt(cells, special.id);
    const from = cellAt(cells, special.from);
    const to = cellAt(cells, special.to);
    if (kind === 'node') sink.node({ place, type, id, values });
    else if (from !== undefined && to !== undefined) {
      sink.edge({
        place,
        type,
        id,
        values,
        from,
        to,
        fromType: cellAt(cells, special.fromType),
        toType: cellAt(cells, special.toType),
      });
    } else
      sink.broken(
        place,
        'An edge needs both ends, got an empty cell.',
        header[(from ? special.to : special.from) ?? 0],
      );
  };
}

export async function readCsv(
  pieces: AsyncIterable<string>,
  file: number,
  source: TableSource,
  model: Model,
  sink: RowSink,
): Promise<void> {
  const { path } = source;
  let readRow: RecordTaker | undefined;
  await readRecords(path, pieces, /\.(tsv|tab)(\.gz)?$/i.test(path) ? '\t' : ',', (cells, line, wasQuoted) => {
    try {
      if (readRow) readRow(cells, line, wasQuoted);
      else readRow = rowReader(cells, line, file, source, model, sink);
    } catch (error) {
      throw error instanceof EdgewayError ? badInput(`${path}:${line}: ${error.message}`) : error;
    }
  });
  if (!readRow) throw badInput(`${path} is empty; a table starts with a header.`);
}
