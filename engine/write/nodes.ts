import { EdgewayError, idOfKey, type NodeType, showMembers, type Values } from '../model/index.js';
import { recordVersion } from '../store/index.js';
import { checkValues } from './constraints/values.js';
import { unlink } from './edges.js';
import { showNode } from './subjects.js';
import type { Transaction } from './transaction.js';

/** `givenId` is for a keyless node whose id comes from a file. */
export function createNode(transaction: Transaction, type: NodeType, values: Values, givenId?: string): number {
  const keyed = type.key.length > 0;
  if (type.key.some(({ position }) => (values[position] ?? null) === null)) checkValues(type, values);
  const id = keyed ? idOfKey(type, values) : givenId;
  if (id !== undefined && transaction.store.numberOfId('node', id) !== undefined) {
    const name = `${type.name} with ${keyed ? showMembers(type.key, values) : `_id ${id}`}`;
    const same = transaction.view.find(keyed ? { kind: 'key', type, key: values } : { kind: 'id', id }, [type]);
    const message = same === undefined ? `The id of ${name} is held by another node.` : `${name} already exists.`;
    throw new EdgewayError('ALREADY_EXISTS', message);
  }
  const node = transaction.insert(type, { values, src: 0, dst: 0 }, id);
  transaction.cardinalities.created(type, node);
  return node;
}

export function updateNode(transaction: Transaction, node: number, changes: Values): boolean {
  return transaction.update(transaction.view.typeOf(node), node, changes);
}

/** `values` holds the whole key. */
export function upsertNode(transaction: Transaction, type: NodeType, values: Values): number {
  const node = transaction.view.find({ kind: 'key', type, key: values });
  if (node === undefined) return createNode(transaction, type, values);
  updateNode(transaction, node, values);
  return node;
}

/** Its edges go with it. */
export function deleteNode(transaction: Transaction, node: number): void {
  const type = transaction.view.typeOf(node);
  for (const hop of type.hops) unlink(transaction, hop, node);
  transaction.remove(type, node);
}

export function checkVersion({ view }: Transaction, node: number, expected: number): void {
  const version = recordVersion(view.record('node', node));
  if (version === expected) return;
  throw new EdgewayError(
    'COMMIT_ABORTED',
    `${showNode(view, node)} is at version ${version}, not ${expected}; read it again and retry.`,
  );
}
