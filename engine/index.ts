export * from './ingest/index.js';
export * from './model/index.js';
export * from './read/index.js';
export {
  type Advance,
  type BlobInfo,
  copyStore,
  DATA_FILE,
  FORMAT,
  FRAME_HEADER,
  type LogPosition,
  neighborNumbers,
  Replica,
  SIGNING_NOTE,
  type Work,
} from './store/index.js';
export * from './write/index.js';
