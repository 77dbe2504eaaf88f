import { isDeepStrictEqual } from 'node:util';

export type Measure = (seconds: number) => Promise<number>;

export interface Schedule {
  readonly rounds: number;
  readonly seconds: number;
  /** Seconds that each side runs unmeasured first. */
  readonly warmUp: number;
}

/** Each side's figure for each round. The order flips every round, so that drift favours nobody. */
export async function alternate(sides: readonly Measure[], schedule: Schedule): Promise<number[][]> {
  if (schedule.warmUp > 0) for (const measure of sides) await measure(schedule.warmUp);
  const entries = sides.map((measure) => ({ measure, figures: [] as number[] }));
  for (let round = 0; round < schedule.rounds; round++) {
    for (const { measure, figures } of round % 2 === 0 ? entries : entries.toReversed())
      figures.push(await measure(schedule.seconds));
  }
  return entries.map(({ figures }) => figures);
}

export async function milliseconds(work: () => unknown): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** The mean of what `pass` returns, over as many passes as fit the time, and one at least. */
export function meanOf(pass: () => Promise<number>): Measure {
  return async (seconds) => {
    const end = performance.now() + seconds * 1000;
    let [sum, passes] = [0, 0];
    do {
      sum += await pass();
      passes++;
    } while (performance.now() < end);
    return sum / passes;
  };
}

export function requireSame(work: string, answers: readonly unknown[]): void {
  const other = answers.findIndex((answer) => !isDeepStrictEqual(answer, answers[0]));
  if (other < 0) return;
  const [first = '', second = ''] = [answers[0], answers[other]].map((answer) => JSON.stringify(answer));
  let at = 0;
  while (at < first.length && first[at] === second[at]) at++;
  const near = (text: string): string => text.slice(Math.max(0, at - 80), at + 120);
  throw new Error(`${work}: the answers differ.\n  ${near(first)}\n  ${near(second)}`);
}
