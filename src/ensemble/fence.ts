import { clamp, countBelow, quantile } from "../stats/summary.ts";

/** The search starts this many times as far above the 90th percentile as that is above the median. */
const START_STEPS = 2.5;
/**
 * It starts no lower than `least`, though most rows tie: the vote for one row in a hundred is 2.33.
 * It starts no higher than `most`, though so many rows are anomalies that they set that percentile.
 */
const START = { least: 2.5, most: 4.5 };
/** Rows stand clear of the rest if no score lies within this distance below theirs. */
const CLEARANCE = 0.8;
/** A tail of ordinary rows ends by this score, and has at most this share of the rows past the start. */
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
