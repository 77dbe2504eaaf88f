import { isUtf8 } from 'node:buffer';
import {
  asyncBufferFromFile,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { DATE_TIME, ExactNumber, isObject, shortestSingle, stringifyExact } from '../../../model/index.js';
import { guarded } from './address.js';
import type { SourceTable } from './source.js';

const timeText = (microseconds: bigint): string => DATE_TIME.print(microseconds) as string;

const parsers = {
  timestampFromMilliseconds: (time: bigint) => timeText(BigInt(time) * 1000n),
  timestampFromMicroseconds: (time: bigint) => timeText(BigInt(time)),
  timestampFromNanoseconds: (time: bigint) => timeText(BigInt(time) / 1000n),
  dateFromDays: (days: number) => timeText(BigInt(days) * 86_400_000_000n).slice(0, 10),
};

const leavesOf = (tree: SchemaTree): SchemaElement[] =>
  tree.children.length === 0 ? [tree.element] : tree.children.flatMap(leavesOf);

/** The library would pass a decimal through a double. So its column is read as the integer that it is stored as. */
function takeScale(tree: SchemaTree): number | undefined {
  const [leaf, other] = leavesOf(tree);
  const logical = leaf?.logical_type?.type === 'DECIMAL' ? leaf.logical_type : undefined;
  if (!leaf || other || (!logical && leaf.converted_type !== 'DECIMAL')) return undefined;
  Object.assign(leaf, { converted_type: undefined, logical_type: undefined });
  return logical?.scale ?? leaf.scale ?? 0;
}

function decimalText(stored: unknown, scale: number): string {
  const whole =
    stored instanceof Uint8Array
      ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${Buffer.from(stored).toString('hex')}`))
      : BigInt(stored as bigint);
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0');
  return `${whole < 0n ? '-' : ''}${scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`}`;
}

function textOfValue(value: unknown, scale: number | undefined, isSingle: boolean): string | null {
  const plain = (item: unknown): unknown => {
    if (item === null || item === undefined) return null;
    if (Array.isArray(item)) return item.map(plain);
    if (scale !== undefined) return new ExactNumber(decimalText(item, scale));
    if (item instanceof Uint8Array) return Buffer.from(item).toString(isUtf8(item) ? 'utf8' : 'hex');
    if (isObject(item)) return Object.fromEntries(Object.entries(item).map(([key, member]) => [key, plain(member)]));
    return isSingle && typeof item === 'number' && Number.isFinite(item) ? shortestSingle(item) : item;
  };
  const converted = plain(value);
  return converted === null || typeof converted === 'string' ? converted : stringifyExact(converted);
}

export function openParquet(path: string): Promise<SourceTable> {
  return guarded(`read ${path}`, undefined, async () => {
    const file = await asyncBufferFromFile(path);
    const metadata: FileMetaData = await parquetMetadataAsync(file);
    const trees = parquetSchema(metadata).children;
    const columns = trees.map(({ element }) => element.name);
    const scales = trees.map(takeScale);
    const singles = trees.map((tree) => leavesOf(tree).every(({ type }) => type === 'FLOAT'));
    const read: SourceTable['read'] = (chosen, take) =>
      guarded(`read ${path}`, undefined, async () => {
        let line = 0;
        for (const group of metadata.row_groups) {
          let rows: Record<string, unknown>[] = [];
          const names = chosen.map((column) => columns[column] as string);
          const range = { rowStart: line, rowEnd: line + Number(group.num_rows) };
          await parquetRead({
            file,
            metadata,
            compressors,
            parsers,
            utf8: false,
            columns: names,
            rowFormat: 'object',
            ...range,
            onComplete: (all) => {
              rows = all;
            },
          });
          if (rows.length !== Number(group.num_rows)) throw new Error('it has fewer rows than it says');
          for (const row of rows)
            take(
              chosen.map((column, at) => textOfValue(row[names[at] as string], scales[column], !!singles[column])),
              ++line,
            );
        }
      });
    return { name: path, columns, read };
  });
}
