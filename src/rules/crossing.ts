import { countBelow, quantile } from "../stats/summary.ts";

/**
 * What tells a boundary at zero from a tail that happens to reach past it. It serves both
 * `amount >= 0` and the difference of two columns in `low <= high`.
 */
export interface Crossing {
  /** The median of the values above zero. */
  readonly median: number;
  /** Values within the negative ones' median distance above zero, for each negative one. A tail has few. */
  readonly mirrored: number;
  /** The negative values' median distance from zero, in `median`s. */
  readonly reach: number;
  /** The lowest twentieth of the other values, in `median`s. */
  readonly nearness: number;
  /** The share of values that are exactly zero. */
  readonly zeros: number;
}

/** Measures how `ascending` values, most of which are not negative, cross zero. */
export function crossingOf(ascending: Float64Array): Crossing {
  const [negatives, upToZero] = [0, Number.MIN_VALUE].map((limit) => countBelow(ascending, limit));
  const median = quantile(ascending.subarray(upToZero), 0.5);
  const reach = negatives > 0 ? -ascending[negatives >> 1] : NaN;
  return {
    median,
    mirrored: negatives > 0
      ? (countBelow(ascending, reach * (1 + 1e-9)) - upToZero) / negatives
      : NaN,
    reach: reach / median,
    nearness: quantile(ascending.subarray(negatives), 0.05) / median,
    zeros: (upToZero - negatives) / ascending.length,
  };
}
