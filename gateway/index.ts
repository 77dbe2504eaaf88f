export type {
  DataFile,
  ErrorCode,
  LoadMode,
  LoadOptions,
  LoadReport,
  Migration,
  Problem,
  Stats,
} from '../engine/index.js';
export { EdgewayError, uid } from '../engine/index.js';
export type { Extension } from '../schema-gen/index.js';
export { openGraph } from './graph.js';
export type {
  ApplyOptions,
  CallerOptions,
  ExecuteOptions,
  Graph,
  GraphResponse,
  GraphTransaction,
  OpenOptions,
} from './graph-api.js';
export { createGateway, type Gateway, type GatewayOptions } from './http/gateway.js';
export type { RequestLog } from './http/observer.js';
export type { Limits } from './limits.js';
