import { RE2JS } from 're2js';
import { badInput } from './errors.js';
import { show } from './wording.js';

/** An unanchored RE2 test, which takes time linear in the text whatever the pattern. */
export function compilePattern(pattern: string, ignoreCase = false): (text: string) => boolean {
  try {
    const compiled = RE2JS.compile(pattern, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
    return (text) => compiled.test(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/^error parsing regexp: /, '');
    throw badInput(`The pattern ${show(pattern)} is not valid RE2: ${reason}.`);
  }
}
