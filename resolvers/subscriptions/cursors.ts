import {
  badInput,
  type ChangePosition,
  END_OF_COMMIT,
  keyedId,
  SIGNING_NOTE,
  show,
  type View,
} from '../../engine/index.js';

/** The same on every replica of a store, and on no other store. */
const storeTag = ({ graph }: View): string => keyedId('changes', graph.store.note(SIGNING_NOTE) ?? '').slice(0, 6);

export function printChangeCursor(view: View, { commit, place }: ChangePosition): string {
  return Buffer.from(`${storeTag(view)} ${commit} ${place}`).toString('base64url');
}

export function readChangeCursor(view: View, cursor: string): ChangePosition {
  const [, tag, commit, place] =
    /^(\w+) (\d{1,15}) (\d{1,10})$/.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  if (tag === storeTag(view) && Number(place) <= END_OF_COMMIT) return { commit: Number(commit), place: Number(place) };
  throw badInput(`after must be the cursor of a change in this workspace, got ${show(cursor)}.`);
}
