import { describe, expect, test } from 'vitest';
import { uid } from '../../gateway/index.js';
import { staffed, write } from '../access/callers.js';
import { stopClock, UNKNOWN_TOKEN } from '../serving/sites.js';
import {
  creating,
  cursorAfter,
  follow,
  listen,
  numbersOf,
  socketServerOf,
  TASK_CHANGED,
  TASKS,
  TRANSPORTS,
} from './subscribers.js';

const SCHEMA = `${TASKS.replace('text: String?', 'text: String? @restrict("red")')}
  node Plan @restrict("red") { name: String @key }
  edge Blocks: Task -> Task`;

const RED = '_ownedBy: [{group: "red"}]';
const LEAVE = '_removeMember(group: "red", user: "ann")';
const node = (n) => `node: "${uid('Task', n)}"`;
const brief = (events) => events.map(({ kind, nodeId, node }) => [kind, nodeId, node?.n ?? null]);
const shown = (kind, n) => [kind, uid('Task', n), n];
const gone = (kind, n) => [kind, uid('Task', n), null];

/** The events up to a public task that is made now. */
async function eventsSoFar(graph, reader, mark = 99) {
  await write(graph, creating([mark]));
  const events = [];
  for (let event = await reader.next(); event.nodeId !== uid('Task', mark); event = await reader.next())
    events.push(event);
  return events;
}

describe('a live subscriber', () => {
  test('hears nothing of a hidden node, its edges or a restricted type', async () => {
    const { graph } = await staffed(SCHEMA, creating([1]));
    const [ann, bob] = ['ann', 'bob'].map((as) => follow(graph, 'subscription { _changes { type nodeId } }', {}, as));
    await write(graph, `${creating([2], `${RED}, blocks: [{link: {n: 1}}]`)} createPlan(input: {name: "p"}) { name }`);
    await write(graph, 'updateTask(n: 2, input: {open: true}) { n }');
    await write(graph, 'deleteTask(n: 2) deletePlan(name: "p")');
    expect(await eventsSoFar(graph, bob)).toEqual([]);
    expect((await ann.take(7)).map(({ type }) => type).join(' ')).toBe('Task Plan Blocks Task Task Plan Blocks');
  });

  test.each([
    ['a grant and a revoke', `_grant(${node(1)}, user: "bob")`, `_revoke(${node(1)}, user: "bob")`],
    ['a membership', '_addMember(group: "red", user: "bob")', '_removeMember(group: "red", user: "bob")'],
    ['a subgroup', '_addMember(group: "red", subgroup: "blue")', '_deleteGroup(name: "blue")'],
    ['being public and then owned', `_makePublic(${node(1)})`, `_grant(${node(1)}, user: "ann")`],
  ])('gains and loses a node by %s', async (_, gain, loss) => {
    const { graph } = await staffed(SCHEMA, creating([1], RED));
    const bob = follow(graph, TASK_CHANGED, {}, 'bob');
    await write(graph, gain);
    expect(brief(await eventsSoFar(graph, bob, 98))).toEqual([shown('UPDATED', 1)]);
    await write(graph, loss);
    expect(brief(await eventsSoFar(graph, bob))).toEqual([gone('REMOVED', 1)]);
  });

  test('loses the nodes of a restricted type on leaving its group', async () => {
    const { graph } = await staffed(SCHEMA, 'createPlan(input: {name: "p"}) { name }');
    const plans = follow(graph, 'subscription { planChanged { kind nodeId node { name } } }', {}, 'ann');
    await write(graph, LEAVE);
    expect(await plans.next()).toEqual({ kind: 'REMOVED', nodeId: uid('Plan', 'p'), node: null });
  });

  test('follows a filter over a restricted edge type on leaving and joining its group', async () => {
    const { graph } = await staffed(`${SCHEMA} @restrict("red")`, creating([1], 'blocks: [{create: {n: 2}}]'));
    const blocking = follow(
      graph,
      TASK_CHANGED,
      { where: { _or: [{ blocks: { some: {} } }, { n: { eq: 99 } }] } },
      'ann',
    );
    await write(graph, LEAVE);
    await write(graph, '_addMember(group: "red", user: "ann")');
    expect(brief(await eventsSoFar(graph, blocking))).toEqual([gone('REMOVED', 1), shown('UPDATED', 1)]);
  });

  test('is not shown the rest of a commit after losing the right to it', async () => {
    const { graph } = await staffed(SCHEMA);
    const ann = follow(graph, TASK_CHANGED, {}, 'ann');
    await write(graph, creating([1, 2, 3], RED));
    expect(brief(await ann.take(1))).toEqual([shown('CREATED', 1)]);
    await write(graph, LEAVE);
    const rest = brief(await eventsSoFar(graph, ann));
    expect(rest.filter(([kind]) => kind !== 'REMOVED')).toEqual([]);
    expect(rest).toContainEqual(gone('REMOVED', 1));
  });

  test.each([
    ['an admin is demoted', 'root', (graph) => write(graph, '_updateUser(login: "root", role: WRITER) { _id }')],
    ['a writer is promoted', 'ann', (graph) => write(graph, '_updateUser(login: "ann", role: ADMIN) { _id }')],
    [
      'its type becomes restricted',
      'bob',
      (graph) => graph.applySchema(SCHEMA.replace('Task', 'Task @restrict("red")'), { force: true }),
    ],
  ])('is asked to read again when %s', async (_, as, change) => {
    const { graph } = await staffed(SCHEMA, `${creating([1])} _createUser(login: "other", role: ADMIN) { _id }`);
    const tasks = follow(graph, TASK_CHANGED, {}, as);
    await change(graph);
    expect(await tasks.failure()).toEqual({
      code: 'NOT_FOUND',
      message: 'Your role, or what is restricted, has changed; read the graph again, and subscribe anew.',
    });
  });

  test('ends when its user is deleted', async () => {
    const { graph } = await staffed(SCHEMA);
    const ann = follow(graph, TASK_CHANGED, {}, 'ann');
    await write(graph, `_deleteUser(login: "ann") ${creating([1])}`);
    expect(await ann.failure()).toEqual({ code: 'UNAUTHENTICATED', message: expect.stringContaining('"ann"') });
  });
});

describe('a replay', () => {
  const replayed = (graph, after, as, query = TASK_CHANGED) => eventsSoFar(graph, follow(graph, query, { after }, as));

  test('shows no node that is hidden now, even one that has since been deleted', async () => {
    const { graph } = await staffed(SCHEMA);
    const after = await cursorAfter(graph, creating([0]));
    for (const fields of [creating([1, 2], RED), 'deleteTask(n: 2)', LEAVE]) await write(graph, fields);
    expect(brief(await replayed(graph, after, 'ann'))).toEqual([gone('REMOVED', 2), gone('REMOVED', 1)]);
  });

  test('removes a node of a restricted type that was deleted after the caller left its group', async () => {
    const { graph } = await staffed(SCHEMA, 'createPlan(input: {name: "p"}) { name }');
    const after = await cursorAfter(graph, creating([0]));
    for (const fields of [LEAVE, 'deletePlan(name: "p")']) await write(graph, fields);
    const query = 'subscription ($after: String) { _changes(after: $after) { kind nodeId } }';
    expect(await replayed(graph, after, 'ann', query)).toEqual([{ kind: 'REMOVED', nodeId: uid('Plan', 'p') }]);
  });

  test('shows no state from before a node was granted', async () => {
    const { graph } = await staffed(SCHEMA);
    const after = await cursorAfter(graph, creating([0]));
    await write(graph, creating([1], `${RED}, open: true`));
    await write(graph, `updateTask(n: 1, input: {open: false}) { n } _grant(${node(1)}, user: "bob")`);
    expect(await replayed(graph, after, 'bob')).toMatchObject([{ kind: 'UPDATED', node: { n: 1, open: false } }]);
  });

  test('leaves out of a selection the neighbours and properties that are hidden now', async () => {
    const { graph } = await staffed(SCHEMA, creating([1], RED));
    const after = await cursorAfter(graph, creating([0]));
    await write(graph, creating([2], 'text: "secret", blocks: [{link: {n: 1}}]'));
    const query =
      'subscription ($after: String) { taskChanged(after: $after) { node { text blocksCount blocks { n } } } }';
    const first = () => follow(graph, query, { after }, 'ann').response();
    const eventOf = (node) => ({ taskChanged: { node } });
    expect(await first()).toEqual({ data: eventOf({ text: 'secret', blocksCount: 1, blocks: [{ n: 1 }] }) });
    await write(graph, LEAVE);
    expect(await first()).toEqual({
      data: eventOf({ text: null, blocksCount: 0, blocks: [] }),
      extensions: { withheld: ['Task.text'] },
    });
  });

  test('gives a node that first passed the filter only by a neighbour that is hidden now', async () => {
    const { graph } = await staffed(SCHEMA, creating([1], RED));
    const after = await cursorAfter(graph, creating([0]));
    await write(graph, creating([2], 'blocks: [{link: {n: 1}}]'));
    await write(graph, 'linkBlocks(from: {n: 2}, to: {n: 0}) { _id }');
    await write(graph, LEAVE);
    const where = { _or: [{ blocks: { some: {} } }, { n: { eq: 99 } }] };
    const events = await eventsSoFar(graph, follow(graph, TASK_CHANGED, { after, where }, 'ann'));
    expect(events.at(-1)?.node?.n).toBe(2);
  });

  test('ends at the present list when a filter looks at a neighbour that is hidden now', async () => {
    const { graph } = await staffed(SCHEMA, creating([1], RED));
    const after = await cursorAfter(graph, creating([0]));
    await write(graph, creating([2], 'blocks: [{link: {n: 1}}]'));
    await write(graph, 'deleteTask(n: 2)');
    await write(graph, LEAVE);
    const unblocking = follow(graph, TASK_CHANGED, { after, where: { blocks: { none: {} } } }, 'ann');
    const last = (await eventsSoFar(graph, unblocking)).findLast(({ nodeId }) => nodeId === uid('Task', 2));
    expect(last?.node ?? null).toBeNull();
  });
});

test('a filter on a restricted property is refused, at the start or from the moment of leaving the group', async () => {
  const { graph } = await staffed(SCHEMA);
  const [ann, bob] = ['ann', 'bob'].map((as) => follow(graph, TASK_CHANGED, { where: { text: { eq: 'a' } } }, as));
  const refusal = { code: 'FORBIDDEN', message: expect.stringContaining('Task.text') };
  expect(await bob.failure()).toEqual(refusal);
  await write(graph, `${LEAVE} ${creating([1], 'text: "a"')}`);
  expect(await ann.failure()).toEqual(refusal);
});

describe.each(TRANSPORTS)('over %s', (_, clientOf) => {
  async function subscribedWith(tokenArguments, options?) {
    const { graph } = await staffed(SCHEMA);
    const token = tokenArguments && (await write(graph, `_createToken(${tokenArguments}) { _id secret }`));
    const after = await cursorAfter(graph, creating([0]));
    await write(graph, `${creating([1], '_ownedBy: [{user: "bob"}]')} ${creating([2], RED)} ${creating([3])}`);
    const { url } = await socketServerOf(graph, options);
    return { graph, token, tasks: listen(clientOf(url, token?.secret), { after }) };
  }

  test('a token gives the view of its user, until it is revoked', async () => {
    const { graph, token, tasks } = await subscribedWith('user: "ann"');
    expect(numbersOf(await tasks.take(2))).toEqual([2, 3]);
    await write(graph, `_revokeToken(_id: "${token._id}") ${creating([4])}`);
    expect(await tasks.failure()).toEqual({ code: 'UNAUTHENTICATED', message: UNKNOWN_TOKEN });
  });

  test('a token that has expired gets no further event', async () => {
    const wait = stopClock('2030-01-01T00:00:00Z');
    const { graph, tasks } = await subscribedWith('user: "ann", expiresAt: "2030-01-01T00:10:00Z"');
    await tasks.take(2);
    wait(11);
    await write(graph, creating([4]));
    expect(await tasks.failure()).toEqual({ code: 'UNAUTHENTICATED', message: expect.stringContaining('expired') });
  });

  test('a public server shows a stranger only what has no owner', async () => {
    const { tasks } = await subscribedWith(undefined, { public: true });
    expect(numbersOf(await tasks.take(1))).toEqual([3]);
  });
});
