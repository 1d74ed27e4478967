import type { Detector, FitRun, Scores } from "../../detector/contract.ts";
import { optimizerOf } from "../../detector/training.ts";
import { Batches } from "../../engine/batches.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { squaredError } from "../../engine/layers.ts";
import type { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import { type Params, toTensor, type Weights } from "../../engine/weights.ts";
import { type Matrix, rowOf, takeRows } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import type { Encoded, Field } from "../../encode/encoded.ts";
import { filledIn, SCALINGS } from "../../detector/presets.ts";
import { type Aggregate, AGGREGATES } from "./aggregate.ts";
import { drawNoise, trainingPairs } from "./corrupt.ts";
import { drawShifts, drawSpikes, drawSwaps } from "./hard_negatives.ts";
import { type Network, type NetworkName, NETWORKS } from "./network.ts";
import { type NoiseValues, OPTIONS, type Plan, planFor } from "./options.ts";

/** A fitted noise evaluator. */
export interface NoiseState {
  readonly scaling: Scaling;
  readonly network: NetworkName;
  readonly weights: Weights;
  readonly aggregate: Aggregate;
}

/**
 * Noise evaluation (Dai, Hwang and Fan 2025). A network h learns to tell how much noise was added
 * to each input, by minimising `‖h(x)‖² + ‖h(x + ε) − |ε|‖²` over normal rows x (eq. 9). A row's
 * score is an aggregate of the noise that h sees in it, and an output's square is its input's blame.
 */
export const noise: Detector<NoiseValues, NoiseState> = {
  name: "noise",
  paperNames: ["Noise evaluation"],
  about: "A network that learns how far each cell is from normal; best with a clean reference",
  options: OPTIONS,
  learnsFrom: "ordinary",
  fit,
  valuesUsed: (values, data) => filledIn(values, planFor(values, data)),
  score,
};

/** What is added to `batch` to make each of its noisy copies. */
function drawChanges(
  batch: Matrix,
  fields: readonly Field[],
  plan: Plan,
  random: Random,
): Matrix[] {
  const changes = plan.ratios.split("+").map((ratio) => drawNoise(batch, plan, +ratio, random));
  if (plan.shifts > 0) changes.push(drawShifts(batch, plan.inputs, plan.shifts, random));
  if (plan.swaps > 0) changes.push(drawSwaps(batch, fields, plan.swaps, random));
  if (plan.spikes > 0) changes.push(drawSpikes(batch, plan.inputs, plan.spikes, random));
  return changes;
}

/** Eq. 9, as a mean over every cell of `batch` and of its copies with each of `changes` added. */
export function noiseLoss(
  network: Network,
  params: Params,
  batch: Matrix,
  changes: readonly Matrix[],
): tf.Scalar {
  const { inputs, targets } = trainingPairs(batch, changes);
  return squaredError(network.forward(params, toTensor(inputs)), toTensor(targets));
}

/** The paper's algorithm 2: every step draws fresh noise for its batch. */
async function fit(data: Encoded, values: NoiseValues, run: FitRun): Promise<NoiseState> {
  const plan = planFor(values, data);
  const scaling = SCALINGS[plan.scaling](data);
  const rows = rescale(scaling, data.inputs);
  const network = NETWORKS[values.network];
  const random = new Random(run.seed);
  using batches = new Batches(rows, plan.batch, random);
  const weights = await train({
    weights: network.init(rows.columns, plan, random),
    steps: plan.steps,
    optimizer: { ...optimizerOf(plan), amsgrad: true },
    loss(params) {
      const batch = takeRows(rows, batches.nextRows());
      return noiseLoss(network, params, batch, drawChanges(batch, data.fields, plan, random));
    },
    signal: run.signal,
    onProgress: run.onProgress,
    ...run.resumable,
  });
  return { scaling, network: values.network, weights, aggregate: plan.aggregate };
}

async function score(state: NoiseState, data: Encoded): Promise<Scores> {
  const [blame] = await evaluate(
    state.weights,
    [rescale(state.scaling, data.inputs)],
    (params, [x]) => [NETWORKS[state.network].forward(params, x)],
  );
  // Far from the training rows an output may be very negative, which does not mean normal.
  for (let i = 0; i < blame.values.length; i++) blame.values[i] = Math.abs(blame.values[i]);
  const aggregate = AGGREGATES[state.aggregate];
  const scores = new Float32Array(data.rows).map((_, row) => aggregate(rowOf(blame, row)));
  // Squared, one large output outweighs the many small ones of a category with many levels.
  for (let i = 0; i < blame.values.length; i++) blame.values[i] *= blame.values[i];
  return { scores, blame };
}
