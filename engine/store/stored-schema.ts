import { randomInt } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { buildModel, type Catalog, type Model } from '../model/index.js';
import type { Table, Tables } from './tables.js';

const KEY = 'schema';

interface StoredSchema {
  readonly text: string;
  readonly catalog?: Catalog;
}

/** By stamp, so that every operation at one schema has the very same model, which plans are cached by. */
const models = new LRUCache<number, Model>({ max: 256 });

export function writeSchema(meta: Table, model: Model): number {
  meta.put(KEY, Buffer.from(JSON.stringify({ text: model.text, catalog: model.catalog } satisfies StoredSchema)));
  const stamp = randomInt(1, 2 ** 48 - 1);
  models.set(stamp, model);
  return stamp;
}

export function modelAt(stamp: number, tables: Tables): Model {
  let model = models.get(stamp);
  if (!model) {
    const { text, catalog } = JSON.parse(tables.meta.get(KEY)?.toString() ?? '{"text": ""}') as StoredSchema;
    model = buildModel({ file: 'stored schema', text }, catalog);
    models.set(stamp, model);
  }
  return model;
}
