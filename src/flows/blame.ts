/** The largest score, a little below the largest single-precision number. */
const MAX_SCORE = 1e38;

/**
 * The blame for the nats by which a cell is less likely than usual. One wild cell also throws off
 * every cell that is conditioned on it, often by more. So these nats count only by their logarithm,
 * beside a simpler measure that stays sensible far from the training rows.
 */
export function damped(nats: number): number {
  return 2 * Math.log1p(Math.max(0, bounded(nats)));
}

/** A value that overflowed, to infinity or through it to NaN, belongs to a very odd row. */
export function bounded(value: number): number {
  return Math.abs(value) < MAX_SCORE ? value : MAX_SCORE;
}
