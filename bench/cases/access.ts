import { airRoutes } from '../data/air-routes.js';
import { social } from '../data/social.js';
import { compareReads } from '../harness/read-load.js';
import type { Case } from '../harness/report.js';
import { serve } from '../sides/edgeway.js';
import { ownedStoreOf, storeOf } from '../sides/stores.js';
import { AIR_READS, PAGE, selected } from './read-queries.js';

export const access: Case = async (settings, report) => {
  const groups = [
    { reads: selected(AIR_READS, settings), dataset: () => airRoutes(settings) },
    { reads: selected([PAGE], settings), dataset: () => social(settings.scale) },
  ];
  for (const { reads, dataset } of groups.filter(({ reads }) => reads.length > 0)) {
    const data = await dataset();
    const { store, token } = await ownedStoreOf(data);
    const endpoints = [{ ...(await serve(store)), token }, await serve(await storeOf(data))];
    for (const read of reads) {
      const readers = endpoints.map((endpoint) => ({ endpoint, query: read.edgeway }));
      const [figures, open] = await compareReads(read, readers, { ...settings, warmUp: settings.seconds });
      report.add({
        work: `${read.work}, as a non-admin`,
        unit: 'req/s',
        figures,
        against: { name: 'Open', figures: open },
        target: { atLeast: 0.7 },
      });
    }
  }
};
