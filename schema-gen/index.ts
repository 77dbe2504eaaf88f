export { subgraphSdl } from './federation/sdl.js';
export { createSchemaSource, type Extension, type SchemaSource } from './generate.js';
export { sampleQuery } from './sample-query.js';
