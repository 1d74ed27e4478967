/**
 * Which unlabelled rows to take for anomalies. The paper takes all that score above 95% of the
 * training rows. Where anomalies are few those are mostly normal, and learning them does harm, so
 * here a suspect must also be shown to be more than chance.
 *
 * @module
 */
import { discoveryLevel } from "../../stats/fdr.ts";
import { descendingOrder } from "../../stats/summary.ts";

/** The share of calibration rows that score as high as a candidate. */
const CANDIDATE_TAIL = 0.1;
/** The false discovery rate of the suspects. */
const FALSE_SHARE = 0.1;
/** The tail shares of the calibration scores that serve as thresholds. The last is the paper's. */
const TAILS = [0.005, 0.01, 0.02, 0.05];
/** An excess counts if it is this many standard deviations above chance. */
const DEVIATIONS = 4;

/** The `count` of `scores` above the top `tail` of the `calibration`, and the `share` that chance gives. */
function countAbove(
  calibration: Float64Array,
  scores: Float64Array,
  tail: number,
): { count: number; share: number } {
  const rank = Math.max(1, Math.floor(tail * (calibration.length + 1)));
  const threshold = calibration[calibration.length - rank];
  const count = scores.filter((score) => score > threshold).length;
  return { count, share: rank / (calibration.length + 1) };
}

/** How many of `scores` are high enough to be tested by {@link newGroups}. */
export function candidateCount(calibration: Float64Array, scores: Float64Array): number {
  return countAbove(calibration, scores, CANDIDATE_TAIL).count;
}

/** The excess of high `scores` over their beta-binomial mean, or 0 if it is not significant. */
export function excessCount(calibration: Float64Array, scores: Float64Array): number {
  const [size, rows] = [calibration.length, scores.length];
  const excesses = TAILS.map((tail) => {
    const { count, share } = countAbove(calibration, scores, tail);
    // The threshold is itself drawn from few rows, which makes the count beta-binomial.
    const variance = rows * share * (1 - share) * (size + 1 + rows) / (size + 2);
    const excess = count - rows * share;
    return excess >= count / 2 && excess > DEVIATIONS * Math.sqrt(variance) ? excess : 0;
  });
  return Math.round(Math.max(...excesses));
}

/** The `count` rows with the highest `scores`, among those that are `open`. */
export function highest(
  scores: Float64Array,
  open: (row: number) => boolean,
  count: number,
): Uint32Array {
  return descendingOrder(scores).filter(open).subarray(0, count);
}

/**
 * A nearest-neighbour two-sample test of each candidate. `runs` counts the seen rows that are
 * closer to it than its nearest training row. If both kinds of row came from one distribution, each
 * neighbour would be a seen one with chance s = seen / (seen + training), so a run of r has the
 * p-value sʳ. Gives the candidates that Benjamini-Hochberg selects, counting every seen row as a
 * test.
 */
export function newGroups(
  candidates: Uint32Array,
  runs: ArrayLike<number>,
  rows: { readonly seen: number; readonly training: number },
): Uint32Array {
  const ps = Float64Array.from(runs, (run) => (rows.seen / (rows.seen + rows.training)) ** run);
  const level = discoveryLevel(ps, FALSE_SHARE * ps.length / rows.seen);
  return candidates.filter((_, at) => ps[at] <= level);
}
