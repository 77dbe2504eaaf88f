/** A source of choices that depends only on its seed (mulberry32). */
export function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const fraction = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const int = (min, max) => min + Math.floor(fraction() * (max - min + 1));
  const pick = (items) => items[int(0, items.length - 1)];
  return {
    int,
    pick,
    chance: (probability) => fraction() < probability,
    /** Favours the first items, so that their values come in long runs. */
    skewed: (items) => items[Math.floor(fraction() ** 3 * items.length)],
    times: (min, max, make) => Array.from({ length: int(min, max) }, (_, index) => make(index)),
    /** Distinct items in a random order. */
    some(items, min, max = min) {
      const left = [...items];
      return Array.from(
        { length: Math.min(int(min, max), left.length) },
        () => left.splice(int(0, left.length - 1), 1)[0],
      );
    },
    /** Runs one of several `[weight, make]`. A weight of `false` rules its choice out. */
    choose(...choices) {
      let point = fraction() * choices.reduce((sum, [weight]) => sum + Number(weight), 0);
      for (const [weight, make] of choices) {
        point -= Number(weight);
        if (point < 0) return make();
      }
      throw new Error('Every choice is ruled out.');
    },
  };
}

/** `PROPERTY_SCALE=20` runs twenty times as many seeds, and `PROPERTY_SEED=7` runs only that one. */
export function seeds(count) {
  const { PROPERTY_SEED, PROPERTY_SCALE = 1 } = process.env;
  if (PROPERTY_SEED) return [Number(PROPERTY_SEED)];
  return Array.from({ length: Math.ceil(count * Number(PROPERTY_SCALE)) }, (_, index) => index + 1);
}
