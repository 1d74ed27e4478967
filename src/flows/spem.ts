/**
 * SPEM ("Likelihood Paradox Mitigation Using Entropy Manipulation with Normalizing Flow in OOD
 * Detection"): the less a row resembles the training rows, the more noise it gets before its
 * likelihood is taken. With `λ` its largest cosine similarity to a stored embedding:
 *
 *     score = −log p(x + (1 − λ) α ε),    ε ~ N(0, I)
 *
 * The embedding is the hidden activations of the flow's own networks.
 *
 * @module
 */
import { rowNoise } from "../detector/row_noise.ts";
import { evaluate } from "../engine/evaluate.ts";
import { dense } from "../engine/layers.ts";
import { tf } from "../engine/tf.ts";
import type { Params, Weight } from "../engine/weights.ts";
import { columnOf, type Matrix, takeRows } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { quarterRange } from "../stats/scaling.ts";
import { quantile, sorted } from "../stats/summary.ts";
import { type Flow, likelihoodModel, logDensities, withRowNoise } from "./flow.ts";
import type { LikelihoodModel } from "../detector/likelihood/gradient_score.ts";
import type { FlowRows } from "./rows.ts";

/** What SPEM keeps of the training rows. */
export interface Spem {
  /** Embeddings of training rows, one a row, of length 1. */
  readonly bank: Weight;
  /** The paper's β: activations are cut off here (ReAct). */
  readonly ceiling: number;
  /** The noise in each input of a row that resembles nothing: α times the input's range. */
  readonly noise: Float32Array;
}

const BANK_ROWS = 1000;
const CEILING_QUANTILE = 0.9;
/** Keeps the length of an embedding above zero. */
const TINY = 1e-12;

/** Stores the embeddings of a sample of `rows`. `alpha` is in units of each input's range. */
export async function fitSpem(
  flow: Flow,
  rows: Matrix,
  alpha: number,
  random: Random,
): Promise<Spem> {
  const model = likelihoodModel(flow);
  const [sample] = withRowNoise(flow, [takeRows(rows, random.sample(rows.rows, BANK_ROWS))]);
  const [raw] = await evaluate(model.weights, [sample], (params, [x]) => [embed(model, params, x)]);
  const ceiling = quantile(sorted(raw.values), CEILING_QUANTILE);
  const [bank] = await evaluate({}, [raw], (_, [embeddings]) => [rectify(embeddings, ceiling)]);
  const noise = new Float32Array(rows.columns)
    .map((_, input) => alpha * 4 * quarterRange(columnOf(rows, input)));
  return { bank: { shape: [bank.rows, bank.columns], values: bank.values }, ceiling, noise };
}

/** Each row's λ: from 0 if it is like no stored row, to 1. */
export async function similarities(
  { bank, ceiling }: Spem,
  flow: Flow,
  rows: Matrix,
): Promise<Float32Array> {
  const model = likelihoodModel(flow);
  const [inputs] = withRowNoise(flow, [rows]);
  const [{ values }] = await evaluate({ ...model.weights, bank }, [inputs], (params, [x]) => {
    const embeddings = rectify(embed(model, params, x), ceiling);
    return [tf.max(tf.matMul(embeddings, params.bank, false, true), 1)];
  });
  return values;
}

/** Each row's negative log-likelihood after its perturbation, which is seeded from the row. */
export async function spemScores(
  spem: Spem,
  flow: Flow,
  [rows, groups]: FlowRows,
): Promise<Float64Array> {
  const similarity = await similarities(spem, flow, rows);
  const { columns } = rows;
  const values = rowNoise(rows, columns).values.map((epsilon, at) =>
    rows.values[at] +
    (1 - similarity[Math.floor(at / columns)]) * spem.noise[at % columns] * epsilon
  );
  return (await logDensities(flow, [{ ...rows, values }, groups])).map((log) => -log);
}

/** The outputs of all the flow's hidden layers, side by side. */
function embed(model: LikelihoodModel, params: Params, x: tf.Tensor2D): tf.Tensor2D {
  const hidden: tf.Tensor2D[] = [];
  model.logDensity(params, [x], (input, weight, bias, activation, mask) => {
    const output = dense(input, weight, bias, activation, mask);
    if (activation !== "linear") hidden.push(output);
    return output;
  });
  return tf.concat(hidden, 1);
}

/** Cuts activations off at `ceiling`, and scales each row to length 1. */
function rectify(embeddings: tf.Tensor2D, ceiling: number): tf.Tensor2D {
  const cut = tf.minimum(embeddings, ceiling);
  return tf.mul(cut, tf.rsqrt(tf.add(tf.sum(tf.square(cut), 1, true), TINY)));
}
