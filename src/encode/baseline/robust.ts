/**
 * Robust estimates of location and scale. A fit takes thousands of them, so their medians and
 * quantiles come from a sample of a long list.
 *
 * @module
 */
import { quantile } from "../../stats/summary.ts";

/** Turns a median absolute deviation into the standard deviation of a normal distribution. */
const MAD_TO_SIGMA = 1.4826;
/** A value further than this many standard deviations from the median is left out. */
const REJECT = 5;
/** The most values from which a median, and a 95th percentile, are taken. */
const SAMPLE = { median: 63, tail: 1000 };
/** The median and the 95th percentile of the size of a Student's t with four degrees of freedom. */
const T4 = { median: 0.741, tail: 2.776 };
/**
 * Multiples of the golden ratio are a low-discrepancy sequence, which aliases no weekly or daily
 * cycle.
 */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

const scratch = new Float64Array(SAMPLE.tail);

/** Puts up to `most` distances from `centre`, or else the values, into `scratch`; counts them. */
function sortSample(
  values: Float64Array,
  from: number,
  to: number,
  most: number,
  centre?: number,
): number {
  const count = Math.min(to - from, most);
  for (let i = 0; i < count; i++) {
    const value = values[from + (count < most ? i : Math.floor(i * GOLDEN % 1 * (to - from)))];
    const item = centre === undefined ? value : Math.abs(value - centre);
    // Insertion beats a call to `sort` on the short lists that most are.
    let at = i;
    for (; most === SAMPLE.median && at > 0 && scratch[at - 1] > item; at--) {
      scratch[at] = scratch[at - 1];
    }
    scratch[at] = item;
  }
  if (most !== SAMPLE.median) scratch.subarray(0, count).sort();
  return count;
}

function medianOf(values: Float64Array, from: number, to: number, centre?: number): number {
  const count = sortSample(values, from, to, SAMPLE.median, centre);
  return (scratch[(count - 1) >> 1] + scratch[count >> 1]) / 2;
}

/** The mean of some values without their outliers, and the mean time of those that were kept. */
export interface Centre {
  readonly level: number;
  readonly time: number;
}

/**
 * The mean of `values` from `from` up to `to`, after Hampel's filter. Their standard deviation is
 * taken from the median absolute deviation, and is at least `noise`.
 */
export function centreOf(
  values: Float64Array,
  from: number,
  to: number,
  noise: number,
  times?: Float64Array,
): Centre {
  const median = medianOf(values, from, to);
  const limit = REJECT * Math.max(noise, MAD_TO_SIGMA * medianOf(values, from, to, median));
  let [count, level, time] = [0, 0, 0];
  for (let i = from; i < to; i++) {
    if (Math.abs(values[i] - median) > limit) continue;
    count++;
    level += values[i] - median;
    if (times) time += times[i] - times[from];
  }
  return { level: median + level / count, time: times ? times[from] + time / count : 0 };
}

/**
 * The scale of a Student's t for some residuals: the larger of those that match the median and the
 * 95th percentile of their absolute values.
 */
export function noiseOf(residuals: Float64Array): number {
  const sizes = scratch.subarray(0, sortSample(residuals, 0, residuals.length, SAMPLE.tail, 0));
  return Math.max(quantile(sizes, 0.5) / T4.median, quantile(sizes, 0.95) / T4.tail);
}

/** The mean negative log-likelihood of residuals under that t, up to a constant. */
export function lossOf(residuals: Float64Array, noise: number): number {
  let [total, product] = [0, 1];
  for (let i = 0; i < residuals.length; i++) {
    const z = residuals[i] / noise;
    // A logarithm takes far longer than a product, so one serves for many rows.
    const factor = 1 + z * z / 4;
    if (product * factor < Infinity) product *= factor;
    else [total, product] = [total + Math.log(product), factor];
  }
  return Math.log(noise) + 2.5 * (total + Math.log(product)) / residuals.length;
}

/** The weight of the pooled variance in a group's own, in pseudo-observations. */
const PRIOR_ROWS = 8;
/** The least ratio of a group's standard deviation to the pooled one. */
const NARROWEST = 0.25;

/**
 * The standard deviation of one group's residuals, which are in units of the pooled one. It is
 * shrunk towards 1, the more so for a small group.
 */
export function relativeSpread(residuals: Float64Array, from: number, to: number): number {
  if (to === from) return 1;
  const limit = REJECT * Math.max(1, MAD_TO_SIGMA * medianOf(residuals, from, to, 0));
  let [count, squares] = [PRIOR_ROWS, PRIOR_ROWS];
  for (let i = from; i < to; i++) {
    if (Math.abs(residuals[i]) > limit) continue;
    count++;
    squares += residuals[i] ** 2;
  }
  return Math.max(NARROWEST, Math.sqrt(squares / count));
}
