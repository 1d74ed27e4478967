/**
 * Rao's score test on one row (Bergamin et al. 2022): how large is this row's gradient,
 * compared with the training rows? The statistic is `‖Î^(−1/2) ⊙ ∇_θ log p(x)‖`, where `Î` is the
 * diagonal of the Fisher information: the mean square of each row's own gradient.
 *
 * A dense layer's gradient for one row is the outer product of its input `a` and the gradient `δ`
 * at its output, so the layer adds `Σ_ij a_i² δ_j² / Î_ij`: one matrix product for a whole chunk.
 *
 * @module
 */
import { evaluate } from "../../engine/evaluate.ts";
import { activate, type Dense, dense } from "../../engine/layers.ts";
import { multiply } from "../../engine/multiply.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weight, Weights } from "../../engine/weights.ts";
import type { Matrix } from "../../stats/matrix.ts";

export type { Dense };

/** A fitted generative model. */
export interface LikelihoodModel {
  readonly weights: Weights;
  /**
   * Each row's log-density, or a lower bound on it, from the same rows of each input. It must be
   * repeatable. The test covers the layers that run through `dense`, each of them once.
   */
  logDensity(params: Params, chunk: tf.Tensor2D[], dense: Dense): tf.Tensor1D;
}

/** The paper's ε, which keeps a weight that no training row moved from dividing by zero. */
const EPSILON = 1e-8;
const CHUNK_ROWS = 256;

/** Learns `1 / Î` for each layer: inputs by outputs, with a last row for the bias. */
export async function fitPrecisions(
  model: LikelihoodModel,
  training: readonly Matrix[],
): Promise<Weights> {
  const squares = await evaluate(
    model.weights,
    training,
    (params, chunk) => probe(model, params, chunk).layers.flatMap(({ a, delta }) => [a, delta]),
    { chunkRows: CHUNK_ROWS },
  );
  const precisions: Record<string, Weight> = {};
  for (let layer = 0; 2 * layer < squares.length; layer++) {
    const [a, delta] = squares.slice(2 * layer);
    const { rows, columns, values } = await multiply(a, delta, { transposeA: true });
    precisions[`precision/${layer}`] = {
      shape: [rows, columns],
      values: values.map((total) => 1 / (total / a.rows + EPSILON)),
    };
  }
  return precisions;
}

/** Each row's log-density, and the logarithm of one plus its score statistic. */
export async function gradientScores(
  model: LikelihoodModel,
  precisions: Weights,
  inputs: readonly Matrix[],
): Promise<{ logDensities: Float32Array; gradientNorms: Float32Array }> {
  const run = (params: Params, chunk: tf.Tensor2D[]): tf.Tensor[] => {
    const { logDensity, layers } = probe(model, params, chunk);
    const parts = layers.map(({ a, delta, mask }, layer) => {
      const precision = params[`precision/${layer}`];
      const live = mask ? tf.mul(precision, tf.pad(mask, [[0, 1], [0, 0]], 1)) : precision;
      return tf.sum(tf.mul(tf.matMul(a, live), delta), 1);
    });
    return [logDensity, tf.addN(parts)];
  };
  const [logDensities, squares] = await evaluate({ ...model.weights, ...precisions }, inputs, run, {
    chunkRows: CHUNK_ROWS,
  });
  // A square that overflowed, to infinity or through it to NaN, belongs to a very odd row.
  const gradientNorms = squares.values.map((square) =>
    Math.log1p(square < 1e38 ? Math.sqrt(square) : 1e19)
  );
  return { logDensities: logDensities.values, gradientNorms };
}

/** What the rows of a chunk did in one layer. */
interface LayerProbe {
  /** The squared inputs, then a 1 for the bias. */
  readonly a: tf.Tensor;
  /** The squared gradients of the log-density at the layer's output, before its activation. */
  readonly delta: tf.Tensor;
  readonly mask?: tf.Tensor;
}

/** Runs the model twice: to see its layers, and then with a zero added to each to differentiate. */
function probe(
  model: LikelihoodModel,
  params: Params,
  chunk: tf.Tensor2D[],
): { logDensity: tf.Tensor; layers: LayerProbe[] } {
  const seen: { x: tf.Tensor2D; offset: tf.Tensor; mask?: tf.Tensor }[] = [];
  const logDensity = model.logDensity(params, chunk, (x, weight, bias, activation, mask) => {
    seen.push({ x, offset: tf.zeros([x.shape[0], bias.size]), mask });
    return dense(x, weight, bias, activation, mask);
  });
  const deltas = tf.grads((...offsets) => {
    let layer = 0;
    return tf.sum(model.logDensity(params, chunk, (x, weight, bias, activation, mask) => {
      const y = tf.add<tf.Tensor2D>(dense(x, weight, bias, "linear", mask), offsets[layer++]);
      return activate(y, activation);
    }));
  })(seen.map(({ offset }) => offset));
  const layers = seen.map(({ x, mask }, layer) => ({
    a: tf.concat([tf.square(x), tf.ones([x.shape[0], 1])], 1),
    delta: tf.square(deltas[layer]),
    mask,
  }));
  return { logDensity, layers };
}
