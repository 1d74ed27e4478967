import { normalQuantile } from "./special.ts";
import { countBelow, quantile } from "./summary.ts";

/** What counts as a break in a tail. */
export interface BreakRule {
  /** The search starts at this quantile. */
  readonly from: number;
  /** The least ratio of the next value to the last inlier, given how many values lie beyond. */
  leastRatio(beyond: number): number;
  /** The least step in the logarithm, in units of the tail's own mean step (Hill's estimate). */
  readonly steps: number;
}

/** The tail's mean step is estimated from up to this many values. */
const WINDOW = 40;

/**
 * Where the tail of positive, ascending values breaks off. It walks outwards, and stops at the
 * first log-spacing that is too large for a Pareto tail with the Hill estimate of the values so
 * far. Past the last value, it gives where a further one would make such a spacing.
 */
export function tailLimit(ascending: Float64Array, { from, leastRatio, steps }: BreakRule): number {
  for (let last = Math.floor(from * ascending.length);; last++) {
    const beyond = ascending.length - 1 - last;
    const next = beyond > 0 ? ascending[last + 1] : Infinity;
    const least = ascending[last] * leastRatio(beyond);
    if (beyond > 0 && next <= least) continue;
    const window = Math.min(WINDOW, (last + 1) >> 1);
    let excess = 0;
    for (let i = 0; i < window; i++) {
      excess += Math.log(ascending[last - i] / ascending[last - window]);
    }
    const limit = Math.max(least, ascending[last] * Math.exp(steps * excess / (window || 1)));
    if (beyond <= 0 || next > limit) return limit;
  }
}

/** A side of the median with fewer values than this says too little about its tail. */
const LEAST_VALUES = 8;
/** A Pareto sample's last log-spacing exceeds this many times the Hill estimate once in 400. */
const OUTLIER_STEPS = 6;
/**
 * However short the tail, an outlier is `ratio` times as far out as the last inlier. A larger group
 * is likelier a second mode, so its share of all values adds `perShare` times itself to that.
 */
const OUTLIER = { ratio: 1.7, perShare: 15 };
/**
 * Distances are offset by this many times their median. Their logarithm is then near linear over
 * the reach of a short tail, and logarithmic only along a long one.
 */
const OFFSET = 4;

/** The distance from the median at which outliers start, given one side's ascending distances. */
function outlierDistance(distances: Float64Array, total: number, steps: number): number {
  if (distances.length < LEAST_VALUES) return Infinity;
  const offset = OFFSET * distances[distances.length >> 1];
  const limit = tailLimit(distances.map((distance) => 1 + distance / offset), {
    from: 0.5,
    leastRatio: (beyond) => OUTLIER.ratio + OUTLIER.perShare * Math.max(0, beyond - 1) / total,
    steps,
  });
  return (limit - 1) * offset;
}

/**
 * The limits beyond which a value is detached from the rest. A long tail, such as a log-normal one,
 * lies within them, and up to a quarter of the values on each side can lie outside without moving
 * them. A limit is infinite where there are too few values to tell. Fewer `steps` make both
 * tighter.
 */
export function outlierLimits(
  ascending: Float64Array,
  steps = OUTLIER_STEPS,
): [low: number, high: number] {
  const median = quantile(ascending, 0.5) || 0;
  const below = ascending.slice(0, countBelow(ascending, median)).reverse();
  const above = ascending.filter((value) => value > median);
  const [down, up] = [below, above].map((side) =>
    outlierDistance(side.map((value) => Math.abs(value - median)), ascending.length, steps)
  );
  return [median - down, median + up];
}

/**
 * Normality is tested on at least so many `values`. The quantile estimates of σ on the two sides
 * differ by at most `skew` times, and those from the tails exceed that from the body by at most
 * `tail` times.
 */
const BELL = { values: 100, skew: 1.4, tail: 1.15 };
/** The tail probabilities at which each side's σ is estimated: in its body, then in its tail. */
const BELL_SHARES = [0.15, 0.05, 0.02];
/**
 * The limits are the Bonferroni bound that one normal sample in `samples` passes, and lie at least
 * `gap` standard deviations past any inlier. That bound is 4.6 σ for 100 values, 5.6 for 20,000.
 */
const BELL_LIMITS = { samples: 2000, gap: 1.25 };

/**
 * The limits of normally distributed values, which are far tighter than {@link outlierLimits}. They
 * are infinite for any other shape, and on a side where the values run on without a gap.
 */
export function bellLimits(ascending: Float64Array): [low: number, high: number] {
  const median = quantile(ascending, 0.5);
  const deviationAt = (share: number): number =>
    (quantile(ascending, share) - median) / normalQuantile(share);
  const below = BELL_SHARES.map(deviationAt);
  const above = BELL_SHARES.map((share) => deviationAt(1 - share));
  const isBell = ascending.length >= BELL.values &&
    Math.max(below[0], above[0]) < BELL.skew * Math.min(below[0], above[0]) &&
    below.every((own, at) => own + above[at] < BELL.tail * (below[0] + above[0]));
  if (!isBell) return [-Infinity, Infinity];

  const reach = -normalQuantile(0.5 / BELL_LIMITS.samples / ascending.length);
  const limitOf = (side: 1 | -1, deviations: number[]): number => {
    const unit = side * Math.max(...deviations);
    const distances = ascending.map((value) => (value - median) / unit);
    const last = distances.reduce((most, own) => own <= reach && own > most ? own : most, 0);
    const limit = Math.max(reach, last + BELL_LIMITS.gap);
    return median + unit * (distances.some((own) => own > last && own <= limit) ? Infinity : limit);
  };
  return [limitOf(-1, below), limitOf(1, above)];
}

/** The ascending values that are within `limits`, as a view. */
export function inliers(
  ascending: Float64Array,
  [low, high] = outlierLimits(ascending),
): Float64Array {
  let end = ascending.length;
  while (end > 0 && ascending[end - 1] > high) end--;
  return ascending.subarray(countBelow(ascending, low), end);
}
