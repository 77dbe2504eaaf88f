import { airRoutes } from '../data/air-routes.js';
import { compareReads } from '../harness/read-load.js';
import type { Case } from '../harness/report.js';
import { edgeway, serve } from '../sides/edgeway.js';
import { storeOf } from '../sides/stores.js';
import { AIR_READS, ONE_AIRPORT, ONE_HOP, selected } from './read-queries.js';

export const workers: Case = async (settings, report) => {
  if (!(await edgeway(['serve', '--help']).output).includes('--workers')) {
    report.note('Two workers were not measured: this build of `serve` has no `--workers`.');
    return;
  }
  const store = await storeOf(airRoutes(settings));
  const endpoints = [await serve(store, ['--workers', '2']), await serve(store)];
  for (const read of settings.only ? selected(AIR_READS, settings) : [ONE_AIRPORT, ONE_HOP]) {
    const readers = endpoints.map((endpoint) => ({ endpoint, query: read.edgeway }));
    const [figures, one] = await compareReads(read, readers, { ...settings, warmUp: 1 });
    const against = { name: 'One process', figures: one };
    report.add({ work: `${read.work}, \`--workers 2\``, unit: 'req/s', figures, against });
  }
};
