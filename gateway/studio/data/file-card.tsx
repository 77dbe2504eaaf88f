import type { VNode } from 'preact';
import type { Catalog } from '../api/catalog.js';
import type { Column, FileChoices, Table, Upload } from '../api/load.js';
import { type Choice, IconButton, SelectField, TextField } from '../ui/controls.js';
import { byteSize } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { choose, isDocument, isTable, removeFile } from './batch.js';
import { Sample } from './sample.js';

interface Props {
  catalog: Catalog;
  upload: Upload;
  /** How the server last read all the files. */
  tables: readonly Table[];
}

const KINDS: readonly Choice[] = [
  ['node', 'A node'],
  ['edge', 'An edge'],
];

const ENDS = [
  ['from', 'fromType', 'fromTypes', 'From'],
  ['to', 'toType', 'toTypes', 'To'],
] as const;

function meaningOf({ kind, type, fromTypes = [], toTypes = [] }: Table): string {
  return kind === 'node' ? `node ${type}` : `edge ${type}: ${fromTypes.join(' | ')} -> ${toTypes.join(' | ')}`;
}

function Meaning({ table }: { table: Table }): VNode {
  return (
    <>
      <code class="clip">{meaningOf(table)}</code>
      {table.isNew && <span class="badge">new</span>}
    </>
  );
}

function Ends({ catalog, upload: { file, choices }, tables, table }: Props & { table: Table }): VNode {
  const keyed = [
    ...catalog.nodeTypes,
    ...tables.flatMap((each) => (each.kind === 'node' ? { ...each, name: each.type } : [])),
  ];
  const types = [...new Set(keyed.flatMap(({ name, key }) => (key.length > 0 ? name : [])))];
  return (
    <>
      {ENDS.map(([end, endType, endTypes, label]) => {
        const found = table[endTypes] ?? [];
        return [
          <SelectField
            key={end}
            label={`${label} column`}
            value={choices[end] ?? table[end] ?? ''}
            choices={table.columns.map(({ header }) => header)}
            onChange={(header) =>
              choose(file, { from: choices.from ?? table.from, to: choices.to ?? table.to, [end]: header })
            }
          />,
          <SelectField
            key={endType}
            label={`${label} type`}
            value={choices[endType] ?? ''}
            choices={[
              ['', found.length > 0 && !choices[endType] ? `${found.join(' | ')} (found)` : 'Find it'],
              ...(table.isNew ? types : found),
            ]}
            onChange={(name) => choose(file, { [endType]: name || undefined })}
          />,
        ];
      })}
    </>
  );
}

function TableChoices(props: Props & { table: Table | undefined }): VNode {
  const { catalog, upload, table } = props;
  const { file, choices } = upload;
  const kind = choices.from ? 'edge' : choices.key ? 'node' : table?.kind;
  const setKind = (wanted: string): void => {
    const [first = '', second] = table?.columns.map(({ header }) => header) ?? [];
    const cleared: FileChoices = {
      key: undefined,
      from: undefined,
      to: undefined,
      fromType: undefined,
      toType: undefined,
    };
    choose(file, wanted === 'edge' ? { ...cleared, from: first, to: second } : { ...cleared, key: [] });
  };
  return (
    <div class="choices inset">
      <TextField
        label={isTable(file) ? 'Type' : 'Type of the root'}
        value={choices.type ?? ''}
        placeholder={table?.type ?? "From the file's name"}
        suggestions={[...catalog.nodeTypes, ...catalog.edgeTypes].map(({ name }) => name)}
        onChange={(type) => choose(file, { type: type || undefined, ...(isDocument(file) && { key: undefined }) })}
      />
      {table && (
        <SelectField
          label="Each row is"
          value={kind ?? table.kind}
          choices={KINDS}
          onChange={setKind}
          disabled={!table.isNew}
        />
      )}
      {table && kind === 'edge' && <Ends {...props} table={table} />}
    </div>
  );
}

/** A table's key is given by headers, and a document's keys as `Type.property`. */
function keyingOf({ file, choices }: Upload, table: Table): Parameters<typeof Sample>[0]['keying'] {
  if (table.kind === 'edge' || !table.isNew || !(isTable(file) || isDocument(file))) return undefined;
  const nameOf = ({ header, property }: Column): string => (isTable(file) ? header : `${table.type}.${property}`);
  const chosen = choices.key ?? table.columns.filter(({ property }) => table.key.includes(property ?? '')).map(nameOf);
  return {
    has: (column) => chosen.includes(nameOf(column)),
    set: (column, isKey) =>
      choose(file, { key: isKey ? [...chosen, nameOf(column)] : chosen.filter((name) => name !== nameOf(column)) }),
  };
}

export function FileCard(props: Props): VNode {
  const { upload, tables } = props;
  const { file } = upload;
  const own = tables.filter((table) => table.file === file.name);
  const sole = isTable(file) && own.length === 1 ? own[0] : undefined;
  return (
    <section class="card" aria-label={file.name}>
      <div class="bar">
        <Icon name="file" />
        <h2>{file.name}</h2>
        <span class="muted whole">{byteSize(file.size)}</span>
        <span class="spacer" />
        {sole && <Meaning table={sole} />}
        <IconButton icon="close" label={`Remove ${file.name}`} onClick={() => removeFile(file)} />
      </div>
      {(isDocument(file) || (isTable(file) && own.length <= 1)) && <TableChoices {...props} table={sole} />}
      {own.map((table) => [
        !sole && (
          <h3 key={`${meaningOf(table)} title`} class="row part">
            <Meaning table={table} />
          </h3>
        ),
        table.columns.length > 0 && <Sample key={meaningOf(table)} table={table} keying={keyingOf(upload, table)} />,
      ])}
    </section>
  );
}
