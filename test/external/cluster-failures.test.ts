import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { randomOf, seeds } from '../properties/support/random.js';
import { dataOf, errorOf, fileOf } from '../support/graphs.js';
import { CREATE_NOTE, eventually, expectSameReplicas, NOTES, notesOn, startNats } from './cluster-support.js';

const SLOW = { timeout: 300_000 };
const ACCOUNTS = 12;
const OPENING = 100;

const BANK = `
  node Account { n: I32 @key  balance: I32 }
  node Transfer { name: String  payer: I32  payee: I32  amount: I32 }
  node Claim { name: String  prize: I32 @unique }`;

const TRANSFER = `mutation ($input: TransferCreateInput!, $a: Int!, $b: Int!, $aHas: Int!, $bHas: Int!, $aAt: Int!, $bAt: Int!) {
  createTransfer(input: $input) { name }
  a: updateAccount(n: $a, input: {balance: $aHas}, ifVersion: $aAt) { n }
  b: updateAccount(n: $b, input: {balance: $bHas}, ifVersion: $bAt) { n }
}`;

/** One for each seed in turn, so `PROPERTY_SCALE=3` runs them all. */
const FAULTS = [
  async function killLeader(leader, _, progress) {
    await leader.stop();
    await progress();
    await leader.start();
  },
  async function freezeLeader(leader, _, progress) {
    leader.signal('SIGSTOP');
    await progress();
    leader.signal('SIGCONT');
  },
  async function killAll(_, servers, progress) {
    await Promise.all(servers.map((server) => server.stop()));
    await Promise.all(servers.map((server) => server.start()));
    await progress();
  },
];

/** What a client knows of its write. A gateway that was killed says nothing. */
async function outcomeOf(request, refusal) {
  const answer = await request.catch(() => undefined);
  if (!answer) return 'unknown';
  if (!answer.errors) return 'stored';
  const [{ message, extensions }] = answer.errors;
  expect([refusal, 'COMMIT_ABORTED', 'UNAVAILABLE'], message).toContain(extensions.code);
  return /outcome of this write is unknown/.test(message) ? 'unknown' : 'refused';
}

/** Nothing that was acknowledged is missing, nothing that was refused is there, and nothing is there twice. */
function expectStoredAsTold(rows, outcomes) {
  const names = new Set(rows.map(({ name }) => name));
  expect(names.size).toBe(rows.length);
  expect([...outcomes].filter(([name, told]) => told === (names.has(name) ? 'refused' : 'stored'))).toEqual([]);
}

test.each(seeds(1))(
  'transfers and races for a key hold while a gateway and the leader are killed and restarted (seed %i)',
  SLOW,
  async (seed) => {
    const [nats, random] = [await startNats(3), randomOf(seed)];
    const flags = ['--snapshot-every', '60'];
    const gateways = [await nats.gateway([fileOf('a.pg', BANK), ...flags])];
    for (let n = 0; n < ACCOUNTS; n++)
      await dataOf(gateways[0], `mutation { createAccount(input: {n: ${n}, balance: ${OPENING}}) { n } }`);
    gateways.push(...(await Promise.all([nats.gateway(flags), nats.gateway(flags)])));

    const [transfers, claims] = [new Map(), new Map()];
    const stored = [0, 0, 0];
    let isOver = false;
    async function transfer(at, name) {
      const read = await gateways[at].execute('{ accountList { n balance _version } }').catch(() => undefined);
      if (!read) return setTimeout(100);
      expect(read.data.accountList.reduce((sum, { balance }) => sum + balance, 0)).toBe(ACCOUNTS * OPENING);
      const [[a, b], amount] = [random.some(read.data.accountList, 2), random.int(1, 20)];
      const request = gateways[at].execute(TRANSFER, {
        input: { name, payer: a.n, payee: b.n, amount },
        ...{ a: a.n, aHas: a.balance - amount, aAt: a._version, b: b.n, bHas: b.balance + amount, bAt: b._version },
      });
      transfers.set(name, await outcomeOf(request, 'COMMIT_ABORTED'));
      if (transfers.get(name) === 'stored') stored[at]++;
    }
    const contested = new Set();
    const race = (prize) =>
      Promise.all(
        gateways.map(async (gateway, at) => {
          const name = `${prize}/${at}`;
          const answer = gateway.execute(
            `mutation { createClaim(input: {name: "${name}", prize: ${prize}}) { name } }`,
          );
          claims.set(name, await outcomeOf(answer, 'ALREADY_EXISTS'));
          if ((await answer.catch(() => ({}))).errors?.[0].extensions.code === 'ALREADY_EXISTS') contested.add(prize);
        }),
      );
    const repeat = async (step) => {
      for (let turn = 0; !isOver; turn++) await step(turn);
    };
    const clients = [0, 0, 1, 1, 2, 2].map((at, client) => repeat((turn) => transfer(at, `${client}/${turn}`)));

    async function progress(places = [0, 1, 2]) {
      const goals = stored.map((count) => count + random.int(5, 15));
      await eventually(() => expect(places.filter((at) => stored[at] < goals[at])).toEqual([]));
    }
    async function disturb() {
      for (let round = 0; round < 2; round++) {
        await progress();
        const [leader, [victim, ...others]] = [await nats.leader(), random.some([0, 1, 2], 3)];
        const fault = FAULTS[(seed - 1) % FAULTS.length];
        await Promise.all([gateways[victim].stop('SIGKILL'), fault(leader, nats.servers, () => progress(others))]);
        gateways[victim] = await nats.gateway(flags, gateways[victim].db);
      }
      await progress();
      isOver = true;
    }
    await Promise.all([...clients, repeat(race), disturb()]).finally(() => {
      isOver = true;
    });

    // Once this is stored, no write that was in doubt can be.
    await eventually(() => dataOf(gateways[0], `mutation { createAccount(input: {n: -1, balance: 0}) { n } }`));
    await expectSameReplicas(gateways);
    const { accountList, transferList, claimList } = await dataOf(
      gateways[1],
      '{ accountList(where: {n: {gte: 0}}) { balance } transferList { name payer payee amount } claimList { name prize } }',
    );
    expectStoredAsTold(transferList, transfers);
    expectStoredAsTold(claimList, claims);
    const balances = Array(ACCOUNTS).fill(OPENING);
    for (const { payer, payee, amount } of transferList) {
      balances[payer] -= amount;
      balances[payee] += amount;
    }
    expect(accountList.map(({ balance }) => balance)).toEqual(balances);
    const prizes = claimList.map(({ prize }) => prize);
    expect(new Set(prizes).size).toBe(prizes.length);
    expect(contested.size).toBeGreaterThan(0);
    expect(prizes).toEqual(expect.arrayContaining([...contested]));
  },
);

test('without a quorum reads go on, and a write says whether it may yet be stored', SLOW, async () => {
  const nats = await startNats(3);
  const gateway = await nats.gateway([fileOf('a.pg', NOTES)]);
  await dataOf(gateway, CREATE_NOTE, { n: 1 });
  const leader = await nats.leader();
  const followers = nats.servers.filter((server) => server !== leader);
  await Promise.all(followers.map((server) => server.stop()));

  const first = await errorOf(gateway, CREATE_NOTE, { n: 2 });
  expect(first).toEqual({
    code: 'UNAVAILABLE',
    message: expect.stringMatching(/has no quorum(\. Nothing was stored|, and the outcome of this write is unknown)/),
  });
  expect(await notesOn(gateway)).toEqual([1]);

  await Promise.all(followers.map((server) => server.start()));
  await eventually(() => dataOf(gateway, 'mutation { upsertNote(input: {n: 3}) { n } }'));
  const allowed = /unknown/.test(first.message) ? ['1,3', '1,2,3'] : ['1,3'];
  expect(allowed).toContain((await notesOn(gateway)).join());
});
