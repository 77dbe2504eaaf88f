import { closeSync, openSync, writeFileSync } from 'node:fs';

export interface Dataset {
  readonly name: string;
  /** The paths of a `.pg` file and of two CSV files. */
  readonly schema: string;
  readonly nodes: string;
  readonly edges: string;
  /** Changes whenever the files do. */
  readonly version: string;
  readonly nodeType: string;
  readonly edgeType: string;
}

const ROWS_PER_WRITE = 50_000;

export function writeCsv(path: string, header: string, rows: number, row: (index: number) => string): void {
  const file = openSync(path, 'w');
  writeFileSync(file, `${header}\n`);
  for (let first = 0; first < rows; first += ROWS_PER_WRITE) {
    const lines = Array.from({ length: Math.min(ROWS_PER_WRITE, rows - first) }, (_, at) => row(first + at));
    writeFileSync(file, `${lines.join('\n')}\n`);
  }
  closeSync(file);
}
