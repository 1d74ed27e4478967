import type { FitRun } from "../detector/contract.ts";
import { type LikelihoodModel, maskedDense } from "../detector/likelihood/gradient_score.ts";
import { Batches } from "../engine/batches.ts";
import { evaluate } from "../engine/evaluate.ts";
import { oneCycle } from "../engine/schedules.ts";
import { tf } from "../engine/tf.ts";
import { train } from "../engine/train.ts";
import { type Params, toTensor, type Weights } from "../engine/weights.ts";
import { UsageError } from "../errors.ts";
import type { Matrix } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { clamp, mean, range } from "../stats/summary.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { buildFlow } from "./build.ts";
import { initSpecialist } from "./context.ts";
import { fitWhitening } from "./fit_whitening.ts";
import { type Flow, type FlowRows, given, likelihoodModel } from "./flow.ts";
import { addNoise, type Lesson, takeFlowRows } from "./lesson.ts";
import { countWeights, initNetworks } from "./network.ts";
import type { FlowSettings } from "./options.ts";
import { planFlow } from "./plan.ts";

/** The circumstances of a flow's training. */
export interface FlowRun extends Pick<FitRun, "signal" | "onProgress"> {
  readonly random: Random;
}

/** The cells of a training batch, and of the rows that are checked between them. */
const BATCH_CELLS = 2 ** 15;
const CHECK_CELLS = 2 ** 17;
/** The peak learning rate times the width of the hidden layers: wide networks need small steps. */
const RATE = 0.015;
/** The odds that a specialist gives to a row being filed under the wrong group. */
const STRAY_ODDS = 0.25;
/** With Adam's moments and the gradients, this many weights take about a gigabyte. */
const MAX_WEIGHTS = 40_000_000;

/** Fits a flow by maximum likelihood, without context. */
export async function fitFlow(lesson: Lesson, settings: FlowSettings, run: FlowRun): Promise<Flow> {
  const { training: [training], heldOut: [heldOut], noise } = lesson;
  const plan = planFlow(training.rows, training.columns, settings, run.random);
  const { networks } = buildFlow(plan);
  if (countWeights(networks) > MAX_WEIGHTS) {
    throw new UsageError(
      `This flow would need ${formatNumber(countWeights(networks))} weights for ` +
        `${counted(plan.width, "input")}. Use the default architecture and map, or fewer columns.`,
    );
  }
  const frozen = { plan, weights: await fitWhitening(training, noise, run.random) };
  const ungrouped: Lesson = { training: [training], heldOut: [heldOut], noise };
  return await learn(frozen, initNetworks(networks, run.random), ungrouped, settings.steps, run);
}

/** Teaches a flow its context. The result holds the generalist's weights as they were. */
export function fitSpecialist(
  generalist: Flow,
  levels: readonly number[],
  lesson: Lesson,
  steps: number,
  run: FlowRun,
): Promise<Flow> {
  const weights = initSpecialist(generalist.weights, levels, run.random);
  return learn(generalist, weights, lesson, steps, run);
}

/** Adds `weights` to a flow: trained, unless the held-out rows were likelier before training. */
async function learn(
  frozen: Flow,
  weights: Weights,
  { training, heldOut, noise }: Lesson,
  steps: number,
  { random, signal, onProgress }: FlowRun,
): Promise<Flow> {
  const model = likelihoodModel(frozen);
  const blur = ([values, groups]: FlowRows): Matrix[] =>
    given([addNoise(values, noise, random), groups]);
  const loss = (params: Params, rows: readonly Matrix[]): tf.Scalar =>
    tf.neg(tf.mean(objective(model, params, rows.map(toTensor))));

  // A few held-out rows are repeated, so that their noise does not decide when to stop.
  const checkRows = clamp(Math.floor(CHECK_CELLS / noise.length), 64, 512);
  const checked = blur(takeFlowRows(heldOut, range(checkRows).map((i) => i % heldOut[0].rows)));
  const batchRows = clamp(Math.floor(BATCH_CELLS / noise.length), 32, 128);
  using batches = new Batches(training[0], batchRows, random);
  const learnt = await train({
    weights,
    frozen: model.weights,
    steps,
    optimizer: {
      rate: oneCycle(RATE * Math.min(1, 64 / frozen.plan.hidden[0]), 0.1),
      weightDecay: 0.1,
      decoupled: true,
      clip: 10,
    },
    loss: (params) => loss(params, blur(takeFlowRows(training, batches.nextRows()))),
    validate: {
      every: Math.max(20, Math.ceil(steps / 25)),
      patience: 4,
      loss: (params) => loss(params, checked),
    },
    signal,
    onProgress,
  });

  const likelihood = async (candidate: Weights): Promise<number> => {
    const [{ values }] = await evaluate(
      { ...model.weights, ...candidate },
      checked,
      (params, chunk) => [objective(model, params, chunk)],
    );
    return mean(values);
  };
  const best = await likelihood(learnt) >= await likelihood(weights) ? learnt : weights;
  return { plan: frozen.plan, weights: { ...frozen.weights, ...best } };
}

/**
 * Each row's log-likelihood. With groups, it is that of a mixture in which a row comes from its own
 * group or from anywhere in the table, less what the specialist cannot change. The generalist then
 * explains a misfiled row, and the specialist does not learn it as part of the group.
 */
function objective(model: LikelihoodModel, params: Params, rows: tf.Tensor2D[]): tf.Tensor1D {
  const own = model.logDensity(params, rows, maskedDense);
  if (rows.length === 1) return own;
  const general = model.logDensity(params, [rows[0]], maskedDense);
  return tf.softplus(tf.sub<tf.Tensor1D>(tf.sub(own, general), Math.log(STRAY_ODDS)));
}
