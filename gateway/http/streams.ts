import type { Result, Subscription } from '../../resolvers/index.js';

/** The subscriptions of one site, which a server that stops must end, since they never end by themselves. */
export class Streams {
  private readonly open = new Set<Subscription>();
  private readonly enders: (() => void)[] = [];

  track(outcome: Subscription | Result): Subscription | Result {
    if (!(Symbol.asyncIterator in outcome)) return outcome;
    const { open } = this;
    const forgetting = (step: IteratorResult<Result>): IteratorResult<Result> => {
      if (step.done) open.delete(outcome);
      return step;
    };
    open.add(outcome);
    const tracked: Subscription = {
      ...outcome,
      [Symbol.asyncIterator]: () => tracked,
      next: () => outcome.next().then(forgetting),
      return: () => outcome.return().then(forgetting),
    };
    return tracked;
  }

  onEnd(ender: () => void): void {
    this.enders.push(ender);
  }

  /** Sockets are closed first, so that their clients reconnect instead of taking the subscription for complete. */
  end(): void {
    for (const ender of this.enders) ender();
    for (const subscription of this.open) subscription.interrupt('The server is stopping');
  }
}
