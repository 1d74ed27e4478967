import type { Detector, FieldGroup, FitRun, Scores } from "../../detector/contract.ts";
import { filledIn, override } from "../../detector/presets.ts";
import { optimizerOf } from "../../detector/training.ts";
import { Batches } from "../../engine/batches.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { initMlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Matrix } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { balanceGroups, groupShares, layOut, weighErrors } from "./layout.ts";
import { layerSizes, squaredErrors, subEncode } from "./network.ts";
import { type Plan, planFor, SHARED_OPTIONS, type SharedValues } from "./options.ts";
import { initSubEncoders } from "./sub_encoders.ts";

/** The hidden layers before the code, as shares of the width. The decoder mirrors them. */
const HIDDEN = { fast: "1", paper: "0.8+0.6+0.4" };

/** A fitted multiple-input autoencoder. */
export interface MiaeadState {
  readonly scaling: Scaling;
  readonly groups: readonly FieldGroup[];
  readonly weights: Weights;
  /** Each input's weight in the score. */
  readonly inputWeights: Float32Array;
}

/**
 * The multiple-input autoencoder (Dinh et al., section 3.2). Each group of columns is compressed
 * by its own sub-encoder, and one decoder rebuilds the row from all their codes. A group's
 * score is its mean squared error (eq. 4), and a row's is the β-weighted sum of those.
 */
export const miaead: Detector<SharedValues, MiaeadState> = {
  name: "miaead",
  about: "Like mivae, with a plain autoencoder: no sampling, and a closer fit",
  options: SHARED_OPTIONS,
  learnsFrom: "ordinary",
  fit,
  valuesUsed: (values, data) => filledIn(values, planOf(values, data)),
  score,
  groups: (state) => state.groups,
};

function planOf(values: SharedValues, data: Encoded): Plan & { readonly layers: string } {
  return { ...override({ layers: HIDDEN[values.preset] }, values), ...planFor(values, data) };
}

function reconstructionErrors(params: Params, x: tf.Tensor2D): tf.Tensor2D {
  return squaredErrors(params, x, subEncode(params, x));
}

async function errorsOf(weights: Weights, rows: Matrix, signal?: AbortSignal): Promise<Matrix> {
  const [errors] = await evaluate(
    weights,
    [rows],
    (params, [x]) => [reconstructionErrors(params, x)],
    {
      signal,
    },
  );
  return errors;
}

async function fit(data: Encoded, values: SharedValues, run: FitRun): Promise<MiaeadState> {
  const random = new Random(run.seed);
  const { scaling, groups, groupOf } = await layOut(data, values, random);
  const plan = planOf(values, data);
  const { latent, width, layers, steps, batch } = plan;
  const rows = rescale(scaling, data.inputs);
  const hidden = layerSizes(layers, width);
  const encoders = initSubEncoders(groupOf, [...hidden, latent], random);
  const decoder = initMlp(
    "decoder",
    [encoders.outputs, ...hidden.toReversed(), rows.columns],
    random,
  );
  const shares = { shape: [rows.columns, 1], values: groupShares(groupOf) };
  using batches = new Batches(rows, batch, random);
  const weights = await train({
    weights: { ...encoders.weights, ...decoder },
    frozen: { ...encoders.masks, shares },
    steps,
    optimizer: optimizerOf(plan),
    // Eq. 6: every group counts alike, whatever its size.
    loss: (params) =>
      tf.mean(tf.matMul(reconstructionErrors(params, batches.next()), params.shares)),
    signal: run.signal,
    onProgress: run.onProgress,
    ...run.resumable,
  });
  const errors = await errorsOf(weights, rows, run.signal);
  return { scaling, groups, weights, inputWeights: balanceGroups(groupOf, errors) };
}

async function score(state: MiaeadState, data: Encoded): Promise<Scores> {
  const errors = await errorsOf(state.weights, rescale(state.scaling, data.inputs));
  return weighErrors(state.inputWeights, errors);
}
