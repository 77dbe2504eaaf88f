import { airRoutes } from '../data/air-routes.js';
import type { Dataset } from '../data/dataset.js';
import { social } from '../data/social.js';
import { compareReads } from '../harness/read-load.js';
import type { Case, Report } from '../harness/report.js';
import type { Endpoint } from '../harness/requests.js';
import type { Settings } from '../harness/settings.js';
import { serve } from '../sides/edgeway.js';
import { startPostGraphile } from '../sides/postgraphile.js';
import { startPostgres } from '../sides/postgres.js';
import { copyAirRoutes, copySocial } from '../sides/postgres-tables.js';
import { storeOf } from '../sides/stores.js';
import { AIR_READS, PAGE, type Read, selected } from './read-queries.js';

async function againstPostGraphile(
  queries: readonly Read[],
  data: Dataset,
  copy: typeof copySocial,
  settings: Settings,
  report: Report,
): Promise<void> {
  const ours = await serve(await storeOf(data));
  let peer: Endpoint | undefined;
  if (settings.peers) {
    const postgres = await startPostgres();
    await copy(postgres, data);
    peer = await startPostGraphile(postgres, report);
  }
  for (const read of selected(queries, settings)) {
    const [figures, theirs] = await compareReads(
      read,
      [{ endpoint: ours, query: read.edgeway }, ...(peer ? [{ endpoint: peer, query: read.postgraphile }] : [])],
      { rounds: settings.rounds, seconds: settings.seconds * (read.stretch ?? 1), warmUp: settings.seconds },
    );
    const against = { name: 'PostGraphile', figures: theirs };
    report.add({ work: read.work, unit: 'req/s', figures, against, target: { atLeast: read.target } });
  }
}

export const reads: Case = (settings, report) =>
  againstPostGraphile(AIR_READS, airRoutes(settings), copyAirRoutes, settings, report);

export const page: Case = async (settings, report) =>
  againstPostGraphile([PAGE], await social(settings.scale), copySocial, settings, report);
