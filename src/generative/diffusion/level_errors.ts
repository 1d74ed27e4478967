import { tf } from "../../engine/tf.ts";
import { columnsOf, type Matrix, rowOf } from "../../stats/matrix.ts";
import { deviation, mean, range, sum } from "../../stats/summary.ts";

/** How a row's error is spread among ordinary rows. */
export interface Standard {
  readonly centre: number;
  readonly spread: number;
}

/** The errors that one noise level leaves in ordinary rows. */
export interface LevelErrors extends Standard {
  /** By input, the unit of its squared error. */
  readonly units: Float32Array;
}

/** Keeps scores finite where all training rows are alike. */
export const LEAST_SPREAD = 1e-3;

/** The mean and the standard deviation of some rows' errors. */
export function standardOf(errors: ArrayLike<number>): Standard {
  return { centre: mean(errors), spread: deviation(errors) + LEAST_SPREAD };
}

/** Measures one level, from the squared errors of ordinary rows. */
export function fitLevelErrors(squares: Matrix): LevelErrors {
  const distances = Array.from(range(squares.rows), (row) => Math.sqrt(sum(rowOf(squares, row))));
  const byInput = Float32Array.from(columnsOf(squares), mean);
  // An input that is nearly always rebuilt exactly would otherwise take the blame for rounding.
  const floor = mean(byInput) + LEAST_SPREAD ** 2;
  return { ...standardOf(distances), units: byInput.map((square) => square + floor) };
}

/** The mean over the levels of the standardised errors: by row as scores, and by input as blame. */
export function meanLevelErrors(
  squares: readonly tf.Tensor[],
  usual: readonly LevelErrors[],
): [scores: tf.Tensor, blame: tf.Tensor] {
  const average = (terms: tf.Tensor[]): tf.Tensor =>
    tf.div(terms.reduce((total, term) => tf.add(total, term)), terms.length);
  return [
    average(
      usual.map(({ centre, spread }, level) =>
        tf.div(tf.sub(tf.sqrt(tf.sum(squares[level], 1)), centre), spread)
      ),
    ),
    average(usual.map(({ units }, level) => tf.div(squares[level], tf.tensor1d(units)))),
  ];
}
