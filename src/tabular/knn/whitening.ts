import { multiply } from "../../engine/multiply.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { sum } from "../../stats/summary.ts";

/** The least shrinkage, which keeps the covariance invertible when inputs are collinear. */
const LEAST_SHRINKAGE = 1e-4;

function squaredNorm(values: Float32Array): number {
  return values.reduce((total, value) => total + value * value, 0);
}

/**
 * The Ledoit-Wolf estimate of the covariance of `centred` rows: the sample covariance S, shrunk
 * towards a multiple of the identity by as much as S's own sampling error warrants.
 */
export async function shrunkCovariance(centred: Matrix): Promise<Matrix> {
  const { rows, columns } = centred;
  const products = await multiply(centred, centred, { transposeA: true });
  const sample = products.values.map((value) => value / rows);
  const norms = Array.from({ length: rows }, (_, row) => squaredNorm(rowOf(centred, row)));
  const variance = sum(norms) / rows / columns || 1;
  const distance = squaredNorm(sample) - columns * variance ** 2;
  const error = (sum(norms.map((norm) => norm ** 2)) / rows - squaredNorm(sample)) / rows;
  const shrinkage = Math.max(LEAST_SHRINKAGE, distance > error ? error / distance : 1);
  const values = sample.map((value, at) =>
    (1 - shrinkage) * value + (at % (columns + 1) === 0 ? shrinkage * variance : 0)
  );
  return { rows: columns, columns, values };
}

/** The lower triangular L with L·Lᵀ = `covariance`. */
function cholesky({ rows: size, values }: Matrix): Float64Array {
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = values[i * size + j];
      for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
      lower[i * size + j] = i === j ? Math.sqrt(Math.max(rest, 1e-12)) : rest / lower[j * size + j];
    }
  }
  return lower;
}

/** The matrix W for which Euclidean distances between rows x·W are Mahalanobis distances. */
export function whitening(covariance: Matrix): Matrix {
  const size = covariance.rows;
  const lower = cholesky(covariance);
  const result = zeros(size, size);
  const solution = new Float64Array(size);
  // Row i of W = L⁻ᵀ solves L·w = eᵢ.
  for (let i = 0; i < size; i++) {
    solution.fill(0);
    for (let j = i; j < size; j++) {
      let rest = i === j ? 1 : 0;
      for (let k = i; k < j; k++) rest -= lower[j * size + k] * solution[k];
      solution[j] = rest / lower[j * size + j];
    }
    result.values.set(solution, i * size);
  }
  return result;
}
