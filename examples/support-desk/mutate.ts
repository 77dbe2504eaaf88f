import { createClient, OperationError } from './client.js';
import {
  CustomerOverviewDocument,
  LastTicketDocument,
  OpenTicketDocument,
  SignUpDocument,
  type TicketSummaryFragment,
  UpdateTicketDocument,
} from './generated/graphql.js';

const run = createClient(process.argv[2] ?? 'http://127.0.0.1:4000/graphql', process.env.EDGEWAY_TOKEN);

function describe({ number, status, ticketOf, about, tagged }: TicketSummaryFragment): string {
  const labels = tagged.map((label) => label.name).join(', ');
  return `Ticket ${number} of ${ticketOf?.name} about ${about?.name} is ${status} [${labels}].`;
}

function showRefusal(error: unknown): void {
  if (!(error instanceof OperationError)) throw error;
  console.log(`Refused with ${error.code}: ${error.message}`);
}

// An upsert and a unique link change nothing the second time, so the script can be run again.
const email = 'wren@lanternmoss.example';
const { upsertCustomer, linkUses } = await run(SignUpDocument, {
  customer: { email, name: 'Lanternmoss Candles', tier: 'team', country: 'IE', since: '2025-06-02', credit: '19.90' },
  as: { email },
  product: { sku: 'TILL' },
  terms: { seats: 3, renewsOn: '2026-06-02' },
});
console.log(`${upsertCustomer.name} has ${linkUses.seats} seats of ${linkUses.to.name}.`);

// A ticket must have a customer when it is committed, so its edges go in the same input.
const [last] = (await run(LastTicketDocument, {})).ticketList;
const { createTicket: opened } = await run(OpenTicketDocument, {
  input: {
    number: (last?.number ?? 1000) + 1,
    subject: 'Receipts are printed without our logo',
    status: 'open',
    urgency: 2,
    openedAt: new Date().toISOString(),
    ticketOf: [{ link: { email } }],
    about: [{ link: { sku: 'TILL' } }],
    tagged: [{ link: { name: 'bug' } }, { upsert: { name: 'printing', color: '#c5def5' } }],
  },
});
console.log(describe(opened));

const { number, _version: ifVersion } = opened;
const { updateTicket: solved } = await run(UpdateTicketDocument, {
  number,
  ifVersion,
  input: { status: 'solved', solvedAt: new Date().toISOString(), tagged: [{ unlink: { name: 'bug' } }] },
});
console.log(describe(solved));

// The first of these breaks @range. The second was decided on a version that is no longer the latest.
await run(UpdateTicketDocument, { number, input: { urgency: 9 } }).catch(showRefusal);
await run(UpdateTicketDocument, { number, ifVersion, input: { status: 'pending' } }).catch(showRefusal);

const { customer } = await run(CustomerOverviewDocument, { email });
console.log(`${customer?.name} has ${customer?.unsolved} unsolved tickets and a credit of ${customer?.credit}.`);
