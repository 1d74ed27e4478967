/**
 * A Gaussian over a few numbers, and the Mahalanobis distance of a row that may have gaps.
 *
 * @module
 */
import { whiteningMatrix } from "../../stats/decompositions.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { dot } from "../../stats/summary.ts";

/** A mean, and the inverse of the covariance. */
export interface Gaussian {
  readonly centre: Float64Array;
  /** Square, row by row. */
  readonly precision: Float64Array;
}

/** Added to every variance, so that numbers which never vary can still be inverted. */
const LEAST_VARIANCE = 1e-6;
/** Missing cells are refined for at most so many sweeps, until one gains less squared distance. */
const IMPUTING = { sweeps: 100, gain: 1e-3 };

/** Independent numbers, each with mean 0 and variance 1. */
export function standardGaussian(size: number): Gaussian {
  const precision = new Float64Array(size * size).map((_, at) => +(at % (size + 1) === 0));
  return { centre: new Float64Array(size), precision };
}

function covarianceOf({ rows, columns, values }: Matrix, centre: Float64Array): Matrix {
  const sums = new Float64Array(columns * columns);
  const offsets = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < columns; i++) {
      const offset = offsets[i] = values[row * columns + i] - centre[i];
      for (let j = 0; j <= i; j++) sums[i * columns + j] += offset * offsets[j];
    }
  }
  const covariance = zeros(columns, columns);
  for (let i = 0; i < columns; i++) {
    for (let j = 0; j <= i; j++) {
      covariance.values[i * columns + j] =
        covariance.values[j * columns + i] =
          sums[i * columns + j] / rows;
    }
  }
  return covariance;
}

/** Fits rows without gaps. The covariance moves by `shrinkage` towards a multiple of the identity. */
export function fitGaussian(sample: Matrix, shrinkage: number): Gaussian {
  const { rows, columns } = sample;
  const centre = new Float64Array(columns);
  sample.values.forEach((value, at) => centre[at % columns] += value / rows);
  const covariance = covarianceOf(sample, centre);
  const isDiagonal = (at: number): boolean => at % (columns + 1) === 0;
  const trace = covariance.values.reduce(
    (total, value, at) => total + (isDiagonal(at) ? value : 0),
    0,
  );
  const ridge = shrinkage * trace / columns + LEAST_VARIANCE;
  const whitening = whiteningMatrix({
    ...covariance,
    values: covariance.values.map((value, at) =>
      (1 - shrinkage) * value + (isDiagonal(at) ? ridge : 0)
    ),
  });
  const precision = new Float64Array(columns * columns).map((_, at) =>
    dot(rowOf(whitening, Math.floor(at / columns)), rowOf(whitening, at % columns))
  );
  return { centre, precision };
}

/** Moves each of the `missing` offsets to where the others expect it, by coordinate descent. */
function impute(
  precision: Float64Array,
  missing: readonly number[],
  offsets: Float64Array,
  gradient: Float64Array,
): void {
  const size = offsets.length;
  for (let sweep = 0, gain = Infinity; sweep < IMPUTING.sweeps && gain > IMPUTING.gain; sweep++) {
    gain = 0;
    for (const i of missing) {
      const step = gradient[i] / precision[i * size + i];
      gain += step * gradient[i];
      offsets[i] -= step;
      for (let j = 0; j < size; j++) gradient[j] -= step * precision[i * size + j];
    }
  }
}

/** What a Gaussian makes of some rows. Each matrix is rows by numbers. */
export interface Measured {
  /** Squared Mahalanobis distances, over the cells that are present. */
  readonly squares: Float64Array;
  /** By how much that square would fall if the cell were as the others expect it. */
  readonly blame: Matrix;
  /** The rows, with each missing cell as the others expect it. */
  readonly filled: Matrix;
}

/** Measures `rows`, in which a missing cell is NaN. */
export function measure(
  { centre, precision }: Gaussian,
  { rows, columns, values }: Matrix,
): Measured {
  const [squares, blame, filled] = [
    new Float64Array(rows),
    zeros(rows, columns),
    zeros(rows, columns),
  ];
  const [offsets, gradient] = [new Float64Array(columns), new Float64Array(columns)];
  const missing: number[] = [];
  for (let row = 0, at = 0; row < rows; row++, at += columns) {
    for (let i = 0; i < columns; i++) {
      offsets[i] = values[at + i] - centre[i] || 0;
      if (Number.isNaN(values[at + i])) missing.push(i);
    }
    for (let i = 0, entry = 0; i < columns; i++) {
      let total = 0;
      for (let j = 0; j < columns; j++) total += precision[entry++] * offsets[j];
      gradient[i] = total;
    }
    if (missing.length > 0) impute(precision, missing.splice(0), offsets, gradient);
    for (let i = 0; i < columns; i++) {
      squares[row] += offsets[i] * gradient[i];
      blame.values[at + i] = gradient[i] ** 2 / precision[i * columns + i];
      filled.values[at + i] = centre[i] + offsets[i];
    }
  }
  return { squares, blame, filled };
}
