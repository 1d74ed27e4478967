import assert from "node:assert/strict";
import { absoluteCorrelations } from "../../src/engine/correlation.ts";
import {
  orthonormalColumns,
  symmetricEigen,
  whiteningMatrix,
} from "../../src/stats/decompositions.ts";
import { assertClose } from "../engine/support/compare.ts";

const matrix = (...rows: number[][]) => (
  { rows: rows.length, columns: rows[0].length, values: Float32Array.from(rows.flat()) }
);

Deno.test("orthonormal columns are those of Gram-Schmidt, signs included", () => {
  assertClose(orthonormalColumns(matrix([3, 0], [4, 5])).values, [0.6, -0.8, 0.8, 0.6]);
  assertClose(orthonormalColumns(matrix([-3, 0], [4, -5])).values, [-0.6, -0.8, 0.8, -0.6]);
});

Deno.test("eigenvalues ascend, with their vectors as columns", () => {
  const { values, vectors } = symmetricEigen(matrix([5, 0], [0, 2]));
  assertClose([...values, ...vectors.values.map(Math.abs)], [2, 5, 0, 1, 1, 0]);
});

Deno.test("whitening inverts the Cholesky factor, and stays finite on a singular covariance", () => {
  // L is [[2, 0], [1, 3]].
  assertClose(whiteningMatrix(matrix([4, 2], [2, 10])).values, [1 / 2, -1 / 6, 0, 1 / 3]);
  assert.ok(whiteningMatrix(matrix([1, 1], [1, 1])).values.every(Number.isFinite));
  assert.throws(() => whiteningMatrix(matrix([NaN])), /not finite/);
});

Deno.test("correlations match values worked by hand, and a constant column has none", async () => {
  const { values } = await absoluteCorrelations(matrix([1, 3, 7], [2, 1, 7], [3, 2, 7]));
  assertClose(values, [1, 0.5, 0, 0.5, 1, 0, 0, 0, 0]);
});
