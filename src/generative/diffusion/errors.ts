import { evaluate } from "../../engine/evaluate.ts";
import { tf } from "../../engine/tf.ts";
import type { Weights } from "../../engine/weights.ts";
import { columnsOf, type Matrix } from "../../stats/matrix.ts";
import { deviation, mean } from "../../stats/summary.ts";
import { chunkRows } from "../budget.ts";
import { reconstruct, type Reconstructions } from "./reconstruct.ts";

/** The errors that one way of rebuilding makes on ordinary rows, and its share of the score. */
export interface UsualError {
  readonly weight: number;
  /** The mean and the standard deviation of a row's distance from its reconstruction. */
  readonly centre: number;
  readonly spread: number;
  /** By input, the unit of its squared error. */
  readonly units: Float32Array;
}

/** The masked reconstruction's share of the score. The noise levels share the rest equally. */
const MASKED_WEIGHT = 1 / 3;
/** Keeps scores finite where all training rows are alike. */
const LEAST_SPREAD = 1e-3;

/** Measures the errors on `rows`, for each reconstruction in turn. */
export async function usualErrors(
  weights: Weights,
  plan: Reconstructions,
  rows: Matrix,
  signal?: AbortSignal,
): Promise<UsualError[]> {
  const errors = await evaluate(
    weights,
    [rows],
    (params, [x]) =>
      reconstruct(params, x, plan).map((rebuilt) => tf.squaredDifference(rebuilt, x)),
    { chunkRows: chunkRows(rows.columns), signal },
  );
  const levelWeight = (plan.columns ? 1 - MASKED_WEIGHT : 1) / plan.times.length;
  return errors.map((squares, i) => {
    const squaredDistances = new Float64Array(squares.rows);
    squares.values.forEach((square, at) =>
      squaredDistances[Math.floor(at / squares.columns)] += square
    );
    const distances = squaredDistances.map(Math.sqrt);
    const byInput = Float32Array.from(columnsOf(squares), mean);
    // An input that is nearly always rebuilt exactly would otherwise take the blame for rounding.
    const floor = mean(byInput) + LEAST_SPREAD ** 2;
    return {
      weight: i < plan.times.length ? levelWeight : MASKED_WEIGHT,
      centre: mean(distances),
      spread: deviation(distances) + LEAST_SPREAD,
      units: byInput.map((square) => square + floor),
    };
  });
}

/** The weighted mean of the standardised errors: by row as `scores`, and by input as `blame`. */
export function standardisedErrors(
  x: tf.Tensor2D,
  rebuilt: readonly tf.Tensor[],
  usual: readonly UsualError[],
): { scores: tf.Tensor; blame: tf.Tensor } {
  return usual.map(({ weight, centre, spread, units }, i) => {
    const squares = tf.squaredDifference(rebuilt[i], x);
    return {
      scores: tf.mul(tf.sub(tf.sqrt(tf.sum(squares, 1)), centre), weight / spread),
      blame: tf.mul(squares, tf.tensor1d(units.map((unit) => weight / unit))),
    };
  }).reduce((a, b) => ({ scores: tf.add(a.scores, b.scores), blame: tf.add(a.blame, b.blame) }));
}
