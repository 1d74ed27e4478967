import type { Detector, FitRun, Scores } from "../../detector/contract.ts";
import { Batches } from "../../engine/batches.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { squaredError } from "../../engine/layers.ts";
import { train } from "../../engine/train.ts";
import { toTensor, type Weights } from "../../engine/weights.ts";
import { rowOf, takeRows } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { fitScaling, rescale, type Scaling } from "../../stats/scaling.ts";
import type { Encoded } from "../../table/encoded.ts";
import { type Aggregate, AGGREGATES } from "./aggregate.ts";
import { drawNoise, drawSwaps, trainingPairs } from "./corrupt.ts";
import { type NetworkName, NETWORKS } from "./network.ts";
import { type NoiseValues, OPTIONS, planFor } from "./options.ts";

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
 * score is an aggregate of the noise that h sees in it, and each output is its input's blame.
 */
export const noise: Detector<NoiseValues, NoiseState> = {
  name: "noise",
  about: "A network that learns how far each cell is from normal; best with a clean reference",
  options: OPTIONS,
  learnsFrom: "ordinary",
  fit,
  score,
};

/** The paper's algorithm 2: every step draws fresh noise for its batch. */
async function fit(data: Encoded, values: NoiseValues, run: FitRun): Promise<NoiseState> {
  const plan = planFor(values, data.rows, data.inputs.columns);
  const scaling = fitScaling(data.inputs, plan.unit);
  const rows = rescale(scaling, data.inputs);
  const ratios = values.ratios.split("+").map(Number);
  const network = NETWORKS[values.network];
  const random = new Random(run.seed);
  using batches = new Batches(rows, plan.batch, random);
  const weights = await train({
    weights: network.init(rows.columns, plan.width, random),
    steps: plan.steps,
    optimizer: plan.optimizer(plan.rate),
    loss(params) {
      const batch = takeRows(rows, batches.nextRows());
      const noises = ratios.map((ratio) => drawNoise(batch, values, ratio, random));
      if (plan.swaps > 0) noises.push(drawSwaps(batch, data.fields, plan.swaps, random));
      const { inputs, targets } = trainingPairs(batch, noises);
      return squaredError(network.forward(params, toTensor(inputs)), toTensor(targets));
    },
    signal: run.signal,
    onProgress: run.onProgress,
  });
  return { scaling, network: values.network, weights, aggregate: plan.aggregate };
}

async function score(state: NoiseState, data: Encoded): Promise<Scores> {
  const [blame] = await evaluate(
    state.weights,
    [rescale(state.scaling, data.inputs)],
    (params, [x]) => [NETWORKS[state.network].forward(params, x)],
  );
  // Far from the training rows an output may run off below zero, which is no sign of normality.
  for (let i = 0; i < blame.values.length; i++) blame.values[i] = Math.abs(blame.values[i]);
  const aggregate = AGGREGATES[state.aggregate];
  const scores = new Float32Array(data.rows).map((_, row) => aggregate(rowOf(blame, row)));
  return { scores, blame };
}
