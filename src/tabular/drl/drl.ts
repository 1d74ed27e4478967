import type { Detector, FitRun, Scores } from "../../detector/contract.ts";
import { optimizerOf } from "../../detector/training.ts";
import { Batches } from "../../engine/batches.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import type { Weights } from "../../engine/weights.ts";
import { UsageError } from "../../errors.ts";
import type { Matrix } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { filledIn, SCALINGS } from "../../detector/presets.ts";
import { orthonormalBasis } from "./basis.ts";
import { decompose, initNetwork, totalLoss } from "./network.ts";
import { type DrlValues, OPTIONS, planFor } from "./options.ts";

/** A fitted decomposition. */
export interface DrlState {
  readonly scaling: Scaling;
  /** The learnt weights, and the fixed basis. */
  readonly weights: Weights;
}

/**
 * Decomposed representation learning (Ye et al. 2025). A network f learns to map each normal row
 * onto a mixture of a few fixed orthogonal vectors B, with weights from a second network φ. A row's
 * score is what the mixture leaves unexplained, `‖f(x) − φ(x)B‖` (eq. 3).
 */
export const drl: Detector<DrlValues, DrlState> = {
  name: "drl",
  paperNames: ["DRL", "Decomposed representation learning"],
  about: "A network that mixes normal rows from a few patterns; finds rows far from all of them",
  options: OPTIONS,
  learnsFrom: "ordinary",
  fit,
  valuesUsed: (values, data) => filledIn(values, planFor(values, data)),
  score,
};

async function fit(data: Encoded, values: DrlValues, run: FitRun): Promise<DrlState> {
  const { bases, layers } = values;
  const plan = planFor(values, data);
  const { width, gain, steps, batch } = plan;
  if (bases >= width) {
    throw new UsageError(`drl.bases (${bases}) must be less than drl.width (${width}).`);
  }
  const scaling = SCALINGS[plan.scaling](data);
  const rows = rescale(scaling, data.inputs);
  const random = new Random(run.seed);
  const basis = { shape: [bases, width], values: orthonormalBasis(bases, width, random).values };
  using batches = new Batches(rows, batch, random);
  const weights = await train({
    weights: initNetwork(rows.columns, width, bases, random, { gain, layers }),
    frozen: { basis },
    steps,
    optimizer: optimizerOf(plan),
    loss: (params) => totalLoss(params, batches.next(), values),
    signal: run.signal,
    onProgress: run.onProgress,
    ...run.resumable,
  });
  return { scaling, weights: { ...weights, basis } };
}

/** An input's blame is how fast the squared residual falls as that input moves to its mean. */
async function score(state: DrlState, data: Encoded): Promise<Scores> {
  const [squares, blame] = await evaluate(
    state.weights,
    [rescale(state.scaling, data.inputs)],
    (params, [x]) => {
      const squares = (rows: tf.Tensor): tf.Tensor =>
        tf.sum(tf.square(decompose(params, rows as tf.Tensor2D).residual), 1);
      const { value, grad } = tf.valueAndGrad(squares)(x);
      return [value, tf.relu(tf.mul(grad, x))];
    },
  );
  return { scores: squares.values.map(Math.sqrt), blame };
}

/** Each row's representation f(x), and its weights φ(x) on the basis vectors. */
export async function decomposeRows(
  state: DrlState,
  data: Encoded,
): Promise<Record<"features" | "mixture", Matrix>> {
  const rows = rescale(state.scaling, data.inputs);
  const [features, mixture] = await evaluate(state.weights, [rows], (params, [x]) => {
    const parts = decompose(params, x);
    return [parts.features, parts.mixture];
  });
  return { features, mixture };
}
