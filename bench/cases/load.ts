import { type Social, social } from '../data/social.js';
import { remove, scratch } from '../harness/directories.js';
import { type Case, figure, type Report } from '../harness/report.js';
import { alternate, type Measure, milliseconds, requireSame } from '../harness/rounds.js';
import { open } from '../sides/edgeway.js';
import { openKuzu } from '../sides/kuzu.js';
import { type Postgres, startPostgres } from '../sides/postgres.js';
import { copySocial } from '../sides/postgres-tables.js';
import { loadStore } from '../sides/stores.js';

function requireAll(side: string, counts: readonly unknown[], { nodeCount, edgeCount }: Social): void {
  requireSame(`The nodes and edges that ${side} loaded`, [counts, [nodeCount, edgeCount]]);
}

export async function requireLoaded(store: string, data: Social): Promise<void> {
  const graph = await open(store);
  const { nodes, edges } = graph.stats();
  await graph.close();
  requireAll('Edgeway', [nodes[data.nodeType], edges[data.edgeType]], data);
}

async function intoEdgeway(data: Social): Promise<number> {
  const store = scratch();
  const seconds = await loadStore(store, data);
  await requireLoaded(store, data);
  remove(store);
  return seconds;
}

async function intoPostgres(postgres: Postgres, data: Social): Promise<number> {
  const elapsed = await milliseconds(() => copySocial(postgres, data));
  const counts = await postgres.sql('select count(*) from person', 'select count(*) from follow');
  requireAll('PostgreSQL', counts.split('\n').map(Number), data);
  // So that no vacuum or checkpoint runs during another side's round.
  await postgres.sql('drop table follow, person', 'checkpoint');
  return elapsed / 1000;
}

async function intoKuzu(data: Social, report: Report): Promise<number> {
  const kuzu = await openKuzu(report);
  const elapsed = await milliseconds(() => kuzu.load(data));
  const counts = ['(:Person)', '()-[:Follows]->()'].map((match) => kuzu.prepare(`MATCH ${match} RETURN count(*)`)({}));
  requireAll('Kuzu', counts, data);
  return elapsed / 1000;
}

export const load: Case = async (settings, report) => {
  const data = await social(settings.scale);
  const sides: Measure[] = [() => intoEdgeway(data)];
  if (settings.peers) {
    const postgres = await startPostgres();
    sides.push(
      () => intoPostgres(postgres, data),
      () => intoKuzu(data, report),
    );
    report.note(`PostgreSQL ${postgres.version} loaded with COPY, then built its keys and indexes, in one commit.`);
  }
  const [figures, postgres, kuzu] = await alternate(sides, { ...settings, warmUp: 0 });
  const row = {
    work: `Loading ${figure(data.nodeCount)} nodes and ${figure(data.edgeCount)} edges`,
    unit: 's',
    figures,
  };
  report.add({ ...row, against: { name: 'PostgreSQL', figures: postgres }, target: { atMost: 1 } });
  if (kuzu) report.add({ ...row, against: { name: 'Kuzu', figures: kuzu } });
};
