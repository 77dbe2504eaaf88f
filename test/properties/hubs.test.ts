import { test } from 'vitest';
import { aliased, call } from './support/operation-text.js';
import { seeds } from './support/random.js';
import { populate, randomValues } from './support/random-data.js';
import { trialOf } from './support/trial.js';

test.for(seeds(1))('one node keeps its edges in order as they grow and shrink by hundreds (seed %i)', async (seed) => {
  const trial = await trialOf(seed);
  const { random, schema, naive } = trial;
  await populate(trial, { nodes: 12, edges: 4, hub: false });
  const [field] = schema.fields;
  const { half, edge: type } = field;
  const nodes = naive.nodesOf(field.near);
  const hub = random.pick(nodes);
  const ends = () => ({ from: { _id: hub.id }, to: { _id: random.skewed(nodes).id } });
  const size = () => random.pick([1, 15, 17, 250, 520]);
  const link = (count) =>
    call(`link${half}Many`, {
      input: random.times(count, count, () => ({ ...ends(), input: randomValues(random, type) })),
    });
  const deleteRun = () => {
    const hops = naive.hops(hub, field);
    const start = random.chance(0.3) ? 0 : random.int(0, hops.length);
    return hops.slice(start, start + size()).map(({ edge }) => call(`delete${half}Edge`, { _id: edge.ids[half] }));
  };
  const someFields = () =>
    random.choose(
      [3, () => [link(size())]],
      [3, deleteRun],
      [2, () => [call(`unlink${half}`, ends())]],
      [0.3, () => [call(`unlink${half}`, { ...ends(), to: { _id: '1'.repeat(32) } })]],
    );

  for (let round = 0; round < 6; round++) {
    const fields = round === 0 ? [link(560)] : [...someFields(), ...someFields(), link(1)];
    const mutation = `mutation { ${aliased(fields)} }`;
    await trial.agree(mutation);
    await trial.agreeOnWholeGraph(mutation);
  }
  await trial.reopen();
  await trial.agreeOnWholeGraph('reopening');
});
