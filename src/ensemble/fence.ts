import { quantile } from "../stats/summary.ts";

/** The fence lies this many times as far above the 90th percentile as that lies above the median. */
const FENCE_STEPS = 2;
/** Where most rows tie, the fence would sink below the vote for one row in a hundred, 2.33. */
const LOWEST_FENCE = 2.5;

/** The score above which a row stands clear of the rest, from a sample's ascending scores. */
export function fitFence(ascending: Float64Array): number {
  if (ascending.length === 0) return LOWEST_FENCE;
  const [median, high] = [0.5, 0.9].map((share) => quantile(ascending, share));
  return Math.max(LOWEST_FENCE, high + FENCE_STEPS * Math.max(1, high - median));
}
