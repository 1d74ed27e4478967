import { clamp, countBelow, quantile } from "../stats/summary.ts";

/** The search starts at P90 + this × max(1, P90 − median), where P90 is the 90th percentile. */
const START_STEPS = 2.5;
/**
 * The bounds of that start. `least` applies where most scores tie: it is above 2.33, the vote of a
 * value that one row in a hundred holds. `most` applies where anomalies are so many that they set
 * the 90th percentile.
 */
const START = { least: 2.5, most: 4.5 };
/** The gap between neighbouring scores at which the search stops. */
const CLEARANCE = 0.8;
/** Without such a gap, it stops at this score, or once it has passed this share of the rows. */
const TAIL = { score: 6, share: 0.02 };

/**
 * The score above which a row stands clear of the rest, from a sample's ascending scores. Rows that
 * are merely rare have scores that follow on from each other, so the fence moves up along such a
 * tail until it finds a gap.
 */
export function fitFence(ascending: Float64Array): number {
  const [median, high] = [0.5, 0.9].map((share) => quantile(ascending, share) || 0);
  const start = clamp(high + START_STEPS * Math.max(1, high - median), START.least, START.most);
  const below = countBelow(ascending, start);
  const most = Math.min(
    TAIL.score,
    ascending[below + Math.ceil(TAIL.share * ascending.length)] ?? Infinity,
  );
  let fence = start;
  for (const score of ascending.subarray(countBelow(ascending, start - CLEARANCE))) {
    if (score > fence) break;
    fence = Math.min(most, score + CLEARANCE);
  }
  return fence;
}
