export { ENTRY, type Links, listKey } from './adjacency.js';
export type { Entity } from './commit-log.js';
export * from './index-keys.js';
export { overlay } from './overlay.js';
export { StoreReader } from './reader.js';
export * from './records.js';
export { type Snapshot, Store } from './store.js';
export { type Key, key24, key32, type Span, successor, type Tables, trailingNumber, under } from './tables.js';
export { StoreWriter } from './writer.js';
