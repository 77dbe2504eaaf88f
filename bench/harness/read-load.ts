import { ask, type Endpoint } from './requests.js';
import { alternate, type Measure, requireSame, type Schedule } from './rounds.js';
import { wrk } from './wrk.js';

export interface Reader {
  readonly endpoint: Endpoint;
  readonly query: string;
}

/** A table of edges puts an object around each neighbour, which the peer's queries call `to`. */
function unwrap(data: unknown): unknown {
  return JSON.parse(JSON.stringify(data), (_, value) => value?.to ?? value);
}

/** Asks once from each start, and gives the answers and a measure of requests a second that expects them again. */
export async function prepareRead(
  { endpoint, query }: Reader,
  starts: readonly (string | number)[],
): Promise<{ rows: unknown[]; measure: Measure }> {
  const requests = await Promise.all(
    starts.map(async (start) => {
      const operation = { query, variables: { start } };
      const { data, bytes } = await ask(endpoint, operation);
      const [root] = Object.values(data as object);
      if (root === null || root.length === 0) throw new Error(`${query} found nothing for ${start}.`);
      return { operation, bytes, data };
    }),
  );
  return {
    rows: requests.map(({ data }) => unwrap(data)),
    measure: async (seconds) => {
      const { perSecond } = await wrk({ endpoint, requests }, seconds);
      // What wrk left unanswered would run into the other side's round. This waits behind it.
      await ask(endpoint, { query, variables: { start: starts[0] } });
      return perSecond;
    },
  };
}

/** Each reader's requests a second for each round, once all have given the same rows. */
export async function compareReads(
  { work, starts }: { readonly work: string; readonly starts: readonly (string | number)[] },
  readers: readonly Reader[],
  schedule: Schedule,
): Promise<number[][]> {
  const prepared = await Promise.all(readers.map((reader) => prepareRead(reader, starts)));
  const answers = prepared.map(({ rows }) => rows);
  const measures = prepared.map(({ measure }) => measure);
  requireSame(work, answers);
  return alternate(measures, schedule);
}
