/**
 * Tests whether each two columns still move together as they did. A number enters by its ranks and
 * a category by its commonest levels, all standardised over both tables. For two such features with
 * correlation `r`, a row's influence on `r` is `uv − r(u² + v²)/2`, and the test compares the mean
 * influence in the two tables. A shift in either column alone cancels out of it.
 *
 * @module
 */
import { multiply } from "../../engine/multiply.ts";
import { type Matrix, sliceRows, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { fitScaling, rescale } from "../../stats/scaling.ts";
import { clamp, countBelow, sorted } from "../../stats/summary.ts";
import { logTwoSided } from "../../stats/two_sample.ts";
import type { CategoryColumn, NumberColumn } from "../../table/frame.ts";
import { truncate } from "../../text/terminal.ts";
import { type ColumnPair, tallyLevels } from "./column.ts";
import type { Finding } from "./report.ts";

/** A column's most changed correlation. */
export interface Relation extends Finding {
  /** Of two columns that parted, the one that also left its other partners has more strain. */
  readonly strain: number;
}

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
/** An influence that varies less than this is rounding: the two features are one. */
const LEAST_VARIANCE = 1e-4;

/**
 * Each column's most changed correlation, with its p-value corrected for the number of pairs; and
 * the count of features, of which only the first {@link MAX_FEATURES} were tested.
 */
export async function compareCorrelations(
  pairs: readonly ColumnPair[],
  rows: { readonly before: number; readonly after: number },
  random: Random,
): Promise<{ relations: Map<number, Relation>; featureCount: number }> {
  // With equally many rows on each side, a few wild rows cannot fatten the statistic's tails.
  const half = Math.min(
    rows.before,
    rows.after,
    Math.ceil(MAX_WORK / 2 / Math.min(MAX_FEATURES, pairs.length) ** 2),
  );
  const [fromBefore, fromAfter] = [rows.before, rows.after].map((
    count,
  ) => [...random.sample(count, half)]);
  const all = pairs.flatMap((pair, column) =>
    pair.comparable ? featuresOf(pair, column, fromBefore, fromAfter) : []
  );
  const features = all.slice(0, MAX_FEATURES);
  const relations = new Map<number, Relation>();
  if (features.length < 2) return { relations, featureCount: all.length };

  const test = await pairTest(standardise(features), half);
  const best = pairs.map(() => ({ z: 0, strain: 0, own: -1, other: -1 }));
  const record = (own: number, other: number, z: number): void => {
    const entry = best[features[own].column];
    entry.strain += Math.max(0, z * z - 9);
    if (z > entry.z) Object.assign(entry, { z, own, other });
  };
  let tests = 0;
  for (let i = 0; i < features.length; i++) {
    for (let j = 0; j < i; j++) {
      const z = features[i].column === features[j].column ? NaN : Math.abs(test.z(i, j));
      if (Number.isNaN(z)) continue;
      tests++;
      record(i, j, z);
      record(j, i, z);
    }
  }
  best.forEach(({ z, strain, own, other }, column) => {
    if (own < 0) return;
    const [before, after] = test.correlations(own, other);
    const [ownLevel, otherLevel] = [features[own].level, features[other].level]
      .map((level) => level === undefined ? "" : `"${truncate(level, 24)}"`);
    const partner = pairs[features[other].column].before.name + (otherLevel && ` ${otherLevel}`);
    relations.set(column, {
      change: "correlation",
      logP: logTwoSided(z) + Math.log(tests),
      size: Math.abs(after - before),
      summary: `correlation ${ownLevel && `of ${ownLevel} `}with ${partner} ` +
        `${before.toFixed(2)} → ${after.toFixed(2)}`,
      histogram: [],
      strain,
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
  const tallies = tallyLevels(before, after);
  return tallies.slice(0, tallies.length === 2 ? 1 : LEVELS).map(({ label: level }) => (
    { column, level, values: Float32Array.from(labels, (label) => Number(label === level)) }
  ));
}

/** How many more values lie below each value than above it. A missing one stands in the middle. */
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

interface PairTest {
  /** Standard normal if nothing changed; NaN if the pair cannot be tested. */
  z(i: number, j: number): number;
  correlations(i: number, j: number): [before: number, after: number];
}

/** Gets every pair's moments from four matrix products. The first `half` rows are the reference's. */
async function pairTest(u: Matrix, half: number): Promise<PairTest> {
  const moments = async (a: Matrix, b: Matrix): Promise<(i: number, j: number) => number> => {
    const { values } = await multiply(a, b, { transposeA: true });
    return (i, j) => values[i * u.columns + j] / a.rows;
  };
  const [squares, cubes] = [2, 3].map((power) => ({
    ...u,
    values: u.values.map((v) => v ** power),
  }));
  const sides = [sliceRows(u, 0, half), sliceRows(u, half, 2 * half)];
  const [before, after] = [await moments(sides[0], sides[0]), await moments(sides[1], sides[1])];
  const [m22, m31] = [await moments(squares, squares), await moments(cubes, u)];
  const centres = sides.map((side) => fitScaling(side).centres);
  return {
    z(i, j) {
      const r = (before(i, j) + after(i, j)) / 2;
      const variance = m22(i, j) * (1 + r * r / 2) - r * (m31(i, j) + m31(j, i)) +
        r * r * (m22(i, i) + m22(j, j)) / 4;
      if (variance < LEAST_VARIANCE * Math.max(1, m22(i, j))) return NaN;
      const influence = before(i, j) - r * (before(i, i) + before(j, j)) / 2;
      // The two tables' mean influences add up to zero, so they differ by twice one of them.
      return 2 * influence / Math.sqrt(2 * variance / half);
    },
    correlations(i, j) {
      const within = (product: typeof before, centre: Float32Array): number => {
        const covariance = (a: number, b: number): number => product(a, b) - centre[a] * centre[b];
        return clamp(covariance(i, j) / Math.sqrt(covariance(i, i) * covariance(j, j)) || 0, -1, 1);
      };
      return [within(before, centres[0]), within(after, centres[1])];
    },
  };
}
