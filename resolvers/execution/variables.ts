import { isObject } from '../../engine/index.js';

/** graphql-js would find an omitted `constructor` or `toString` on the prototype of an ordinary object. */
export function withoutPrototypes(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutPrototypes);
  if (value instanceof Date) return value.toJSON() ?? 'an invalid date';
  if (!isObject(value)) return value;
  const bare: Record<string, unknown> = Object.create(null);
  for (const key of Object.keys(value)) bare[key] = withoutPrototypes(value[key]);
  return bare;
}
