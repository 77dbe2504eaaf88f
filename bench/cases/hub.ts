import type { Graph } from '../../gateway/index.js';
import { type Star, stars } from '../data/stars.js';
import { type Case, figure } from '../harness/report.js';
import { alternate, type Measure, meanOf, milliseconds, requireSame } from '../harness/rounds.js';
import { dataOf, open } from '../sides/edgeway.js';
import { writableStoreOf } from '../sides/stores.js';

const mutation = (field: string, rest: string): string =>
  `mutation($from: Int!, $to: Int!) { ${field}(from: {key: $from}, to: {key: $to}${rest} }`;
const LINK = mutation('linkHolds', ') { _id }');
const UNIQUE_LINK = mutation('linkHolds', ', unique: true) { _id }');
const UNLINK = mutation('unlinkHolds', ')');
const DEGREE = 'query($key: Int!) { item(key: $key) { holdsCount } }';

/** A prime, so that the edges touched lie all over the node's list. */
const STRIDE = 611_953;

/** Each cycle leaves the node with the edges that it had. */
const CYCLES = [
  { work: 'Link', steps: [UNLINK, LINK], timed: LINK },
  { work: 'Unlink', steps: [UNLINK, LINK], timed: UNLINK },
  { work: 'Unique link, new', steps: [UNLINK, UNIQUE_LINK], timed: UNIQUE_LINK },
  { work: 'Unique link, there already', steps: [UNIQUE_LINK], timed: UNIQUE_LINK },
];

function cycling(graph: Graph, { centre, degree }: Star): (cycle: (typeof CYCLES)[number]) => Measure {
  let to = 0;
  return ({ steps, timed }) =>
    meanOf(async () => {
      to = (to + STRIDE) % degree;
      let result = 0;
      for (const step of steps) {
        const elapsed = await milliseconds(() => dataOf(graph, step, { from: centre, to }));
        if (step === timed) result = elapsed;
      }
      return result;
    });
}

export const hub: Case = async (settings, report) => {
  const data = await stars(settings.scale);
  const graph = await open(await writableStoreOf(data));
  const [large, small] = [cycling(graph, data.large), cycling(graph, data.small)];
  const seconds = settings.seconds / 8;
  const schedule = { rounds: settings.rounds, seconds, warmUp: seconds };
  for (const cycle of CYCLES) {
    const [figures, ten] = await alternate([large(cycle), small(cycle)], schedule);
    for (const { centre, degree } of [data.large, data.small])
      requireSame(cycle.work, [await dataOf(graph, DEGREE, { key: centre }), { item: { holdsCount: degree } }]);
    report.add({
      work: `${cycle.work}, at ${figure(data.large.degree)} edges`,
      unit: 'ms',
      figures,
      against: { name: 'Ten edges', figures: ten },
      target: { atMost: 3 },
    });
  }
};
