import type { VNode } from 'preact';
import type { Table } from '../api/load.js';
import { Dialog } from '../ui/dialog.js';
import { Notice } from '../ui/notices.js';
import { mappingOf } from './mapping.js';

const FILE_NAME = 'mapping.json';
/** The browser reads the address some time after the click. */
const KEEP_MS = 60_000;

function download(text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  Object.assign(document.createElement('a'), { href, download: FILE_NAME }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}

export function MappingDialog(props: { files: readonly string[]; tables: readonly Table[]; onClose(): void }): VNode {
  const { files, tables, onClose } = props;
  return (
    <Dialog
      title="Save as a table mapping"
      action="Download"
      onSubmit={() => download(mappingOf(files, tables))}
      onClose={onClose}
    >
      <p>A mapping holds these types, keys and ends. With it, one command brings the graph in line with the files:</p>
      <pre class="preview">edgeway sync {FILE_NAME} --tables FOLDER</pre>
      <Notice tone="warning">Unlike a load, a sync deletes what is no longer in the files.</Notice>
    </Dialog>
  );
}
