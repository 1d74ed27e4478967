import type { Matrix } from "../../stats/matrix.ts";
import { dot } from "../../stats/summary.ts";

/** The squared residual at which the solution is exact but for rounding. */
const TOLERANCE = 1e-12;

/**
 * Solves (XᵀX / n + penalty·I) w = target for the n `centred` rows X, by conjugate gradients. The
 * covariance is never formed, so the cost follows the number of cells however wide the rows are.
 */
export function solveRidge(
  centred: Matrix,
  target: Float64Array,
  penalty: number,
  iterations: number,
): Float64Array {
  const solution = new Float64Array(target.length);
  const residual = target.slice();
  const direction = target.slice();
  let error = dot(residual, residual);
  for (let iteration = 0; iteration < iterations && error > TOLERANCE; iteration++) {
    const image = timesCovariance(centred, direction, penalty);
    const step = error / dot(direction, image);
    for (let i = 0; i < solution.length; i++) {
      solution[i] += step * direction[i];
      residual[i] -= step * image[i];
    }
    const previous = error;
    error = dot(residual, residual);
    for (let i = 0; i < solution.length; i++) {
      direction[i] = residual[i] + error / previous * direction[i];
    }
  }
  return solution;
}

function timesCovariance(centred: Matrix, vector: Float64Array, penalty: number): Float64Array {
  const { rows, columns, values } = centred;
  const image = vector.map((value) => penalty * value);
  for (let start = 0; start < values.length; start += columns) {
    let along = 0;
    for (let i = 0; i < columns; i++) along += values[start + i] * vector[i];
    along /= rows;
    for (let i = 0; i < columns; i++) image[i] += along * values[start + i];
  }
  return image;
}
