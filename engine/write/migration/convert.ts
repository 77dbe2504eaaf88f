import {
  EdgewayError,
  type Model,
  parseValue,
  type Relation,
  type StoredType,
  sameProperty,
  type Values,
} from '../../model/index.js';
import { nodesOfType, type View } from '../../read/index.js';
import { encodeRecord, readHeader, readProperty, recordFrom, recordTo, type StoredRecord } from '../../store/index.js';
import { addToLists, deleteEdge, edgesOf, removeFromLists } from '../edges.js';
import { entityOf, showStored, subjectOf } from '../subjects.js';
import { indexPrefixes, type Transaction } from '../transaction.js';

/** Hears of a row that stands in the way of a change. */
export type Objection = (message: string) => void;

export function rowsOf(view: View, type: StoredType): number[] {
  return type.kind === 'node' ? [...nodesOfType(view, type)] : edgesOf(view, type);
}

/** A relation as it is while its edges are being moved, when no `@card` is to be judged. */
const unbounded = (relation: Relation): Relation => ({ ...relation, edgeTypes: [] });

/** Runs under the old model. An edge that stays and would lose an end is objected to. */
export function dropRelations(transaction: Transaction, after: Model, object: Objection): void {
  const { view } = transaction;
  for (const was of view.model.relations) {
    const relation = after.storedById.get(was.id);
    if (relation?.kind === 'relation') objectToStrays(view, was, relation, object);
    else for (const edge of edgesOf(view, was)) deleteEdge(transaction, unbounded(was), edge);
  }
}

export function dropNodeTypes(transaction: Transaction, after: Model): void {
  for (const was of transaction.view.model.nodeTypes.filter(({ id }) => !after.storedById.has(id))) {
    for (const node of rowsOf(transaction.view, was)) transaction.remove(was, node);
  }
}

function objectToStrays(view: View, was: Relation, relation: Relation, object: Objection): void {
  const [from, to] = [relation.from, relation.to].map((end) => new Set(end.types.map(({ id }) => id)));
  if (was.from.types.every(({ id }) => from?.has(id)) && was.to.types.every(({ id }) => to?.has(id))) return;
  for (const edge of edgesOf(view, was)) {
    const record = view.record('edge', edge);
    if (from?.has(view.typeOf(recordFrom(record)).id) && to?.has(view.typeOf(recordTo(record)).id)) continue;
    object(`${showStored(view, was, edge)} has an end that ${relation.name} would no longer admit.`);
  }
}

function convertValues(record: StoredRecord, was: StoredType, type: StoredType): Values {
  return type.properties.map((property) => {
    const former = sameProperty(was, property);
    const value = former ? readProperty(record, former) : null;
    if (!former || value === null || former.type.name === property.type.name) return value;
    const printed = former.type.print(value);
    return parseValue(property.type, printed, property.label);
  });
}

/**
 * Runs under the old model, and changes nothing: it objects to values that do not fit their new types. The
 * returned function then rewrites records, lists and indexes.
 */
export function prepareConversion(
  transaction: Transaction,
  was: StoredType,
  type: StoredType,
  object: Objection,
): () => void {
  const { view, store } = transaction;
  const entity = entityOf(type);
  const isRetyped = was.properties.some((former) => sameProperty(type, former)?.type.name !== former.type.name);
  const isRelisted = was.kind === 'relation' && type.kind === 'relation' && was.symmetric !== type.symmetric;
  const newIndexes = type.indexes.filter((index) => !was.indexes.some(({ id }) => id === index.id));
  const rows = isRetyped || isRelisted || newIndexes.length > 0 ? rowsOf(view, was) : [];
  for (const row of isRetyped ? rows : []) {
    try {
      convertValues(view.record(entity, row), was, type);
    } catch (error) {
      if (!(error instanceof EdgewayError)) throw error;
      object(`${showStored(view, was, row)}: ${error.message}`);
    }
  }
  return () => {
    for (const { id } of was.indexes) if (!type.indexes.some((index) => index.id === id)) store.dropIndex(id);
    if (isRelisted) for (const edge of rows) removeFromLists(transaction, unbounded(was), edge);
    for (const row of rows) {
      const record = view.record(entity, row);
      if (isRetyped) {
        store.replace(entity, row, record, encodeRecord(readHeader(record), type, convertValues(record, was, type)));
        view.forget(entity, row);
      }
      const subject = subjectOf(view.record(entity, row), type);
      if (isRelisted) addToLists(transaction, unbounded(type), subject.src, subject.dst, row);
      for (const prefix of indexPrefixes(type, subject, newIndexes)) store.addIndexEntry(prefix, row);
    }
  };
}
