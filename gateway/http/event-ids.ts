import type { ExecutionResult } from 'graphql';
import { type Result, resultText, type Subscription } from '../../resolvers/index.js';

/** Gives each server-sent event its cursor as `id`, which an EventSource sends back when it reconnects. */
export function withEventIds(outcome: Subscription | Result): Subscription | Result {
  if (!(Symbol.asyncIterator in outcome)) return outcome;
  const identified: Subscription = {
    ...outcome,
    [Symbol.asyncIterator]: () => identified,
    async next() {
      const step = await outcome.next();
      if (step.done) return step;
      const { stringify } = step.value;
      const id = outcome.cursor();
      // Yoga writes no field but the event's name and its data, so the id goes behind the data.
      const withId = (result: ExecutionResult): string => `${resultText({ ...result, stringify })}\nid: ${id}`;
      return { value: Object.assign(step.value, { stringify: withId }) };
    },
  };
  return identified;
}
