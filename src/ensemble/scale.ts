import { UNLIMITED_REACH } from "../detector/defaults.ts";
import { normalQuantile } from "../stats/special.ts";
import { countBelow, quantile, sorted } from "../stats/summary.ts";

/**
 * Turns one member's scores into votes: z-scores, which are standard normal for ordinary rows. It
 * maps a few quantiles to the normal's, linearly between them, and then rises without limit, so it
 * never saturates.
 */
export interface Scale {
  /** At least two raw scores, strictly ascending, and the votes that they stand for. */
  readonly scores: Float64Array;
  readonly votes: Float64Array;
  /** The votes that a unit of raw score adds, beyond the last of `scores`. */
  readonly slope: number;
  /** After about this many further votes, they grow only as the logarithm of the score. */
  readonly reach: number;
}

/** A scale's last quantile. Higher ones would be set by the anomalies themselves. */
export const TOP_SHARE = 0.9;
const SHARES = [0.02, 0.1, 0.25, 0.5, 0.75, TOP_SHARE];
/** For scores that are mostly tied, the quantiles in which to look for any spread. */
const SPARE_SHARES = [0.97, 0.99, 0.999, 1];
/** Scores closer than this, for their size, differ only by rounding. */
const ROUNDING = 1e-5;
/** Where all scores tie, a rise by this share of their size is one vote. */
const TIED_STEP = 0.1;

/** Learns a member's scale from its scores on training rows. */
export function fitScale(raw: ArrayLike<number>, reach = UNLIMITED_REACH): Scale {
  const ascending = sorted(raw);
  const median = quantile(ascending, 0.5) || 0;
  const least = ROUNDING * (1 + Math.abs(median));
  const knots = [{ score: median, vote: 0 }];
  const extend = (share: number): void => {
    const score = quantile(ascending, share);
    const vote = normalQuantile(Math.min(share, 1 - 0.5 / ascending.length));
    if (share > 0.5 && score > knots[knots.length - 1].score + least) knots.push({ score, vote });
    if (share < 0.5 && score < knots[0].score - least) knots.unshift({ score, vote });
  };
  SHARES.filter((share) => share > 0.5).forEach(extend);
  for (const share of SPARE_SHARES) if (knots.length === 1) extend(share);
  if (knots.length === 1) {
    knots.push({ score: median + TIED_STEP * (1 + Math.abs(median)), vote: 1 });
  }
  SHARES.filter((share) => share < 0.5).reverse().forEach(extend);

  const top = knots[knots.length - 1];
  return {
    scores: Float64Array.from(knots, ({ score }) => score),
    votes: Float64Array.from(knots, ({ vote }) => vote),
    slope: top.vote / (top.score - median),
    reach,
  };
}

/** A raw score as a vote: 0 at the median, 1.28 at the 90th percentile, and so on. */
export function voteOf({ scores, votes, slope, reach }: Scale, raw: number): number {
  const last = scores.length - 1;
  if (raw >= scores[last]) {
    return votes[last] + reach * Math.log1p((raw - scores[last]) * slope / reach);
  }
  if (raw <= scores[0]) return votes[0] - Math.log1p((scores[0] - raw) * slope);
  const above = countBelow(scores, raw);
  const part = (raw - scores[above - 1]) / (scores[above] - scores[above - 1]);
  return votes[above - 1] + part * (votes[above] - votes[above - 1]);
}
