import { countBelow, quantile } from "./summary.ts";

/** A side of the median with fewer values than this says too little about its tail. */
const LEAST_VALUES = 8;
/** The tail's rate of decay is estimated from up to this many values. */
const WINDOW = 40;
/** The step from a sample's largest value to the next is this many times the decay once in 1,000. */
const DECAYS = 7;
/**
 * However short the tail, an outlier is `ratio` times as far out as the last inlier. A larger group
 * is likelier a second mode, so its share of all values adds `perShare` times itself to that.
 */
const LEAST_STEP = { ratio: 2.5, perShare: 25 };

/**
 * The distance from the median at which outliers start, given one side's ascending distances.
 * It walks outwards from their middle, and stops at the first step that the tail so far, taken as a
 * Pareto tail with Hill's estimate of its index, is very unlikely to make.
 */
function outlierDistance(distances: Float64Array, total: number): number {
  const count = distances.length;
  if (count < LEAST_VALUES) return Infinity;
  const middle = count >> 1;
  const unit = distances[middle];
  const logs = distances.map((distance) => Math.log1p(distance / unit));
  for (let last = middle;; last++) {
    const beyond = count - 1 - last;
    let step = Math.log(LEAST_STEP.ratio + LEAST_STEP.perShare * Math.max(0, beyond - 1) / total);
    if (beyond > 0 && logs[last + 1] - logs[last] <= step) continue;
    const window = Math.min(WINDOW, (last + 1) >> 1);
    let excess = 0;
    for (let i = 0; i < window; i++) excess += logs[last - i] - logs[last - window];
    step = Math.max(step, DECAYS * excess / window);
    if (beyond === 0 || logs[last + 1] - logs[last] > step) {
      return unit * Math.expm1(logs[last] + step);
    }
  }
}

/**
 * The limits beyond which a value is detached from the rest. A long tail, such as a log-normal one,
 * lies within them, and up to a quarter of the values on each side can lie outside without moving
 * them. A limit is infinite where there are too few values to tell.
 */
export function outlierLimits(ascending: Float64Array): [low: number, high: number] {
  const median = quantile(ascending, 0.5) || 0;
  const below = ascending.slice(0, countBelow(ascending, median)).reverse();
  const above = ascending.filter((value) => value > median);
  const [down, up] = [below, above].map((side) =>
    outlierDistance(side.map((value) => Math.abs(value - median)), ascending.length)
  );
  return [median - down, median + up];
}

/** The ascending values that are within their {@link outlierLimits}, as a view. */
export function inliers(ascending: Float64Array): Float64Array {
  const [low, high] = outlierLimits(ascending);
  let end = ascending.length;
  while (end > 0 && ascending[end - 1] > high) end--;
  return ascending.subarray(countBelow(ascending, low), end);
}
