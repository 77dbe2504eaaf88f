export * from './ingest/index.js';
export * from './model/index.js';
export * from './read/index.js';
export * from './write/index.js';
