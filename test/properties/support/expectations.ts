/** Stands in an expected response where more than one answer is right. */
export class Check {
  constructor(description, holds) {
    this.description = description;
    this.holds = holds;
  }

  toJSON() {
    return `<${this.description}>`;
  }
}

export const anyText = (pattern) =>
  new Check(`text like ${pattern}`, (actual) => typeof actual === 'string' && pattern.test(actual));

export const near = (expected, tolerance) =>
  new Check(`about ${expected}`, (actual) => actual !== null && Math.abs(Number(actual) - expected) <= tolerance);

/** Any `count` of the items, in any order. */
export function someOf(items, count = items.length) {
  return new Check(`${Math.min(count, items.length)} of ${JSON.stringify(items)}`, (actual) => {
    const left = [...items];
    return (
      actual?.length === Math.min(count, items.length) &&
      actual.every((item) => {
        const index = left.findIndex((candidate) => !difference(item, candidate));
        return index >= 0 && left.splice(index, 1);
      })
    );
  });
}

const isObject = (value) => value !== null && typeof value === 'object';
const brief = (value) =>
  String(JSON.stringify(value))
    .replace(/(long){20,}/g, (run) => `<long×${run.length / 4}>`)
    .slice(0, 1500);

/** Where two responses first differ, or undefined. The order of keys counts. */
export function difference(actual, expected, path = 'response') {
  const mismatch = () => `at ${path}\n  got      ${brief(actual)}\n  expected ${brief(expected)}`;
  if (expected instanceof Check) return expected.holds(actual) ? undefined : mismatch();
  if (!isObject(actual) || !isObject(expected)) return actual === expected ? undefined : mismatch();
  const keys = Object.keys(expected);
  if (Array.isArray(actual) !== Array.isArray(expected) || Object.keys(actual).join() !== keys.join())
    return mismatch();
  for (const key of keys) {
    const found = difference(actual[key], expected[key], `${path}.${key}`);
    if (found) return found;
  }
  return undefined;
}
