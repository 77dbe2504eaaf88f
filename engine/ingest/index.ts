export * from './load.js';
export { LOAD_MODES, type LoadMode } from './loading.js';
export { readText } from './text-file.js';
