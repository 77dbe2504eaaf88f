import { constants } from 'node:os';
import { access } from './cases/access.js';
import { blob } from './cases/blob.js';
import { cluster } from './cases/cluster.js';
import { hub } from './cases/hub.js';
import { limits } from './cases/limits.js';
import { load } from './cases/load.js';
import { paths } from './cases/paths.js';
import { page, reads } from './cases/reads.js';
import { schema } from './cases/schema.js';
import { search } from './cases/search.js';
import { subscribers } from './cases/subscribers.js';
import { tenfold } from './cases/tenfold.js';
import { workers } from './cases/workers.js';
import { writes } from './cases/writes.js';
import { cleanUp } from './harness/cleanup.js';
import { conditions, line, progress, type Row, table } from './harness/report.js';
import { readArguments } from './harness/settings.js';
import { requireBuild } from './sides/edgeway.js';

const CASES = {
  reads,
  page,
  writes,
  paths,
  search,
  load,
  access,
  tenfold,
  hub,
  schema,
  limits,
  blob,
  subscribers,
  workers,
  cluster,
};

const { chosen, settings } = readArguments(Object.keys(CASES));
const rows: Row[] = [];
/** The targets are for one process, so these have a table of their own. */
const workerRows: Row[] = [];
const notes = new Set<string>();
let stopping = false;

function stop(code: number): void {
  stopping = true;
  void cleanUp().then(() => process.exit(code));
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
  process.on(signal, () => stop(128 + constants.signals[signal]));
process.on('uncaughtException', (error) => {
  if (!stopping) console.error(error);
  stop(1);
});

for (const [name, measure] of Object.entries(CASES).filter(([name]) => chosen.includes(name))) {
  if (stopping) break;
  progress(`Case: ${name}`);
  const add = (row: Row): void => {
    (measure === workers || measure === cluster ? workerRows : rows).push(row);
    progress(line(row));
  };
  try {
    requireBuild();
    await measure(settings, { add, note: (text) => notes.add(text) });
  } catch (error) {
    const message = error instanceof Error ? [error.message, error.cause].filter(Boolean).join(': ') : String(error);
    if (!stopping) progress(`Failed: ${message}`);
    notes.add(`**The case \`${name}\` failed:** ${message.split('\n')[0]}`);
    process.exitCode = 1;
  } finally {
    await cleanUp();
  }
}

if (!stopping) {
  progress('Done\n');
  const tables = [rows, workerRows].filter((some) => some.length > 0).map(table);
  console.log([...tables, conditions(settings), ...notes].join('\n\n'));
}
