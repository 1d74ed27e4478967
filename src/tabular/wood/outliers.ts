import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";

/** The largest standard deviation of the noise on a synthetic outlier, in scaled units. */
const MOST_NOISE = 1;

/** Each input from one of two normal rows, at random, and then some noise on all of them. */
function synthetic(outlier: Float32Array, normal: Matrix, random: Random): void {
  const parents = [0, 1].map(() => rowOf(normal, random.integer(normal.rows)));
  const noise = random.uniform(0, MOST_NOISE);
  for (let i = 0; i < outlier.length; i++) {
    outlier[i] = random.pick(parents)[i] + noise * random.normal();
  }
}

/**
 * A batch of outliers. A few `labelled` ones would leave most directions uncovered, so they make up
 * half of it at most, unless `labelledOnly`.
 */
export function drawOutliers(
  count: number,
  normal: Matrix,
  labelled: Matrix,
  labelledOnly: boolean,
  random: Random,
): Matrix {
  const outliers = zeros(count, normal.columns);
  const real = labelled.rows === 0 ? 0 : labelledOnly ? count : count / 2;
  for (let row = 0; row < count; row++) {
    if (row < real) rowOf(outliers, row).set(rowOf(labelled, random.integer(labelled.rows)));
    else synthetic(rowOf(outliers, row), normal, random);
  }
  return outliers;
}
