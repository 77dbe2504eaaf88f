import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { defer } from './cleanup.js';
import { progress } from './report.js';
import { CACHE } from './settings.js';

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

/** Programs are run from the cache, so one that another user prepared in a shared directory is refused. */
function openCache(): void {
  mkdirSync(CACHE, { recursive: true });
  if (process.getuid && statSync(CACHE).uid !== process.getuid())
    throw new Error(`${CACHE} belongs to another user; set EDGEWAY_BENCH_CACHE to a directory of your own.`);
}

/** Gone when the case ends. It is inside the cache, so that all sides write to one disk. */
export function scratch(): string {
  openCache();
  const directory = mkdtempSync(join(CACHE, 'scratch-'));
  chmodSync(directory, 0o755);
  defer(() => remove(directory));
  return directory;
}

export function digest(parts: readonly (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, 12);
}

/** A directory that `build` fills once, and again whenever `inputs` change. A half-built one is never kept. */
export async function cached(
  name: string,
  inputs: readonly (string | Buffer)[],
  build: (directory: string) => unknown,
): Promise<string> {
  openCache();
  const directory = join(CACHE, `${name}@${digest(inputs)}`);
  if (existsSync(directory)) return directory;
  progress(`Preparing ${name}`);
  for (const stale of readdirSync(CACHE)) if (stale.startsWith(`${name}@`)) remove(join(CACHE, stale));
  const draft = scratch();
  await build(draft);
  renameSync(draft, directory);
  return directory;
}
