import { multiply } from "../../engine/multiply.ts";
import { type Matrix, rowOf } from "../../stats/matrix.ts";
import { dot, sum } from "../../stats/summary.ts";

/** The least shrinkage, which keeps the covariance invertible when inputs are collinear. */
const LEAST_SHRINKAGE = 1e-4;

function squaredNorm(values: Float32Array): number {
  return dot(values, values);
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
