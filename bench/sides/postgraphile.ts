import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '../harness/processes.js';
import type { Report } from '../harness/report.js';
import type { Endpoint } from '../harness/requests.js';
import { ROOT } from '../harness/settings.js';
import { installed, VERSIONS } from './peer-packages.js';
import type { Postgres } from './postgres.js';

/** Serves the tables that are there now. */
export async function startPostGraphile(postgres: Postgres, report: Report): Promise<Endpoint> {
  const home = await installed('postgraphile', 'pg', 'node');
  await postgres.sql('vacuum analyze', 'checkpoint');
  copyFileSync(join(ROOT, 'bench/scripts/postgraphile.mjs'), join(home, 'server.mjs'));
  const server = start(join(home, 'node_modules/node/bin/node'), ['server.mjs'], {
    cwd: home,
    env: { NODE_ENV: 'production', GRAPHILE_ENV: 'production', DATABASE_URL: postgres.url },
  });
  report.note(`PostGraphile ${VERSIONS.postgraphile} ran on Node ${VERSIONS.node} and PostgreSQL ${postgres.version}.`);
  return { url: await server.waitFor(/http:\S+\/graphql/) };
}
