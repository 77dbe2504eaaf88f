import {
  type Hop,
  idOfKey,
  keyText,
  type Model,
  type NodeRef,
  type NodeType,
  present,
  type Relation,
  twinId,
} from '../model/index.js';
import {
  ENTRY,
  type Entity,
  type Key,
  type Links,
  listKey,
  readValues,
  recordFrom,
  recordTo,
  recordType,
  type Span,
  type StoredRecord,
  type StoreReader,
} from '../store/index.js';
import type { Budget } from './budget.js';

/** Bounds the memory of a scan, which reads each record once anyway. */
const MOST_KEPT_RECORDS = 200_000;

/** One operation's window on the graph. Every read goes through it, and is counted. Nodes and edges are numbers. */
export class View {
  /** Set by an optimistic transaction, which must know what it has read. */
  onRead: ((entity: Entity, number: number) => void) | undefined;
  private readonly kept = { node: new Map<number, StoredRecord>(), edge: new Map<number, StoredRecord>() };

  constructor(
    private readonly store: StoreReader,
    readonly budget: Budget,
  ) {}

  get model(): Model {
    return this.store.model;
  }

  get schemaVersion(): number {
    return this.store.state.schemaVersion;
  }

  record(entity: Entity, number: number): StoredRecord {
    const kept = entity === 'node' ? this.kept.node : this.kept.edge;
    let record = kept.get(number);
    if (!record) {
      record = present(this.store.record(entity, number), 'a record that is referred to');
      if (kept.size >= MOST_KEPT_RECORDS) kept.clear();
      kept.set(number, record);
      this.onRead?.(entity, number);
    }
    return record;
  }

  /** Called by a write that changes the record. */
  forget(entity: Entity, number: number): void {
    this.kept[entity].delete(number);
  }

  typeOf(node: number): NodeType {
    return this.model.storedById.get(recordType(this.record('node', node))) as NodeType;
  }

  relationOf(edge: number): Relation {
    return this.model.storedById.get(recordType(this.record('edge', edge))) as Relation;
  }

  /** `types` narrows what an id may name. */
  find(ref: NodeRef, types?: readonly NodeType[]): number | undefined {
    this.budget.visit(1);
    const node = this.store.numberOfId('node', ref.kind === 'id' ? ref.id : idOfKey(ref.type, ref.key));
    if (node === undefined) return undefined;
    const type = this.typeOf(node);
    if (types && !types.includes(type)) return undefined;
    if (ref.kind === 'id') return node;
    // Another type or key may hold the id that this key hashes to.
    const holdsKey =
      type === ref.type &&
      keyText(type, readValues(this.record('node', node), type, type.key)) === keyText(type, ref.key);
    return holdsKey ? node : undefined;
  }

  /** Takes the id of either half of a reciprocal pair. */
  findEdge(id: string, relation: Relation): number | undefined {
    this.budget.visit(1);
    const edge = this.store.numberOfId('edge', id) ?? this.store.numberOfId('edge', twinId(id));
    return edge !== undefined && this.relationOf(edge) === relation ? edge : undefined;
  }

  count(type: NodeType | Relation): number {
    return this.store.count(type.id);
  }

  degree(node: number, hop: Hop): number {
    this.budget.visit(1);
    return this.store.adjacency.degree(listKey(node, hop.relation.id, hop.side));
  }

  /** Neighbour and edge, in turn, for the first `limit` edges in the order of linking. */
  links(node: number, hop: Hop, limit = Number.POSITIVE_INFINITY): Links {
    const links = this.store.adjacency.read(listKey(node, hop.relation.id, hop.side), limit);
    this.budget.visit(links.length / ENTRY || 1);
    return links;
  }

  /** Calls `visit` for each edge beyond `edge`, in either direction, until it returns false. */
  eachLink(
    node: number,
    hop: Hop,
    visit: (neighbor: number, edge: number) => boolean,
    backward = false,
    edge?: number,
  ): void {
    for (const block of this.store.adjacency.blocks(listKey(node, hop.relation.id, hop.side), backward, edge)) {
      for (let done = 0; done < block.length; done += ENTRY) {
        const at = backward ? block.length - ENTRY - done : done;
        const current = block[at + 1] as number;
        if (edge !== undefined && (backward ? current >= edge : current <= edge)) continue;
        this.budget.visit(1);
        if (!visit(block[at] as number, current)) return;
      }
    }
  }

  /** The edges from `near` to `far`, oldest first. It reads the shorter of the two nodes' lists. */
  between(near: number, hop: Pick<Hop, 'relation' | 'side'>, far: number): number[] {
    const { adjacency } = this.store;
    const { relation, side } = hop;
    const own = listKey(near, relation.id, side);
    const other = listKey(far, relation.id, relation.symmetric || side === 1 ? 0 : 1);
    const [ownDegree, otherDegree] = [adjacency.degree(own), adjacency.degree(other)];
    this.budget.visit(1 + (Math.min(ownDegree, otherDegree) >>> 6));
    return ownDegree <= otherDegree ? adjacency.edgesTo(own, far) : adjacency.edgesTo(other, near);
  }

  otherEnd(edge: number, node: number): number {
    const record = this.record('edge', edge);
    return recordFrom(record) === node ? recordTo(record) : recordFrom(record);
  }

  *indexKeys(span: Span): Iterable<Key> {
    for (const key of this.store.indexKeys(span)) {
      this.budget.visit(1);
      yield key;
    }
  }
}
