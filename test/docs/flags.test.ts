import { expect, test } from 'vitest';
import { edgeway } from '../support/commands.js';
import { proseOf } from './pages.js';

const sections = new Map(
  proseOf('docs/command-line.md')
    .split(/^## /m)
    .map((section) => [section.split('\n')[0], section]),
);

/** The flags in the first column of a section's tables. */
function documented(heading) {
  const cells = sections.get(heading)?.match(/^\| `--[^|]*/gm) ?? [];
  return cells.flatMap((cell) => cell.match(/--[a-z-]+/g));
}

const offered = (help) => [...help.matchAll(/^ {2}(?:-\w, )?(--[a-z-]+)/gm)].map(([, flag]) => flag);

const { stdout: overview } = await edgeway(['--help']);
const commands = [
  ...overview
    .split('Commands:')[1]
    .split('Example:')[0]
    .matchAll(/^ {2}([a-z]+)/gm),
]
  .map(([, name]) => name)
  .filter((name) => name !== 'help');

test('the page has a section for each command, and for no other', () => {
  expect([...sections.keys()].filter((heading) => /^[a-z]+$/.test(heading))).toEqual(commands);
});

test('the flags of edgeway itself are among the common flags', () => {
  expect(documented('Common flags')).toEqual(expect.arrayContaining(offered(overview)));
});

test.each(commands)('the section on %s lists exactly the flags of its help, shared ones aside', async (command) => {
  const shared = [...documented('Common flags'), ...documented('Limits')];
  const { stdout } = await edgeway([command, '--help']);
  const own = offered(stdout).filter((flag) => !shared.includes(flag));
  expect(documented(command).sort()).toEqual(own.sort());
});
