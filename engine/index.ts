export * from './ingest/index.js';
export * from './model/index.js';
export * from './read/index.js';
export { type BlobInfo, copyStore, DATA_FILE, neighborNumbers } from './store/index.js';
export * from './write/index.js';
