/**
 * Two estimates of p(x) = ∫ N(x; G(z), σ²I)·N(z; 0, I) dz. Both start from z̃ = H(x).
 *
 * @module
 */
import { evaluate } from "../../../engine/evaluate.ts";
import { tf } from "../../../engine/tf.ts";
import { toTensor, type Weights } from "../../../engine/weights.ts";
import { type Matrix, rowOf, zeros } from "../../../stats/matrix.ts";
import type { Random } from "../../../stats/random.ts";
import { logGamma } from "../../../stats/special.ts";
import { range, sum } from "../../../stats/summary.ts";
import { chunkRows } from "../../budget.ts";
import { factorMetric } from "../metric.ts";
import { generate, generateWithJacobian, gram, infer, inputBlame } from "../pair.ts";

/** The generator near each row's code. Every part has a row for each row. */
export interface Linearised {
  readonly rows: Matrix;
  /** z̃. */
  readonly codes: Matrix;
  /** ‖r‖², where r = x − G(z̃). */
  readonly misfits: Matrix;
  /** JᵀJ. */
  readonly grams: Matrix;
  /** Jᵀr. */
  readonly slopes: Matrix;
  readonly blame: Matrix;
}

/** The degrees of freedom of the Student's t from which codes are drawn. */
const FREEDOM = 5;
const LOG_2PI = Math.log(2 * Math.PI);

/** Runs H, then G and its Jacobian J, on scaled rows. */
export async function linearise(weights: Weights, rows: Matrix): Promise<Linearised> {
  const [codes, misfits, grams, slopes, blame] = await evaluate(weights, [rows], (params, [x]) => {
    const z = infer(params, x);
    const { x: rebuilt, jacobian } = generateWithJacobian(params, z);
    const residual = tf.sub(x, rebuilt);
    const slope = tf.sum(tf.mul(jacobian, tf.expandDims(residual, 1)), 2);
    return [z, tf.sum(tf.square(residual), 1), gram(jacobian), slope, inputBlame(params, x)];
  }, { chunkRows: chunkRows(rows.columns) });
  return { rows, codes, misfits, grams, slopes, blame };
}

/** log p(x) by Laplace's approximation (eq. 11), which is exact for a linear G. */
export function laplaceLogDensity(near: Linearised, sigma: number): Float32Array {
  const precision = sigma ** -2;
  const constant = -near.rows.columns * (LOG_2PI / 2 + Math.log(sigma));
  return new Float32Array(near.rows.rows).map((_, row) => {
    const [code, slope] = [rowOf(near.codes, row), rowOf(near.slopes, row)];
    const metric = factorMetric(rowOf(near.grams, row), precision, 1);
    const pull = Array.from(code, (z, i) => precision * slope[i] - z);
    const gain = sum(metric.solve(pull).map((shift, i) => shift * pull[i]));
    const energy = sum(code.map((z) => z * z)) + precision * near.misfits.values[row];
    // Rounding can make the gain exceed the energy of a very distant row.
    return constant - (metric.logDeterminant + Math.max(0, energy - gain)) / 2;
  });
}

/** `count` draws of a standard Student's t in `latent` dimensions, in pairs of opposites. */
export function drawProposals(count: number, latent: number, random: Random): Matrix {
  const draws = zeros(count, latent);
  for (let draw = 0; draw < count; draw += 2) {
    const chiSquare = sum(Array.from(range(FREEDOM), () => random.normal() ** 2));
    const values = rowOf(draws, draw).map(() => random.normal() * Math.sqrt(FREEDOM / chiSquare));
    rowOf(draws, draw).set(values);
    if (draw + 1 < count) rowOf(draws, draw + 1).set(values.map((value) => -value));
  }
  return draws;
}

function logStudent(draw: Float32Array): number {
  const half = (FREEDOM + draw.length) / 2;
  return logGamma(half) - logGamma(FREEDOM / 2) - draw.length / 2 * Math.log(FREEDOM * Math.PI) -
    half * Math.log1p(sum(draw.map((value) => value * value)) / FREEDOM);
}

/**
 * log p(x) by importance sampling (eq. 4). The proposal is a Student's t centred on z̃, with the
 * scale matrix of Laplace's approximation, so that a few dozen draws do the work of thousands.
 */
export async function sampledLogDensity(
  weights: Weights,
  near: Linearised,
  sigma: number,
  proposals: Matrix,
): Promise<Float32Array> {
  const { rows: draws, columns: latent } = proposals;
  const { rows, columns } = near.rows;
  const scales = zeros(rows, latent * latent);
  const logVolumes = new Float64Array(rows).map((_, row) => {
    const metric = factorMetric(rowOf(near.grams, row), sigma ** -2, 1);
    rowOf(scales, row).set(metric.inverseFactor());
    return -metric.logDeterminant / 2;
  });
  const logProposal = Float32Array.from(range(draws), (draw) => logStudent(rowOf(proposals, draw)));
  const [{ values }] = await evaluate(
    weights,
    [near.rows, near.codes, scales],
    (params, [x, code, scale]) => {
      const count = x.shape[0];
      const standard = tf.broadcastTo(toTensor(proposals), [count, draws, latent]);
      const offsets = tf.matMul(standard, tf.reshape(scale, [count, latent, latent]));
      const z = tf.add(tf.expandDims(code, 1), offsets);
      const misfit = tf.sum(tf.squaredDifference(generate(params, z), tf.expandDims(x, 1)), 2);
      const energy = tf.add(tf.sum(tf.square(z), 2), tf.div(misfit, sigma ** 2));
      return [tf.logSumExp(tf.sub(tf.div(energy, -2), tf.tensor1d(logProposal)), 1)];
    },
    { chunkRows: chunkRows(draws * columns) },
  );
  const constant = -(columns + latent) * LOG_2PI / 2 - columns * Math.log(sigma) - Math.log(draws);
  return values.map((logSum, row) => constant + logSum + logVolumes[row]);
}
