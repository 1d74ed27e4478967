import type { Detector, FitRun, Scores } from "../../../detector/contract.ts";
import { toggle, type ValuesOf } from "../../../detector/options.ts";
import { rangeScaling } from "../../../detector/range_scaling.ts";
import type { Encoded } from "../../../encode/encoded.ts";
import { Batches } from "../../../engine/batches.ts";
import { evaluate } from "../../../engine/evaluate.ts";
import { randomNormal } from "../../../engine/random.ts";
import { cosine } from "../../../engine/schedules.ts";
import { tf } from "../../../engine/tf.ts";
import { train } from "../../../engine/train.ts";
import type { Params, Weights } from "../../../engine/weights.ts";
import { rowOf } from "../../../stats/matrix.ts";
import { Random } from "../../../stats/random.ts";
import { rescale, type Scaling } from "../../../stats/scaling.ts";
import { batchSize, chunkRows } from "../../budget.ts";
import { checkNotCollapsed } from "../collapse.ts";
import { discriminatorLoss, foolingLoss } from "../losses.ts";
import { factorMetric } from "../metric.ts";
import {
  GAN_MOMENTUM,
  generate,
  generateWithJacobian,
  gram,
  infer,
  initNetwork,
  initPair,
  inputBlame,
  latentSize,
  PAIR_OPTIONS,
  runNetwork,
  withoutDiscriminators,
} from "../pair.ts";
import { inferenceLoss, inversionLoss, misfit } from "./losses.ts";
import { initNoiseModel, noiseJacobian, noisePrecision } from "./noise_model.ts";

const options = {
  residual: toggle("Count a row's distance from the generator's surface; the paper does not", true),
  jacobian: toggle("Count how far the generator stretches space at the row's code", true),
  ...PAIR_OPTIONS,
};

type Values = ValuesOf<typeof options>;

/** A fitted generator, encoder and noise model. */
export interface InvganState extends Pick<Values, "residual" | "jacobian"> {
  readonly scaling: Scaling;
  readonly weights: Weights;
}

/** Keeps the determinant above 0 where the code has more dimensions than the generator uses. */
const LEAST_EIGENVALUE = 1e-4;

/**
 * "Estimate the Implicit Likelihoods of GANs with Application to Anomaly Detection" (2020). With
 * z = H(x), the score is −log p(x) = −log N(z) + ½·log det(J_Gᵀ·J_G + J_σᵀ·J_σ) (eq. 4), to which we
 * add the negative log-likelihood of x − G(z) under the learnt noise σ(z).
 */
export const invgan: Detector<Values, InvganState> = {
  name: "invgan",
  about: "A GAN's own likelihood, from its inverse and its Jacobian; for comparison with roundtrip",
  options,
  learnsFrom: "ordinary",
  fit,
  score,
};

async function fit(data: Encoded, values: Values, run: FitRun): Promise<InvganState> {
  const { residual, jacobian, width, steps, rate } = values;
  const random = new Random(run.seed);
  const scaling = rangeScaling(data);
  const rows = rescale(scaling, data.inputs);
  const latent = latentSize(values.latent, rows.columns);
  const noise = initNoiseModel(latent, rows.columns, random);
  using batches = new Batches(rows, batchSize(rows), random);
  const codes = (): tf.Tensor2D => randomNormal([batches.size, latent], random) as tf.Tensor2D;
  const judge = (params: Params, x: tf.Tensor): tf.Tensor => runNetwork(params, "discriminator", x);
  const optimizer = { rate: cosine(rate), momentum: GAN_MOMENTUM };
  const learnt = await train({
    weights: {
      ...initPair(rows.columns, latent, width, random),
      ...initNetwork("discriminator", [rows.columns, width, 1], random),
      ...noise.learnt,
    },
    frozen: noise.fixed,
    steps,
    // The four updates of the paper's algorithm 1.
    updates: [{
      networks: ["discriminator"],
      optimizer,
      loss: (at) => discriminatorLoss(judge(at, batches.next()), judge(at, generate(at, codes()))),
    }, {
      networks: ["generator"],
      optimizer,
      loss: (params) => foolingLoss(judge(params, generate(params, codes()))),
    }, {
      networks: ["encoder", "noise"],
      optimizer,
      loss: (params) => inferenceLoss(params, batches.next()),
    }, {
      networks: ["encoder", "generator"],
      optimizer,
      loss: (params) => inversionLoss(params, codes()),
    }],
    signal: run.signal,
    onProgress: run.onProgress,
  });
  const weights = { ...withoutDiscriminators(learnt), ...noise.fixed };
  await checkNotCollapsed("invgan", weights, rows);
  return { scaling, weights, residual, jacobian };
}

async function score(state: InvganState, data: Encoded): Promise<Scores> {
  const [energies, grams, blame] = await evaluate(
    state.weights,
    [rescale(state.scaling, data.inputs)],
    (params, [x]) => {
      const z = infer(params, x);
      const { x: rebuilt, jacobian } = generateWithJacobian(params, z);
      const squares = tf.squaredDifference(rebuilt, x);
      const prior = tf.div(tf.sum(tf.square(z), 1), 2);
      const energy = state.residual
        ? tf.add(prior, tf.sum(misfit(squares, noisePrecision(params, z)), 1))
        : prior;
      return [
        energy,
        tf.add(gram(jacobian), gram(noiseJacobian(params, z))),
        inputBlame(params, x),
      ];
    },
    { chunkRows: chunkRows(data.inputs.columns) },
  );
  const logVolume = (row: number): number =>
    state.jacobian ? factorMetric(rowOf(grams, row), 1, LEAST_EIGENVALUE).logDeterminant / 2 : 0;
  return { scores: energies.values.map((energy, row) => energy + logVolume(row)), blame };
}
