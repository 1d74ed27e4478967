import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { sum } from "../../stats/summary.ts";

/** A small positive definite matrix A = L·Lᵀ, factorised. */
export interface Metric {
  readonly logDeterminant: number;
  /** A⁻¹·b. */
  solve(b: readonly number[]): number[];
  /** L⁻¹, row by row. A row of independent unit draws, times this, has covariance A⁻¹. */
  inverseFactor(): number[];
}

/** A product in single precision is positive definite only up to this share of its trace. */
const ROUNDING = 1e-6;

/** Factorises `scale`·`gram` + `ridge`·I, where `gram` is a square matrix JᵀJ, row by row. */
export function factorMetric(gram: Float32Array, scale: number, ridge: number): Metric {
  const size = Math.sqrt(gram.length);
  const matrix = new Matrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      matrix.set(i, j, scale * gram[i * size + j]).set(j, i, scale * gram[i * size + j]);
    }
  }
  const diagonal = ridge + ROUNDING * matrix.trace();
  for (let i = 0; i < size; i++) matrix.set(i, i, matrix.get(i, i) + diagonal);
  const cholesky = new CholeskyDecomposition(matrix);
  const lower = cholesky.lowerTriangularMatrix;
  return {
    logDeterminant: 2 * sum(lower.diag().map(Math.log)),
    solve: (b) => cholesky.solve(Matrix.columnVector([...b])).to1DArray(),
    inverseFactor: () => inverse(lower).to1DArray(),
  };
}
