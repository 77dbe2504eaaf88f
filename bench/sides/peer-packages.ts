import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../harness/directories.js';
import { run } from '../harness/processes.js';

export const VERSIONS = { postgraphile: '5.1.5', pg: '8.23.1', node: '24.21.0', kuzu: '0.11.3' };

/** Installs packages outside the project, once, and returns the directory that holds their node_modules. */
export function installed(...names: (keyof typeof VERSIONS)[]): Promise<string> {
  const dependencies = Object.fromEntries(names.map((name) => [name, VERSIONS[name]]));
  const manifest = JSON.stringify({ private: true, dependencies });
  return cached(`peer-${names[0]}`, [manifest, process.platform, process.arch], (draft) => {
    writeFileSync(join(draft, 'package.json'), manifest);
    return run('npm', ['install', '--prefix', draft, '--no-audit', '--no-fund'], { cwd: draft });
  });
}
