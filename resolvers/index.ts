export { toGraphQLError } from './execution/errors.js';
export { execute, executeWithin, type Request, type Target } from './execution/execute.js';
export type { OperationLimits, OperationOptions } from './execution/operation.js';
export { type Result, resultText } from './execution/result.js';
export { type Host, type StandardResolvers, standardResolvers } from './execution/standard-resolvers.js';
export { entry, type FieldSource, type NodeSource, pick } from './field-source.js';
export * from './fields/access.js';
export * from './fields/aggregates.js';
export { connectionField, connectionFields, hopConnectionField } from './fields/connections.js';
export { edgeEndField, hopCountField, hopField, neighborsField } from './fields/edges.js';
export { entitiesField } from './fields/entities.js';
export { modelField } from './fields/model.js';
export { listField, lookupField, nodeById, nodeSource, valueField } from './fields/nodes.js';
export {
  DEFAULT_HITS,
  findByPropertyField,
  propertiesField,
  propertyFields,
  searchAllField,
  searchField,
} from './fields/search.js';
export * from './fields/traversal.js';
export { soleType } from './inputs/refs.js';
export { accessMutations } from './mutations/access.js';
export * from './mutations/edges.js';
export * from './mutations/nodes.js';
export * from './mutations/schema.js';
export { changedField, changeFields, changesField, cursorField } from './subscriptions/fields.js';
export { type Subscription, subscribe } from './subscriptions/subscribe.js';
export type { Meaning, Owner, Vocabulary } from './vocabulary.js';
