/**
 * Tells a boundary at zero, which values do not cross, from a tail that happens to thin out there.
 * It serves both `amount >= 0` and the difference of two columns in `low <= high`.
 *
 * @module
 */
import { countBelow, quantile } from "../stats/summary.ts";

/** The two quantiles through which the lower tail is extended, as an exponential. */
const TAIL = { inner: 0.1, outer: 0.01 };
/** A value is off the tail if fewer rows than this are expected to be as low. */
const RARE_ROWS = 0.02;
/** Values stop at zero if the tail would have put this many times as many rows below it. */
const SHORTFALL = 4;
/** Errors are at least this many times rarer than right values that are as near to zero. */
const ABRUPT = 30;

/** What the lower tail of some values says of the negative ones. */
export interface Boundary {
  /** Whether values crowd up to zero and then stop. */
  readonly sharp: boolean;
  /** Values below this are no part of the tail. It is 0 at a sharp boundary, and never above. */
  readonly limit: number;
}

/** Looks for a boundary at zero among `ascending` values, most of which are not negative. */
export function boundaryOf(ascending: Float64Array): Boundary {
  const negatives = countBelow(ascending, 0);
  const rest = ascending.subarray(negatives);
  const [outer, inner] = [quantile(rest, TAIL.outer), quantile(rest, TAIL.inner)];
  // In a tail, values just below zero are nearly as common as those just above it.
  const reach = negatives > 0 ? -ascending[negatives >> 1] : 0;
  const mirrored = countBelow(ascending, reach * (1 + 1e-9)) -
    countBelow(ascending, Number.MIN_VALUE);
  const abrupt = negatives === 0 || mirrored >= ABRUPT * Math.ceil(negatives / 2);
  const crowded: Boundary = { sharp: abrupt, limit: abrupt ? 0 : -Infinity };
  if (inner === 0) return crowded;
  const scale = (inner - outer) / Math.log(TAIL.inner / TAIL.outer);
  if (scale === 0) return { sharp: false, limit: 0 };
  const atOuter = TAIL.outer * rest.length;
  const rowsBelow = (value: number): number => atOuter * Math.exp((value - outer) / scale);
  if (rowsBelow(0) >= SHORTFALL * (negatives + 1)) return crowded;
  const limit = outer + scale * Math.log(RARE_ROWS / atOuter);
  // A tail that is heavier than an exponential has negative values both near and far.
  const near = negatives - countBelow(ascending, limit);
  return {
    sharp: false,
    limit: near > Math.max(1, negatives / 4) ? -Infinity : Math.min(0, limit),
  };
}
