/** The generator of stats/random.ts, which draws the same numbers here from the same state. */

/** The address of its four words. */
let state: usize = 0;

export function drawFrom(address: usize): void {
  state = address;
}

function bits(): u32 {
  const a = load<u32>(state), b = load<u32>(state, 4), c = load<u32>(state, 8);
  const count = load<u32>(state, 12);
  const result = a + b + count;
  store<u32>(state, b ^ (b >> 9));
  store<u32>(state, c + (c << 3), 4);
  store<u32>(state, rotl(c, 21) + result, 8);
  store<u32>(state, count + 1, 12);
  return result;
}

/** Uniform between `low` and `high`, both excluded. */
export function uniform(low: f64, high: f64): f64 {
  return low + (high - low) * (bits() as f64 + 0.5) / 4294967296.0;
}

/** Uniform over the integers from 0 to `count - 1`. */
export function integer(count: usize): usize {
  return (uniform(0, 1) * (count as f64)) as usize;
}
