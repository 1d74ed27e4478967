import type { Detector, FitRun, Scores } from "../../detector/contract.ts";
import { integer, real, type ValuesOf } from "../../detector/options.ts";
import { Batches } from "../../engine/batches.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { exponential } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import type { Weights } from "../../engine/weights.ts";
import { UsageError } from "../../errors.ts";
import { Random } from "../../stats/random.ts";
import { fitScaling, quarterRange, rescale, type Scaling } from "../../stats/scaling.ts";
import { clamp } from "../../stats/summary.ts";
import type { Encoded } from "../../table/encoded.ts";
import { orthonormalBasis } from "./basis.ts";
import { decompose, initNetwork, totalLoss } from "./network.ts";

const OPTIONS = {
  bases: integer("Basis vectors that normal rows are mixed from", 5, 2, 256),
  width: integer("Units in each hidden layer, and in the representation", 64, 3, 4096),
  separation: real("The weight of the separation loss", 0.06, 0, 100),
  alignment: real("The weight of the alignment loss", 0.1, 0, 100),
  steps: integer("Training steps", 400, 1, 10_000_000),
  rate: real("The first learning rate", 0.02, 0, 1),
};

type DrlValues = ValuesOf<typeof OPTIONS>;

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
  about: "A network that mixes normal rows from a few patterns; finds rows far from all of them",
  options: OPTIONS,
  learnsFrom: "ordinary",
  fit,
  score,
};

async function fit(data: Encoded, values: DrlValues, run: FitRun): Promise<DrlState> {
  const { bases, width } = values;
  if (bases >= width) {
    throw new UsageError(`drl.bases (${bases}) must be less than drl.width (${width}).`);
  }
  const scaling = fitScaling(data.inputs, quarterRange);
  const rows = rescale(scaling, data.inputs);
  const random = new Random(run.seed);
  const basis = { shape: [bases, width], values: orthonormalBasis(bases, width, random).values };
  using batches = new Batches(rows, clamp(Math.round(32768 / rows.columns), 32, 256), random);
  const weights = await train({
    weights: initNetwork(rows.columns, width, bases, random),
    frozen: { basis },
    steps: values.steps,
    optimizer: { rate: exponential(values.rate, 0.02) },
    loss: (params) => totalLoss(params, batches.next(), values),
    signal: run.signal,
    onProgress: run.onProgress,
  });
  return { scaling, weights: { ...weights, basis } };
}

async function score(state: DrlState, data: Encoded): Promise<Scores> {
  const [squares, blame] = await evaluate(
    state.weights,
    [rescale(state.scaling, data.inputs)],
    (params, [x]) => {
      const squares = (rows: tf.Tensor): tf.Tensor =>
        tf.sum(tf.square(decompose(params, rows as tf.Tensor2D).residual), 1);
      const { value, grad } = tf.valueAndGrad(squares)(x);
      return [value, tf.abs(tf.mul(grad, x))];
    },
  );
  return { scores: squares.values.map(Math.sqrt), blame };
}
