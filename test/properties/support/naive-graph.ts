import { Kind, parse, valueFromASTUntyped } from 'graphql';
import { Check } from './expectations.js';
import { queryRoot } from './naive-reads.js';
import { NaiveStore } from './naive-store.js';
import { mutationRoot } from './naive-writes.js';

/**
 * The documented API in its plainest form, sharing no code with the engine but the hash of ids. It executes valid
 * operations without variables, directives or named fragments. What it cannot know is a `Check` in its answer.
 */
export class NaiveGraph extends NaiveStore {
  #args = new WeakMap();

  /** Returns `{data}`, or `{codes}` with every error code that would be right. */
  execute(text) {
    const [{ operation, selectionSet }] = parse(text, { noLocation: true }).definitions;
    if (operation === 'query') return { data: this.#complete(queryRoot(this), selectionSet) };

    const undo = this.checkpoint();
    const root = mutationRoot(this);
    const data = {};
    for (const field of selectionSet.selections) {
      this.#select(root, field, data);
      this.checkUniques();
      if (this.faults.size > 0) break;
    }
    if (this.faults.size === 0) this.checkCards();
    if (this.faults.size === 0) return { data };
    const codes = [...this.faults];
    undo();
    return { codes };
  }

  #complete(value, selectionSet) {
    if (!selectionSet || value === null || value instanceof Check) return value;
    if (Array.isArray(value)) return value.map((item) => this.#complete(item, selectionSet));
    const result = {};
    for (const selection of selectionSet.selections) this.#select(value, selection, result);
    return result;
  }

  #select(view, selection, result) {
    if (selection.kind === Kind.INLINE_FRAGMENT) {
      const type = this.schema.typeNamed(view.__typename);
      if (['Node', type.name, type.inherited?.name].includes(selection.typeCondition.name.value)) {
        Object.assign(result, this.#complete(view, selection.selectionSet));
      }
      return;
    }
    if (!this.#args.has(selection)) {
      const entries = selection.arguments.map(({ name, value }) => [name.value, valueFromASTUntyped(value)]);
      this.#args.set(selection, Object.fromEntries(entries));
    }
    const complete = (value) => this.#complete(value, selection.selectionSet);
    const field = view[selection.name.value];
    const value = typeof field === 'function' ? field(this.#args.get(selection), complete) : field;
    result[(selection.alias ?? selection.name).value] = complete(value);
  }
}
