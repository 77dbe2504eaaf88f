import { counted, type Migration } from '../../engine/index.js';

/** Users' text must not move a terminal's cursor or change its colours. */
function inert(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A command's result, on standard output. */
export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** A summary, warning or error, on standard error. */
export function say(text: string): void {
  process.stderr.write(`${inert(text)}\n`);
}

export function warnAll(warnings: readonly string[]): void {
  for (const warning of warnings) say(`warning: ${warning}`);
}

export function summarizeMigration({ applied, steps, warnings }: Migration, file: string): void {
  warnAll(warnings);
  if (applied)
    say(`Applied ${file}: ${steps.length > 0 ? counted(steps.length, 'step') : 'no stored data is affected'}.`);
  else say(`The store has the schema of ${file} already.`);
}
