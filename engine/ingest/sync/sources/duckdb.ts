import { existsSync } from 'node:fs';
import { counted, EdgewayError, importOptional } from '../../../model/index.js';
import { guarded } from './address.js';
import { type Cells, doubleQuoted, quoteTable, type RowSource, type SourceTable, showTable } from './source.js';

const DRIVER = '@duckdb/node-api';
const NESTED = /\]$|^(STRUCT|MAP)\(/;

export async function openDuckdb(path: string): Promise<RowSource> {
  if (!existsSync(path)) throw new EdgewayError('NOT_FOUND', `There is no DuckDB file ${path}.`);
  const { DuckDBInstance } = await importOptional(DRIVER, 'Reading a DuckDB file', () => import('@duckdb/node-api'));
  const attempt = <T>(what: string, step: () => Promise<T>): Promise<T> => guarded(what, undefined, step);
  const instance = await attempt(`open ${path}`, () =>
    DuckDBInstance.create(path, { access_mode: 'READ_ONLY', autoinstall_known_extensions: 'false' }),
  );
  const connection = await instance.connect();
  await connection.run('BEGIN TRANSACTION');
  return {
    async close() {
      connection.closeSync();
      instance.closeSync();
    },
    async open(given) {
      const [name, from] = [showTable(given), quoteTable(given, doubleQuoted)];
      const head = await attempt(`read ${name}`, () => connection.run(`SELECT * FROM ${from} LIMIT 0`));
      const columns = head.columnNames();
      const asText = (column: number): string => {
        const [quoted, type] = [doubleQuoted(columns[column] as string), String(head.columnType(column))];
        if (type === 'TIMESTAMP WITH TIME ZONE') return `CAST(make_timestamp(epoch_us(${quoted})) AS VARCHAR)`;
        return `CAST(${NESTED.test(type) ? `to_json(${quoted})` : quoted} AS VARCHAR)`;
      };
      const read: SourceTable['read'] = (chosen, take) =>
        attempt(`read ${name}`, async () => {
          const result = await connection.stream(`SELECT ${chosen.map(asText).join(', ')} FROM ${from}`);
          let line = 0;
          for await (const rows of result.yieldRows()) for (const row of rows) take(row as Cells, ++line);
          // A stream that fails on the way merely ends, which would be taken for deleted rows.
          const [[total] = []] = (await connection.runAndReadAll(`SELECT count(*) FROM ${from}`)).getRows();
          if (Number(total) !== line) throw new Error(`it broke off after ${counted(line, 'row')}`);
        });
      return { name, columns, read };
    },
  };
}
