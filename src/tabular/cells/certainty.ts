/**
 * When a cell is surely wrong, and not merely surprising. Each test gives a cell's *margin*: how
 * many times over it passes the test, which is above 1 for a sure cell.
 *
 * @module
 */
import { tailLimit } from "../../stats/inliers.ts";
import { mean, quantile, sorted } from "../../stats/summary.ts";
import { expectedLevels, type LevelLeaves, levelVotes } from "./levels.ts";
import { meanAt, type NumberLeaves, tailWidening } from "./numbers.ts";

/** An open interval in which a number does not belong. */
export type Interval = readonly [from: number, to: number];

/** What makes a column's cells sure. */
export interface Certainty {
  /** Where its numbers do not belong, on the scale on which they are predicted. */
  readonly outlying: readonly Interval[];
  /**
   * For a number, the residual above which it contradicts its row; for a label, the odds against
   * it. Infinite where the rest of the row says too little about the column.
   */
  readonly limit: number;
}

/** An outlying value is explained by its row if this share of the trees expect one like it. */
const EXPLAINED_SHARE = 1 / 3;
/** A row predicts a number if its errors are at most this share of those of the column's median. */
const NUMBER_ERROR_RATIO = 0.7;
/** No residual below this is sure, however well the other rows are predicted. */
const LEAST_RESIDUAL = 5;
/** A sure residual is detached from the column's other held-out residuals. */
const RESIDUAL_BREAK = {
  from: 0.95,
  leastRatio: (): number => 1.5,
  steps: 3,
};
/** A tail has few rows to learn from, so this share of its widening is added to the spread. */
const TAIL_SPREAD = 0.5;
/** A row decides a label if the trees miss at most this share, and this part of a blind guess's misses. */
const LABEL_ERRORS = { share: 0.02, ratio: 0.15 };
/** A label is sure when the trees prefer one other by these odds. */
const LABEL_ODDS = 10;
/** Added to both sides of those odds, as if one more leaf in 20 held each label. */
const ODDS_PRIOR = 0.05;
/** A level with less than this share of the rows is too rare for the trees to know where it belongs. */
const KNOWN_LEVEL = 0.01;

/** The interval that holds `value`, if there is one. */
export function intervalOf(intervals: readonly Interval[], value: number): Interval | undefined {
  for (const interval of intervals) if (value > interval[0] && value < interval[1]) return interval;
  return undefined;
}

/**
 * A value's distance from the nearest prediction among the leaves that its row `reached`, in units
 * that count both the leaves' own spread and their disagreement.
 */
function residual({ centres, spreads }: NumberLeaves, value: number, reached: Uint32Array): number {
  const rounds = reached.length;
  const expected = meanAt(centres, reached, 0, rounds);
  let [nearest, disagreement] = [Infinity, 0];
  for (let i = 0; i < rounds; i++) {
    nearest = Math.min(nearest, Math.abs(value - centres[reached[i]]));
    disagreement += Math.abs(expected - centres[reached[i]]) / rounds;
  }
  const spread = meanAt(spreads, reached, 0, rounds) + TAIL_SPREAD * tailWidening(expected);
  return nearest / Math.sqrt(spread ** 2 + disagreement ** 2);
}

/**
 * Learns from held-out rows which values of a number are sure. The `gaps` between its modes count
 * only where the row does not predict it: elsewhere the residual is the better test.
 */
export function fitNumberCertainty(
  leaves: NumberLeaves,
  values: Float32Array,
  reached: Uint32Array,
  tails: readonly Interval[],
  gaps: readonly Interval[],
): Certainty {
  const rounds = reached.length / values.length;
  const rows = [...values.keys()].filter((row) =>
    !Number.isNaN(values[row]) && !intervalOf(tails, values[row])
  );
  const median = quantile(leaves.values, 0.5);
  const error = mean(
    rows.map((row) => Math.abs(values[row] - meanAt(leaves.centres, reached, row, rounds))),
  );
  const blindError = mean(rows.map((row) => Math.abs(values[row] - median)));
  if (!(error < NUMBER_ERROR_RATIO * blindError)) {
    return { outlying: [...tails, ...gaps], limit: Infinity };
  }
  // Offset by 1, since many residuals are 0 in a column that is predicted exactly.
  const residuals = sorted(
    rows.map((row) =>
      1 + residual(leaves, values[row], reached.subarray(row * rounds, (row + 1) * rounds))
    ),
  );
  const leastRatio = RESIDUAL_BREAK.leastRatio;
  const floor = (1 + LEAST_RESIDUAL) / leastRatio();
  return {
    outlying: tails,
    limit: tailLimit(residuals.map((r) => Math.max(r, floor)), RESIDUAL_BREAK) - 1,
  };
}

/** The margin of a number, given the leaves that its row `reached`. */
export function numberMargin(
  leaves: NumberLeaves,
  { outlying, limit }: Certainty,
  value: number,
  reached: Uint32Array,
): number {
  const interval = intervalOf(outlying, value);
  const context = limit < Infinity ? residual(leaves, value, reached) / limit : 0;
  if (interval === undefined) return context;
  const [from, to] = interval;
  const agreeing = reached.filter((leaf) =>
    leaves.centres[leaf] > from && leaves.centres[leaf] < to
  );
  if (agreeing.length >= EXPLAINED_SHARE * reached.length) return context;
  return Math.max(context, 1 + Math.min(value - from, to - value));
}

/** Learns from held-out rows whether the rest of a row decides a label. */
export function fitLabelCertainty(
  leaves: LevelLeaves,
  codes: Float32Array,
  reached: Uint32Array,
): Certainty {
  const expected = expectedLevels(leaves, reached, reached.length / codes.length);
  const errors = mean(
    codes.map((code, row) => +(code < leaves.chances.length - 1 && code !== expected[row])),
  );
  const blindErrors = 1 - Math.max(...leaves.chances);
  const decided = errors <= Math.min(LABEL_ERRORS.share, LABEL_ERRORS.ratio * blindErrors);
  return { outlying: [], limit: decided ? LABEL_ODDS : Infinity };
}

/** The margin of a label, given the `expected` one and the leaves that its row `reached`. */
export function labelMargin(
  leaves: LevelLeaves,
  { limit }: Certainty,
  code: number,
  expected: number,
  reached: Uint32Array,
): number {
  if (leaves.chances[code] < KNOWN_LEVEL || code === leaves.chances.length - 1) return 0;
  const [own, other] = [code, expected].map((level) =>
    levelVotes(leaves, Float32Array.of(level), reached)[0]
  );
  return (other + ODDS_PRIOR) / (own + ODDS_PRIOR) / limit;
}
