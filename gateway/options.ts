import { badInput, didYouMean, isObject, show } from '../engine/index.js';

/** Refuses an option that is not known: a misspelt `dryRun` would make a real change, and a misspelt `as` an admin. */
export function checkOptions<T extends object>(
  taker: string,
  options: T | undefined,
  known: readonly (keyof T & string)[],
): void {
  if (options === undefined) return;
  if (!isObject(options)) throw badInput(`The options of ${taker} are an object, got ${show(options)}.`);
  const unknown = Object.keys(options).find((name) => !(known as readonly string[]).includes(name));
  if (unknown !== undefined) throw badInput(`${taker} has no option ${show(unknown)}.${didYouMean(unknown, known)}`);
}
