import { once } from 'node:events';
import { cpSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { edgeway, serve } from '../support/commands.js';
import { dataOf, errorOf, fileOf, scratch } from '../support/graphs.js';
import { CREATE_NOTE, eventually, expectSameReplicas, NOTES, notesOn, startNats } from './cluster-support.js';

const SLOW = { timeout: 180_000 };

/** A gateway whose line to NATS goes dead right after it has passed on the next entry, or at a `cut`, until `mend`. */
async function gatewayOnBadLine(nats) {
  const target = new URL(nats.flags[1]);
  const sockets = new Set();
  let state = 'sound';
  const proxy = createServer((near) => {
    if (state === 'dead') return near.destroy();
    const far = connect(Number(target.port), target.hostname);
    for (const socket of [near, far]) sockets.add(socket.on('error', () => undefined));
    far.on('data', (bytes) => state === 'dead' || near.write(bytes));
    near.on('data', (bytes) => {
      if (state !== 'dead') far.write(bytes);
      if (state === 'failing' && bytes.includes('Edgeway-Entry')) state = 'dead';
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const set = (next) => {
    state = next;
  };
  const mend = () => {
    for (const socket of sockets) socket.destroy();
    set('sound');
  };
  onTestFinished(() => {
    proxy.close();
    mend();
  });
  const gateway = await serve(['--db', scratch(), '--cluster', `127.0.0.1:${proxy.address().port}`]);
  return { ...gateway, cut: () => set('dead'), fail: () => set('failing'), mend };
}

test(
  'a write whose acknowledgement is lost is stored once, and is unknown only while the log is out of reach',
  SLOW,
  async () => {
    const nats = await startNats();
    const other = await nats.gateway([fileOf('a.pg', 'node Note { n: I32 }')]);
    const gateway = await gatewayOnBadLine(nats);

    gateway.fail();
    const answer = gateway.execute('mutation { createNote(input: {n: 1}) { n } }');
    await eventually(async () => expect(await notesOn(other)).toEqual([1]));
    gateway.mend();
    expect(await answer).toEqual({ data: { createNote: { n: 1 } } });

    gateway.fail();
    expect(await errorOf(gateway, 'mutation { createNote(input: {n: 2}) { n } }')).toEqual({
      code: 'UNAVAILABLE',
      message:
        "The cluster's log cannot be reached, or has no quorum, and the outcome of this write is unknown: it may yet be stored, whole. Read before you send it again.",
    });
    gateway.mend();
    for (const each of [other, gateway]) await eventually(async () => expect(await notesOn(each)).toEqual([1, 2]));
  },
);

test('a gateway that restarts while NATS is down serves its replica, and writes once NATS is back', SLOW, async () => {
  const nats = await startNats();
  const schema = fileOf('a.pg', NOTES);
  const first = await nats.gateway([schema]);
  await dataOf(first, CREATE_NOTE, { n: 1 });
  await nats.servers[0].stop('SIGTERM');
  expect(await first.stop()).toMatchObject({ status: 0 });

  const second = await nats.gateway([schema], first.db);
  expect(await notesOn(second)).toEqual([1]);
  expect(await errorOf(second, CREATE_NOTE, { n: 2 })).toEqual({
    code: 'UNAVAILABLE',
    message: "The cluster's log cannot be reached, or has no quorum. Nothing was stored; try again.",
  });
  expect(await edgeway(['serve', '--port', '0', '--db', scratch(), ...nats.flags])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/The cluster at 127.0.0.1:\d+ cannot be joined/),
  });

  await nats.servers[0].start();
  await eventually(() => dataOf(second, 'mutation { upsertNote(input: {n: 3}) { n } }'));
  expect(await notesOn(second)).toEqual([1, 3]);
});

test('a write that changes nothing on a stale replica is run again on the latest state', SLOW, async () => {
  const nats = await startNats();
  const a = await nats.gateway([fileOf('a.pg', NOTES)]);
  await dataOf(a, CREATE_NOTE, { n: 1, text: 'old' });
  const b = await gatewayOnBadLine(nats);
  const setText = (gateway, text) => gateway.execute(`mutation { updateNote(n: 1, input: {text: "${text}"}) { n } }`);
  b.cut();
  await setText(a, 'new');
  const answer = setText(b, 'old');
  // Long enough for a first try to time out.
  await setTimeout(3500);
  b.mend();
  expect((await answer).errors).toBeUndefined();
  await eventually(async () => expect(await dataOf(a, '{ note(n: 1) { text } }')).toEqual({ note: { text: 'old' } }));
});

test('replicas do not fork when NATS loses the end of the log, as it may in a power cut', SLOW, async () => {
  const nats = await startNats();
  const [server] = nats.servers;
  const copy = scratch();
  let a = await nats.gateway([fileOf('a.pg', NOTES)]);
  await dataOf(a, CREATE_NOTE, { n: 1 });
  await server.stop('SIGTERM');
  cpSync(server.directory, copy, { recursive: true });
  await server.start();
  await eventually(() => dataOf(a, 'mutation { upsertNote(input: {n: 2}) { n } }'));
  await Promise.all([a.stop(), server.stop('SIGTERM')]);
  rmSync(server.directory, { recursive: true });
  cpSync(copy, server.directory, { recursive: true });
  await server.start();

  // The log is now as long as the first replica's, with another last entry.
  const b = await nats.gateway();
  await dataOf(b, CREATE_NOTE, { n: 3 });
  a = await nats.gateway([], a.db);
  await dataOf(a, CREATE_NOTE, { n: 4 });
  await expectSameReplicas([a, b]);
  expect(await notesOn(b)).toEqual([1, 3, 4]);
  expect(a.output.stderr).toMatch(/This replica had entries up to \d+ that the cluster's log does not/);
});

test('a replica keeps its graph when NATS loses all, and another cluster is founded in its place', SLOW, async () => {
  const nats = await startNats();
  const a = await nats.gateway([fileOf('a.pg', NOTES)]);
  await dataOf(a, CREATE_NOTE, { n: 1 });
  process.kill(a.pid, 'SIGSTOP');
  await nats.servers[0].stop();
  rmSync(nats.servers[0].directory, { recursive: true });
  await nats.servers[0].start();
  const b = await nats.gateway([fileOf('a.pg', NOTES), '--snapshot-every', '1']);
  let n = 1;
  await eventually(async () => {
    await dataOf(b, CREATE_NOTE, { n: ++n });
    expect((await nats.log()).state.first_seq).toBeGreaterThan(5);
  });
  process.kill(a.pid, 'SIGCONT');
  await eventually(() => expect(a.output.stderr).toContain('The log is now that of another cluster'));
  expect(await notesOn(a)).toEqual([1]);
});
