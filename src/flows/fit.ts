import type { FitRun } from "../detector/contract.ts";
import { maskedDense } from "../detector/likelihood/gradient_score.ts";
import { Batches } from "../engine/batches.ts";
import { evaluate } from "../engine/evaluate.ts";
import { fillNormal } from "../engine/random.ts";
import { oneCycle } from "../engine/schedules.ts";
import { tf } from "../engine/tf.ts";
import { train } from "../engine/train.ts";
import { type Params, toTensor, type Weights } from "../engine/weights.ts";
import { UsageError } from "../errors.ts";
import { type Matrix, takeRows } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { clamp, mean, range } from "../stats/summary.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { buildFlow } from "./build.ts";
import { initSpecialist } from "./context.ts";
import { dequantisingNoise } from "./dequantise.ts";
import { fitWhitening } from "./fit_whitening.ts";
import { type Flow, type FlowRows, given, likelihoodModel } from "./flow.ts";
import { countWeights, initNetworks } from "./network.ts";
import type { FlowSettings } from "./options.ts";
import { planFlow } from "./plan.ts";

/** Rows to learn from, rows that say when to stop, and the noise that both get. */
export interface Lesson {
  readonly training: FlowRows;
  readonly heldOut: FlowRows;
  readonly noise: Float32Array;
}

/** The circumstances of a flow's training. */
export interface FlowRun extends Pick<FitRun, "signal" | "onProgress"> {
  readonly random: Random;
}

const HELD_OUT_SHARE = 0.15;
const MAX_HELD_OUT = 1000;
/** The cells of a training batch, and of the rows that are checked between them. */
const BATCH_CELLS = 2 ** 15;
const CHECK_CELLS = 2 ** 17;
/** The peak learning rate times the width of the hidden layers: wide networks need small steps. */
const RATE = 0.015;
/** With Adam's moments and the gradients, this many weights take about a gigabyte. */
const MAX_WEIGHTS = 40_000_000;

/** Holds some of at least two rows out, and settles the noise. */
export function prepareLesson(rows: FlowRows, smoothing: number, random: Random): Lesson {
  const order = random.shuffle(range(rows[0].rows));
  const held = clamp(Math.round(HELD_OUT_SHARE * order.length), 1, MAX_HELD_OUT);
  return {
    training: takeFlowRows(rows, order.subarray(held)),
    heldOut: takeFlowRows(rows, order.subarray(0, held)),
    noise: dequantisingNoise(rows[0], smoothing, random),
  };
}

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
    tf.neg(tf.mean(model.logDensity(params, rows.map(toTensor), maskedDense)));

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
      (params, chunk) => [model.logDensity(params, chunk, maskedDense)],
    );
    return mean(values);
  };
  const best = await likelihood(learnt) >= await likelihood(weights) ? learnt : weights;
  return { plan: frozen.plan, weights: { ...frozen.weights, ...best } };
}

/** A copy of the given rows, in the given order. */
export function takeFlowRows([values, groups]: FlowRows, rows: ArrayLike<number>): FlowRows {
  return [takeRows(values, rows), groups && takeRows(groups, rows)];
}

function addNoise(rows: Matrix, noise: Float32Array, random: Random): Matrix {
  const values = fillNormal(new Float32Array(rows.values.length), random);
  for (let at = 0; at < values.length;) {
    for (let column = 0; column < noise.length; column++, at++) {
      values[at] = rows.values[at] + values[at] * noise[column];
    }
  }
  return { ...rows, values };
}
