/**
 * When a cell is surely wrong, and not merely surprising. Each test gives a cell's *margin*: how
 * many times over it passes the test, which is above 1 for a sure cell.
 *
 * @module
 */
import { tailLimit } from "../../stats/inliers.ts";
import { mean, quantile, range, sorted } from "../../stats/summary.ts";
import { leavesOf, meanOverLeaves, type Reached } from "./forest.ts";
import { expectedLevels, type LevelLeaves, levelShare } from "./levels.ts";
import { type NumberLeaves, tailWidening } from "./numbers.ts";

/** An open interval of numbers, on the scale on which they are predicted. */
export type Interval = readonly [from: number, to: number];

/** Where a column has few numbers or none, whatever the rest of the row says. */
export interface SparseRegions {
  /** The limits of its inliers. */
  readonly limits: Interval;
  /** The gaps between its modes. */
  readonly gaps: readonly Interval[];
}

/** What makes a column's cells sure. */
export interface Certainty {
  /** Where its numbers do not belong. */
  readonly outlying: readonly Interval[];
  /**
   * For a number, the residual above which it contradicts its row; for a label, the odds against
   * it. Infinite where the rest of the row says too little about the column.
   */
  readonly limit: number;
}

/** Fewer trees than this agree by chance too often for a contradiction to be sure. */
const LEAST_TREES = 6;
/** An outlying value is explained by its row if this share of the trees expect one like it. */
const EXPLAINING_TREES = 1 / 3;
/**
 * A tail belongs to the table if the share of its values that are explained is at least `share`,
 * plus `chance` times the tail's share of all rows.
 */
const EXPLAINED_TAIL = { share: 0.2, chance: 2 };
/** Such a tail ends this far past its last explained value: e times as far out, beyond the knee. */
const TAIL_MARGIN = 1;
/**
 * A row predicts a number if its mean absolute error is below this share of that of the column's
 * median.
 */
const NUMBER_ERROR_RATIO = 0.7;
/** If more of a column than this is one value, its spreads say nothing of the other values. */
const MOST_TIED = 0.5;
/** A tail has few rows to learn from, so this share of its widening is added to the spread. */
const TAIL_SPREAD = 0.5;
/** No residual below this is sure, however well the other rows are predicted. */
const LEAST_RESIDUAL = 5;
/** A sure residual is this many times the largest of those that are not sure... */
const RESIDUAL_RATIO = 1.5;
/** ...and more where they have a long tail. At most a twentieth of a column can be sure. */
const RESIDUAL_BREAK = { from: 0.95, leastRatio: (): number => RESIDUAL_RATIO, steps: 3 };
/**
 * Errors of every size leave no such break. A residual is sure without one if it is `ratio` times
 * the residuals' quantile `share`, which is high where they have a heavy tail.
 */
const FAR_RESIDUAL = { share: 0.99, ratio: 3 };
/**
 * A row decides a label if the trees' error rate is at most `share`, and at most `ratio` times that
 * of always guessing the commonest level.
 */
const LABEL_ERRORS = { share: 0.02, ratio: 0.15 };
/** A label is sure when the trees prefer one other by these odds. */
const LABEL_ODDS = 10;
/** Additive smoothing of those odds, as if one more leaf in 20 held each label. */
const ODDS_PRIOR = 0.05;
/** The trees cannot know where a level belongs that has less than this share of the rows. */
const KNOWN_LEVEL = 0.01;

function holds(interval: Interval, value: number): boolean {
  return value > interval[0] && value < interval[1];
}

/** The interval that holds `value`, if there is one. */
export function intervalOf(intervals: readonly Interval[], value: number): Interval | undefined {
  for (const interval of intervals) if (holds(interval, value)) return interval;
  return undefined;
}

/** Whether the leaves that a row `reached` expect a value in `interval`. */
function explains(
  { centres }: NumberLeaves,
  interval: Interval,
  reached: readonly number[],
): boolean {
  const agreeing = reached.filter((leaf) => holds(interval, centres[leaf]));
  return agreeing.length >= EXPLAINING_TREES * reached.length;
}

/**
 * A standardised residual: a value's distance from the interquartile range of the predictions of
 * the leaves that its row `reached`. The unit joins the leaves' mean absolute error and half that
 * range, in quadrature. Quartiles are used since a few of those leaves may hold other rows with the
 * same fault.
 */
function residual(
  { centres, spreads }: NumberLeaves,
  value: number,
  reached: readonly number[],
): number {
  const predictions = new Float32Array(reached.length);
  for (let i = 0; i < reached.length; i++) predictions[i] = centres[reached[i]];
  predictions.sort();
  const quarter = (reached.length - 1) >> 2;
  const [low, high] = [predictions[quarter], predictions[reached.length - 1 - quarter]];
  const spread = mean(reached.map((leaf) => spreads[leaf])) +
    TAIL_SPREAD * tailWidening((low + high) / 2);
  return Math.max(0, low - value, value - high) / Math.sqrt(spread ** 2 + ((high - low) / 2) ** 2);
}

/**
 * Learns from held-out rows which values of a number are sure. A tail that other columns explain,
 * such as one product's prices, is no fault. The gaps between modes count only where the row does
 * not predict the number: elsewhere the residual is the better test.
 */
export function fitNumberCertainty(
  leaves: NumberLeaves,
  values: Float32Array,
  reached: Reached,
  { limits: [low, high], gaps }: SparseRegions,
): Certainty {
  const rounds = reached.leaves.length;
  const present = range(values.length).filter((row) => !Number.isNaN(values[row]));
  const explainedIn = (tail: Interval): number[] => {
    const inside = present.filter((row) => holds(tail, values[row]));
    const explained = inside.filter((row) => explains(leaves, tail, leavesOf(reached, row)));
    const needed = EXPLAINED_TAIL.share + EXPLAINED_TAIL.chance * inside.length / present.length;
    return explained.length >= needed * inside.length
      ? Array.from(explained, (row) => values[row])
      : [];
  };
  const tails: Interval[] = [
    [
      -Infinity,
      explainedIn([-Infinity, low]).reduce((end, v) => Math.min(end, v - TAIL_MARGIN), low),
    ],
    [
      explainedIn([high, Infinity]).reduce((end, v) => Math.max(end, v + TAIL_MARGIN), high),
      Infinity,
    ],
  ];

  const rows = Array.from(present.filter((row) => !intervalOf(tails, values[row])));
  const median = quantile(leaves.values, 0.5);
  const expected = meanOverLeaves(leaves.centres, reached);
  const error = mean(rows.map((row) => Math.abs(values[row] - expected[row])));
  const blindError = mean(rows.map((row) => Math.abs(values[row] - median)));
  if (!(error < NUMBER_ERROR_RATIO * blindError)) {
    return { outlying: [...tails, ...gaps], limit: Infinity };
  }
  const tied = rows.filter((row) => values[row] === median).length;
  if (rounds < LEAST_TREES || tied > MOST_TIED * rows.length) {
    return { outlying: tails, limit: Infinity };
  }
  // Offset by 1, since many residuals are 0 in a column that is predicted exactly.
  const floor = (1 + LEAST_RESIDUAL) / RESIDUAL_RATIO;
  const residuals = rows.map((row) =>
    Math.max(floor, 1 + residual(leaves, values[row], leavesOf(reached, row)))
  );
  const ascending = sorted(residuals);
  const most = FAR_RESIDUAL.ratio * quantile(ascending, FAR_RESIDUAL.share);
  return { outlying: tails, limit: Math.min(most, tailLimit(ascending, RESIDUAL_BREAK)) - 1 };
}

/** The margin of a number, given the leaves that its row `reached`. */
export function numberMargin(
  leaves: NumberLeaves,
  { outlying, limit }: Certainty,
  value: number,
  reached: readonly number[],
): number {
  const context = residual(leaves, value, reached) / limit;
  const interval = intervalOf(outlying, value);
  if (interval === undefined || explains(leaves, interval, reached)) return context;
  return Math.max(context, 1 + Math.min(value - interval[0], interval[1] - value));
}

/** Learns from held-out rows whether the rest of a row decides a label. */
export function fitLabelCertainty(
  leaves: LevelLeaves,
  codes: Float32Array,
  reached: Reached,
): Certainty {
  const rounds = reached.leaves.length;
  const unseen = leaves.chances.length - 1;
  const expected = expectedLevels(leaves, reached);
  const errors = mean(codes.map((code, row) => +(code !== unseen && code !== expected[row])));
  const blindErrors = 1 - Math.max(...leaves.chances);
  const decided = errors <= Math.min(LABEL_ERRORS.share, LABEL_ERRORS.ratio * blindErrors);
  return { outlying: [], limit: decided && rounds >= LEAST_TREES ? LABEL_ODDS : Infinity };
}

/** The margin of a label, given the `expected` one and the leaves that its row `reached`. */
export function labelMargin(
  leaves: LevelLeaves,
  { limit }: Certainty,
  code: number,
  expected: number,
  reached: readonly number[],
): number {
  if (leaves.chances[code] < KNOWN_LEVEL || code === leaves.chances.length - 1) return 0;
  const [own, other] = [code, expected].map((level) => levelShare(leaves, level, reached));
  return (other + ODDS_PRIOR) / (own + ODDS_PRIOR) / limit;
}
