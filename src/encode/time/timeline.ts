import { clamp, countBelow, quantile } from "../../stats/summary.ts";
import { type Warp, warp } from "../../stats/warp.ts";
import { YEAR } from "../../text/time.ts";

/**
 * Tomorrow's rows are later than every training row, and that alone must not make them odd. So
 * instants after `from` and up to `to` all count as the instant `as`.
 */
interface LaterInstants {
  readonly from: number;
  readonly to: number;
  readonly as: number;
}

/** How a model reads the instants of a column. */
export interface Timeline {
  readonly later: LaterInstants;
  /** Spreads the table's period evenly, so that its first and last dates are no thin tails. */
  readonly ranks?: Warp;
}

/** How long after training a date stays ordinary, at least. */
const GRACE = 5 * YEAR;
/**
 * A table's period ends at a gap as long as this share of the range from its 5th to its 95th
 * percentile.
 */
const BREAK = 0.5;
/** The share of the rows at each end that may lie beyond such a gap. */
const ENDS = 0.05;
const KNOTS = 16;

/** The ascending instants without those that a long gap cuts off, such as 1925 for 2025. */
export function periodOf(ascending: Float64Array): Float64Array {
  let first = Math.ceil(ENDS * (ascending.length - 1));
  let last = ascending.length - 1 - first;
  if (last <= first) return ascending;
  const gap = BREAK * (ascending[last] - ascending[first]);
  while (first > 0 && ascending[first] - ascending[first - 1] <= gap) first--;
  while (last + 1 < ascending.length && ascending[last + 1] - ascending[last] <= gap) last++;
  return ascending.subarray(first, last + 1);
}

function ranksOf(period: Float64Array): Warp | undefined {
  const [first, last] = [period[0], period[period.length - 1]];
  const picks = Array.from(
    { length: KNOTS + 1 },
    (_, knot) => period[Math.round(knot / KNOTS * (period.length - 1))],
  );
  const from = Float64Array.from(new Set(picks));
  const to = from.map((time) => first + (last - first) * countBelow(period, time) / period.length);
  return last > first ? { from, to, slope: 1 } : undefined;
}

/** Learns the timeline of at least one ascending instant. */
export function fitTimeline(ascending: Float64Array): Timeline {
  const period = periodOf(ascending);
  const last = period[period.length - 1];
  const to = last + Math.max(last - period[0], GRACE);
  // A training date that lies apart stays odd, unless it is so far off that it needs no help.
  const from = ascending[clamp(countBelow(ascending, to) - 1, 0, ascending.length - 1)];
  const ranks = ranksOf(period);
  return { later: { from, to, as: quantile(period, 0.9) }, ...ranks && { ranks } };
}

/** An instant as the model reads it. */
export function placeOn({ later: { from, to, as }, ranks }: Timeline, time: number): number {
  const instant = time > from && time <= to ? as : time;
  return ranks ? warp(ranks, instant) : instant;
}
