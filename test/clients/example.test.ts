import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { dataOf, graphOf } from '../support/graphs.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/support-desk', import.meta.url));
const read = (name) => readFileSync(join(EXAMPLE, name), 'utf8');

test("the example loads the counts that its README gives, and its queries' defaults find rows", async () => {
  const graph = await graphOf(read('schema.pg'));
  await graph.load(readdirSync(join(EXAMPLE, 'data')).map((name) => join(EXAMPLE, 'data', name)));
  const { Customer, Product, Label, Ticket } = graph.stats().nodes;
  expect(read('README.md')).toContain(
    `${Customer} customers, ${Product} products, ${Label} labels and ${Ticket} tickets`,
  );

  const run = (operationName) => dataOf(graph, read('operations.graphql'), {}, { operationName });
  expect((await run('UrgentTickets')).ticketList).toMatchObject([{ number: 1076 }, { number: 1008 }]);
  expect((await run('CustomerOverview')).customer.usesConnection.edges[0]).toEqual({
    node: { name: 'Acorn Vault', price: '9.00' },
    edge: { seats: 155, renewsOn: '2025-12-01' },
  });
  expect((await run('FindTickets')).ticketSearch.map(({ node }) => [node.number, node.ticketOf.name])).toEqual([
    [1030, 'Amberwick Bakery'],
    [1013, 'Kettlewren Coffee'],
    [1021, 'Kettlewren Coffee'],
  ]);
  const { groups } = (await run('TicketsByProduct')).ticketConnection;
  expect(groups).toHaveLength(Product + 1);
  expect(groups).toContainEqual({ key: { about: null }, count: 8 });
});
