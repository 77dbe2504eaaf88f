import { describe, expect, test } from 'vitest';
import { uid } from '../../gateway/index.js';
import { read, write } from '../access/callers.js';
import { addUser, HAS_USERS } from '../serving/sites.js';
import { dataOf, errorOf, fileOf } from '../support/graphs.js';
import { subgraphOf, supergraphOf } from './supergraphs.js';

const CRM = 'node Customer { email: String @key  name: String  credit: I32? @restrict("finance") }';
const BILLING = `node Customer @external { email: String @key }
  node Invoice { number: I32 @key }
  edge BilledTo: Invoice -> Customer @reciprocal(Invoices) @card(0..1)`;

/** Ada has invoices 1 and 2, Bo has 3, and billing has never heard of Cy. */
async function company() {
  const [crm, billing] = [await subgraphOf(CRM), await subgraphOf(BILLING)];
  for (const name of ['Ada', 'Bo', 'Cy'])
    await write(crm, `createCustomer(input: {email: "${name}@x", name: "${name}", credit: 5}) { _id }`);
  for (const [at, name] of ['Ada', 'Ada', 'Bo'].entries())
    await write(billing, `createInvoice(input: {number: ${at + 1}, billedTo: {upsert: {email: "${name}@x"}}}) { _id }`);
  return { crm, billing, caller: await supergraphOf([crm, billing]) };
}

describe("Apollo's gateway", () => {
  test('resolves an entity by its key, both ways', async () => {
    const { caller } = await company();
    expect(await read(caller(), 'customerList { name invoicesCount invoices { number billedTo { name } } }')).toEqual([
      { name: 'Ada', invoicesCount: 2, invoices: [1, 2].map((number) => ({ number, billedTo: { name: 'Ada' } })) },
      { name: 'Bo', invoicesCount: 1, invoices: [{ number: 3, billedTo: { name: 'Bo' } }] },
      { name: 'Cy', invoicesCount: null, invoices: null },
    ]);
  });

  test('links to a node of the owner that the other graph has never heard of', async () => {
    const { caller, billing } = await company();
    for (const number of [4, 5]) {
      const input = `{number: ${number}, billedTo: {link: {email: "Cy@x"}}}`;
      expect(await write(caller(), `createInvoice(input: ${input}) { billedTo { name } }`)).toEqual({
        billedTo: { name: 'Cy' },
      });
    }
    await write(
      billing,
      'createInvoice(input: {number: 6}) { _id } linkBilledTo(from: {number: 6}, to: {email: "Di@x"}) { _id }',
    );
    expect(await read(billing, 'customerList { invoicesCount }')).toEqual(
      [2, 1, 2, 1].map((invoicesCount) => ({ invoicesCount })),
    );
    expect(await errorOf(billing, 'mutation { unlinkBilledTo(from: {number: 6}, to: {email: "Ed@x"}) }')).toMatchObject(
      { code: 'NOT_FOUND' },
    );
  });

  test('resolves a keyless entity by its _id', async () => {
    const notes = await subgraphOf('node Note { text: String }');
    const stars = await subgraphOf('node Note @external { stars: I32 }');
    const { _id } = await write(notes, 'createNote(input: {text: "hello"}) { _id }');
    await stars.graph.load([fileOf('stars.jsonl', [{ type: 'Note', id: _id, data: { stars: 4 } }])]);
    const caller = await supergraphOf([notes, stars]);
    expect(await read(caller(), 'noteList { _id text stars }')).toEqual([{ _id, text: 'hello', stars: 4 }]);
  });

  test('resolves a composite key of a long number, an enum and a date', async () => {
    const key = 'n: I64  binding: enum(e-book, paper)  day: Date  @key(n, binding, day)';
    const owner = await subgraphOf(`node Print { title: String  ${key} }`);
    const other = await subgraphOf(`node Print @external { sold: I32  ${key} }`);
    const data = { n: '9007199254740993', binding: 'e-book', day: '2025-01-02' };
    await owner.graph.load([fileOf('a.jsonl', [{ type: 'Print', data: { ...data, title: 'T' } }])]);
    await other.graph.load([fileOf('b.jsonl', [{ type: 'Print', data: { ...data, sold: 7 } }])]);
    const caller = await supergraphOf([owner, other]);
    expect(await read(caller(), 'printList { title sold }')).toEqual([{ title: 'T', sold: 7 }]);
  });

  test('sends each mutation to the graph that owns its type', async () => {
    const { crm, billing, caller } = await company();
    await write(caller(), 'createCustomer(input: {email: "Di@x", name: "Di"}) { name }');
    const invoice = 'createInvoice(input: {number: 4, billedTo: {link: {email: "Bo@x"}}}) { billedTo { name } }';
    expect(await write(caller(), invoice)).toEqual({ billedTo: { name: 'Bo' } });
    expect([crm, billing].map(({ graph }) => graph.stats().nodes)).toEqual([
      { Customer: 4 },
      { Customer: 2, Invoice: 4 },
    ]);
  });

  test('shows each caller what each graph lets it see', async () => {
    const { crm, billing, caller } = await company();
    const tokensOf = async (login) => [await addUser(crm.graph, login), await addUser(billing.graph, login)];
    const [ann, bob] = [caller(...(await tokensOf('ann'))), caller(...(await tokensOf('bob')))];
    await write(crm.graph, '_createGroup(name: "finance") { _id } _addMember(group: "finance", user: "ann")');
    await write(crm.graph, `_grant(node: "${uid('Customer', 'Bo@x')}", user: "ann")`);
    await write(billing.graph, `_grant(node: "${uid('Invoice', 2)}", user: "ann")`);

    const ada = 'customer(email: "Ada@x") { credit invoices { number } }';
    expect(await read(ann, ada)).toEqual({ credit: 5, invoices: [{ number: 1 }, { number: 2 }] });
    expect(await read(bob, ada)).toEqual({ credit: null, invoices: [{ number: 1 }] });

    const third = '{ invoice(number: 3) { number billedTo { name } } }';
    expect(await dataOf(ann, third)).toEqual({ invoice: { number: 3, billedTo: { name: 'Bo' } } });
    const whileHidden = await bob.execute(third);
    expect(whileHidden.data).toEqual({ invoice: { number: 3, billedTo: null } });
    await write(crm.graph, 'deleteCustomer(email: "Bo@x")');
    expect(await bob.execute(third)).toEqual(whileHidden);

    const { data, errors } = await caller().execute(third);
    expect([data, errors[0].extensions.response.body.errors[0].message]).toEqual([{ invoice: null }, HAS_USERS]);
  });
});

describe('_entities', () => {
  const ENTITIES = 'query ($wanted: [_Any!]!) { _entities(representations: $wanted) { ... on Customer { name } } }';

  test('answers in order, by key or _id, with null for what is absent', async () => {
    const { crm } = await company();
    const wanted = [{ email: 'Cy@x' }, { email: 'nobody' }, { _id: uid('Customer', 'Ada@x') }, { email: 'Cy@x' }];
    expect(await dataOf(crm, ENTITIES, { wanted: wanted.map((key) => ({ __typename: 'Customer', ...key })) })).toEqual({
      _entities: [{ name: 'Cy' }, null, { name: 'Ada' }, { name: 'Cy' }],
    });
  });

  test.each([
    [{ __typename: '_User', login: 'ann' }, 'A representation has the __typename of an entity'],
    ['Customer', 'A representation has the __typename of an entity'],
    [{ __typename: 'Customer' }, 'email'],
    [{ __typename: 'Customer', email: 5 }, 'Customer.email'],
    [{ __typename: 'Customer', _id: { a: 1 } }, 'id'],
  ])('refuses %j', async (representation, words) => {
    expect(await errorOf(await subgraphOf(CRM), ENTITIES, { wanted: [representation] })).toEqual({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining(words),
    });
  });
});
