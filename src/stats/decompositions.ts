/**
 * Matrix decompositions, by ml-matrix and in double precision.
 *
 * @module
 */
import {
  CholeskyDecomposition,
  EigenvalueDecomposition,
  Matrix as DoubleMatrix,
  QrDecomposition,
} from "ml-matrix";
import { type Matrix, zeros } from "./matrix.ts";

/** The first amount added to the diagonal of a covariance that rounding has left singular. */
const LEAST_JITTER = 1e-12;

function toDouble({ rows, columns, values }: Matrix): DoubleMatrix {
  return DoubleMatrix.from1DArray(rows, columns, values);
}

function fromDouble(double: DoubleMatrix): Matrix {
  const matrix = zeros(double.rows, double.columns);
  matrix.values.set(double.to1DArray());
  return matrix;
}

/** The orthonormal columns that Gram-Schmidt makes of a matrix with no more columns than rows. */
export function orthonormalColumns(matrix: Matrix): Matrix {
  const { orthogonalMatrix, upperTriangularMatrix } = new QrDecomposition(toDouble(matrix));
  // QR leaves each column's sign open; Gram-Schmidt keeps it on the side of the original.
  const signs = upperTriangularMatrix.diag().map((value) => value < 0 ? -1 : 1);
  return fromDouble(orthogonalMatrix.mulRowVector(signs));
}

/** The eigenvalues of a symmetric matrix, ascending, and its eigenvectors as columns. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const eigen = new EigenvalueDecomposition(toDouble(matrix), { assumeSymmetric: true });
  return { values: eigen.realEigenvalues, vectors: fromDouble(eigen.eigenvectorMatrix) };
}

/**
 * The matrix W for which Euclidean distances between rows x·W are Mahalanobis distances: L⁻ᵀ, for
 * the Cholesky factor L of `covariance`.
 */
export function whiteningMatrix(covariance: Matrix): Matrix {
  if (covariance.rows === 0) return covariance;
  if (!covariance.values.every(Number.isFinite)) {
    throw new RangeError("Cannot whiten by a covariance that is not finite.");
  }
  const given = toDouble(covariance);
  const symmetric = given.add(given.transpose()).div(2);
  for (let jitter = 0;; jitter = Math.max(LEAST_JITTER, 100 * jitter)) {
    const diagonal = DoubleMatrix.eye(symmetric.rows, symmetric.rows, jitter);
    const cholesky = new CholeskyDecomposition(diagonal.add(symmetric));
    // (L·Lᵀ)⁻¹ · L = L⁻ᵀ.
    if (cholesky.isPositiveDefinite()) {
      return fromDouble(cholesky.solve(cholesky.lowerTriangularMatrix));
    }
  }
}
