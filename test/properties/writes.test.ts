import { test } from 'vitest';
import { seeds } from './support/random.js';
import { readsOf } from './support/random-reads.js';
import { randomMutation } from './support/random-writes.js';
import { trialOf } from './support/trial.js';

test.for(seeds(6))(
  'random writes have the outcome and leave the graph that the naive graph has (seed %i)',
  async (seed) => {
    const trial = await trialOf(seed, { minimums: seed % 3 === 0 });
    const { random, naive } = trial;
    for (let count = 0; count < 45; count++) {
      const mutation = randomMutation(random, naive);
      await trial.agree(mutation);
      await trial.agreeOnWholeGraph(mutation);
    }

    await trial.reopen();
    await trial.agreeOnWholeGraph('reopening');

    // Only a filter or a sort shows whether the writes kept the indexes right.
    const reads = readsOf(random, naive);
    for (let count = 0; count < 15 && naive.nodes.length > 0; count++) await trial.agree(`{ ${reads.any()} }`);
  },
);
