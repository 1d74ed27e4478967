import type { Detector, FieldGroup, FitRun, Scores } from "../../detector/contract.ts";
import { Batches } from "../../engine/batches.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { initMlp, mlp } from "../../engine/layers.ts";
import { oneCycle } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Matrix } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import type { Encoded } from "../../table/encoded.ts";
import {
  balance,
  groupShares,
  layOut,
  SHARED_OPTIONS,
  type SharedValues,
  shareOut,
  weighErrors,
} from "./layout.ts";
import { initSubEncoders, subEncode } from "./sub_encoders.ts";

/** A fitted multiple-input autoencoder. */
export interface MiaeadState {
  readonly scaling: Scaling;
  readonly groups: readonly FieldGroup[];
  readonly weights: Weights;
  /** Each input's weight in the score. */
  readonly balance: Float32Array;
}

/**
 * The multiple-input autoencoder (Dinh et al., section 3.2). Each group of columns is squeezed
 * through its own sub-encoder, and one decoder rebuilds the row from all their codes. A group's
 * score is its mean squared error (eq. 4), and a row's is the β-weighted sum of those.
 */
export const miaead: Detector<SharedValues, MiaeadState> = {
  name: "miaead",
  about: "Like mivae, with a plain autoencoder: no sampling, and a closer fit",
  options: SHARED_OPTIONS,
  learnsFrom: "ordinary",
  fit,
  score,
  groups: (state) => state.groups,
};

function squaredErrors(params: Params, x: tf.Tensor2D): tf.Tensor2D {
  return tf.square(tf.sub(mlp(params, "decoder", subEncode(params, x), "tanh"), x));
}

async function errorsOf(weights: Weights, rows: Matrix, signal?: AbortSignal): Promise<Matrix> {
  const [errors] = await evaluate(weights, [rows], (params, [x]) => [squaredErrors(params, x)], {
    signal,
  });
  return errors;
}

async function fit(data: Encoded, values: SharedValues, run: FitRun): Promise<MiaeadState> {
  const random = new Random(run.seed);
  const { scaling, groups, owners, latent, batch } = await layOut(data, values, random);
  const rows = rescale(scaling, data.inputs);
  const hidden = shareOut(owners, values.width, 4);
  const encoders = initSubEncoders(owners, hidden, shareOut(owners, latent, 1), random);
  const decoder = initMlp("decoder", [encoders.outputs, values.width, rows.columns], random);
  const shares = { shape: [rows.columns, 1], values: groupShares(owners) };
  using batches = new Batches(rows, batch, random);
  const weights = await train({
    weights: { ...encoders.weights, ...decoder },
    frozen: { ...encoders.masks, shares },
    steps: values.steps,
    optimizer: { rate: oneCycle(values.rate) },
    // Eq. 6: every group counts alike, whatever its size.
    loss: (params) => tf.mean(tf.matMul(squaredErrors(params, batches.next()), params.shares)),
    signal: run.signal,
    onProgress: run.onProgress,
  });
  const errors = await errorsOf(weights, rows, run.signal);
  return { scaling, groups, weights, balance: balance(owners, errors) };
}

async function score(state: MiaeadState, data: Encoded): Promise<Scores> {
  const errors = await errorsOf(state.weights, rescale(state.scaling, data.inputs));
  return weighErrors(state.balance, errors);
}
