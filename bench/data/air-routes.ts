import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { digest } from '../harness/directories.js';
import type { Settings } from '../harness/settings.js';
import type { Dataset } from './dataset.js';

/** Each has some 250 to 310 routes. */
export const HUBS = ['FRA', 'IST', 'CDG', 'AMS', 'MUC', 'ORD', 'DFW', 'DXB'];

/** Like AUS, which has 98 routes and 8,354 rows after two hops. */
export const MID_SIZED = ['AUS', 'BNA', 'SAN', 'PDX', 'TPA', 'STL', 'BWI', 'YYC'];

export const REMOTE = ['WLG', 'USH', 'LYR', 'PPT', 'KTM', 'TNR', 'GKA', 'ULN'];

export function airRoutes({ airRoutes: directory }: Settings): Dataset {
  const schema = resolve(directory, 'schema.pg');
  const nodes = resolve(directory, 'airports.csv');
  const edges = resolve(directory, 'routes.csv');
  const missing = [schema, nodes, edges].find((path) => !existsSync(path));
  if (missing) throw new Error(`${missing} is missing. Name the directory of the air-routes tables with --air-routes.`);
  const version = digest([schema, nodes, edges].map((path) => readFileSync(path)));
  return { name: 'air-routes', schema, nodes, edges, version, nodeType: 'Airport', edgeType: 'Route' };
}
