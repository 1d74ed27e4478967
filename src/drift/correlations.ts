import { type Matrix, zeros } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { fitScaling, rescale } from "../stats/scaling.ts";
import { countBelow, sorted } from "../stats/summary.ts";
import { logTwoSided } from "../stats/two_sample.ts";
import type { CategoryColumn, NumberColumn } from "../schema/frame.ts";
import { truncate } from "../text/terminal.ts";
import { blameChanges } from "./blame.ts";
import { type ColumnPair, countLevels } from "./column.ts";
import { pairTest } from "./influence.ts";
import type { Finding } from "./report.ts";

/** One quantity to correlate: the rows from the reference, then as many from the new table. */
interface Feature {
  readonly column: number;
  readonly level?: string;
  readonly values: ArrayLike<number>;
}

const LEVELS = 4;
/** Features past this many are left out, and the rows shrink so that rows × features² is bounded. */
export const MAX_FEATURES = 2000;
const MAX_WORK = 2e9;

/**
 * Tests whether each two columns still move together as they did. A number enters by its ranks and
 * a category by its commonest levels. Gives each column's most changed correlation, with its p-value
 * corrected for the number of pairs, and the count of features before {@link MAX_FEATURES} cut it.
 */
export async function compareCorrelations(
  pairs: readonly ColumnPair[],
  rows: { readonly before: number; readonly after: number },
  alpha: number,
  random: Random,
): Promise<{ relations: Map<string, Finding>; featureCount: number }> {
  // With equally many rows on each side, a few extreme rows cannot lengthen the statistic's tails.
  const half = Math.min(
    rows.before,
    rows.after,
    Math.ceil(MAX_WORK / 2 / Math.min(MAX_FEATURES, pairs.length) ** 2),
  );
  const fromBefore = [...random.sample(rows.before, half)];
  const fromAfter = [...random.sample(rows.after, half)];
  const all = pairs.flatMap((pair, column) => featuresOf(pair, column, fromBefore, fromAfter));
  const features = all.slice(0, MAX_FEATURES);
  const relations = new Map<string, Finding>();
  if (features.length < 2) return { relations, featureCount: all.length };

  const test = await pairTest(standardise(features), half);
  const { best, tests } = blameChanges(features.map(({ column }) => column), test, alpha);
  best.forEach(({ z, own, other }, column) => {
    const [before, after] = test.correlations(own, other);
    const [ownLevel, otherLevel] = [features[own].level, features[other].level]
      .map((level) => level === undefined ? "" : `"${truncate(level, 24)}"`);
    const partner = pairs[features[other].column].before.name + (otherLevel && ` ${otherLevel}`);
    relations.set(pairs[column].before.name, {
      change: "correlation",
      logP: logTwoSided(z) + Math.log(tests),
      size: Math.abs(after - before),
      summary: `correlation ${ownLevel && `of ${ownLevel} `}with ${partner} ` +
        `${before.toFixed(2)} → ${after.toFixed(2)}`,
      histogram: [],
    });
  });
  return { relations, featureCount: all.length };
}

function featuresOf(
  pair: ColumnPair,
  column: number,
  fromBefore: readonly number[],
  fromAfter: readonly number[],
): Feature[] {
  if (pair.before.role !== "category") {
    const [before, after] = [pair.before.values, (pair.after as NumberColumn).values];
    const values = [...fromBefore.map((row) => before[row]), ...fromAfter.map((row) => after[row])];
    return [{ column, values: centredRanks(values) }];
  }
  const [before, after] = [pair.before, pair.after as CategoryColumn];
  const labels = [
    ...fromBefore.map((row) => before.levels[before.codes[row]]),
    ...fromAfter.map((row) => after.levels[after.codes[row]]),
  ];
  const counts = countLevels(before, after);
  return counts.slice(0, counts.length === 2 ? 1 : LEVELS).map(({ label: level }) => (
    { column, level, values: Float32Array.from(labels, (label) => Number(label === level)) }
  ));
}

/** Centred ranks: the count of values below each, less the count above. A missing one gets 0. */
function centredRanks(values: readonly number[]): Float32Array {
  const [up, down] = [sorted(values), sorted(values.map((value) => -value))];
  return Float32Array.from(values, (value) => countBelow(up, value) - countBelow(down, -value));
}

function standardise(features: readonly Feature[]): Matrix {
  const matrix = zeros(features[0].values.length, features.length);
  features.forEach(({ values }, i) => {
    for (let row = 0; row < matrix.rows; row++) {
      matrix.values[row * matrix.columns + i] = values[row];
    }
  });
  return rescale(fitScaling(matrix), matrix);
}
