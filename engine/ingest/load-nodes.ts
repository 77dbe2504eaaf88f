import { idOfKey, type NodeType } from '../model/index.js';
import { createNode } from '../write/index.js';
import { enterCreated, idFromText, type Loading, writeOver } from './loading.js';
import type { NodeRow } from './rows.js';

/** What the node rows leave for the edge rows and for `overwrite`. */
export interface LoadedNodes {
  /** The ids of the nodes whose rows were refused. */
  readonly refusedIds: Set<string>;
  /** Stored nodes that a refused row names, which `overwrite` must not take for missing. */
  readonly spared: Set<number>;
  /** Whether a refused row lacked the key that would say what it names. */
  hasBroken: boolean;
}

export function loadNodes(loading: Loading, rows: Iterable<NodeRow>): LoadedNodes {
  const { transaction, findings } = loading;
  const { view } = transaction;
  const loaded: LoadedNodes = { refusedIds: new Set(), spared: new Set(), hasBroken: false };
  for (const row of rows) {
    const type = view.model.nodeTypes[row.type] as NodeType;
    const hasKey = type.key.length > 0 && type.key.every(({ position }) => (row.values[position] ?? null) !== null);
    const givenId = type.key.length === 0 && row.id !== undefined ? idFromText(type, row.id) : undefined;
    let stored: number | undefined;
    if (hasKey) stored = view.find({ kind: 'key', type, key: row.values });
    else if (givenId) stored = view.find({ kind: 'id', id: givenId }, [type]);
    try {
      if (!findings.refused.has(row.place)) {
        if (stored === undefined)
          enterCreated(loading, type, createNode(transaction, type, row.values, { id: givenId }), row);
        else writeOver(loading, type, stored, row);
        continue;
      }
    } catch (error) {
      findings.refuseFor(row.place, error);
    }
    if (stored !== undefined) loaded.spared.add(stored);
    else if (hasKey || givenId) loaded.refusedIds.add(givenId ?? idOfKey(type, row.values));
    else loaded.hasBroken ||= type.key.length > 0;
  }
  return loaded;
}
