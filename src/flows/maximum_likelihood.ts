import type { FitProgress, FitRun } from "../detector/contract.ts";
import { scheduleOf, TRAINING_DEFAULTS, type TrainingPlan } from "../detector/training.ts";
import { Batches } from "../engine/batches.ts";
import { evaluate } from "../engine/evaluate.ts";
import { tf } from "../engine/tf.ts";
import { train } from "../engine/train.ts";
import { type Params, toTensor, type Weights } from "../engine/weights.ts";
import type { Matrix } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { clamp, mean, range } from "../stats/summary.ts";
import { type FlowRows, takeFlowRows } from "./rows.ts";
import { dequantised, type TrainingSplit } from "./split.ts";

/** The circumstances of a density's training. */
export interface FlowRun extends Pick<FitRun, "signal" | "onProgress" | "resumable"> {
  readonly random: Random;
}

/** A density to train. */
export interface Trainable {
  readonly weights: Weights;
  readonly frozen: Weights;
  readonly plan: Omit<TrainingPlan, "epochs">;
  /** Each row's log-likelihood. `step` is given for training batches, and not for held-out rows. */
  logLikelihood(params: Params, rows: tf.Tensor2D[], step?: number): tf.Tensor1D;
}

/** The rows of a training batch, and those of a validation check: fewer on a wide table. */
const BATCH = { cells: 2 ** 15, least: 32, most: 128 };
const CHECK = { cells: 2 ** 17, least: 64, most: 512 };
/** Validation runs this many times in a full run, but leaves at least `steps` between checks. */
const CHECKS = { count: 25, steps: 20, patience: 4 };
/** The share of the steps over which the learning rate rises. */
const WARM_UP = 0.1;

/** The run of stage `index`, from 0, out of `count` stages with equally many steps. */
export function stageOf(run: FlowRun, index: number, count: number): FlowRun {
  const onProgress = ({ step, steps, loss }: FitProgress): void =>
    run.onProgress?.({ step: index * steps + step, steps: count * steps, loss });
  return { ...run, onProgress, resumable: index === 0 ? run.resumable : undefined };
}

/** One cycle of `steps` up to `rate`, with batches sized to rows of so many `columns`. */
export function fastTraining(steps: number, rate: number, columns: number): Trainable["plan"] {
  const batch = rowsWithin(BATCH, columns);
  return { ...TRAINING_DEFAULTS, steps, rate, batch, schedule: "one-cycle", weightDecay: 0.1 };
}

/** Batches of the training rows of `split`, sized to their width. Declare it with `using`. */
export function batchesOf({ training: [values] }: TrainingSplit, random: Random): Batches {
  return new Batches(values, rowsWithin(BATCH, values.columns), random);
}

/**
 * Trains with AdamW on noisy batches, and stops early by the held-out rows. Returns the weights
 * under which those were likeliest, which may be the first ones.
 */
export async function maximiseLikelihood(
  { weights, frozen, plan, logLikelihood }: Trainable,
  split: TrainingSplit,
  { random, signal, onProgress, resumable }: FlowRun,
): Promise<Weights> {
  const { training, heldOut, noise } = split;
  const { steps, batch, weightDecay } = plan;
  const noisy = (rows: FlowRows, chosen: ArrayLike<number>): Matrix[] =>
    dequantised(takeFlowRows(rows, chosen), noise, random);
  const loss = (params: Params, rows: readonly Matrix[], step?: number): tf.Scalar =>
    tf.neg(tf.mean(logLikelihood(params, rows.map(toTensor), step)));

  // A few held-out rows are repeated, so that their noise does not decide when to stop.
  const repeated = range(rowsWithin(CHECK, heldOut[0].columns)).map((i) => i % heldOut[0].rows);
  const checked = noisy(heldOut, repeated);
  using batches = new Batches(training[0], batch, random);
  const learnt = await train({
    weights,
    frozen,
    steps,
    optimizer: { rate: scheduleOf(plan, WARM_UP), weightDecay, decoupled: true, clip: 10 },
    loss: (params, step) => loss(params, noisy(training, batches.nextRows()), step),
    validate: {
      every: Math.max(CHECKS.steps, Math.ceil(steps / CHECKS.count)),
      patience: CHECKS.patience,
      loss: (params) => loss(params, checked),
    },
    signal,
    onProgress,
    ...resumable,
  });

  const likelihood = async (candidate: Weights): Promise<number> => {
    const [{ values }] = await evaluate(
      { ...frozen, ...candidate },
      checked,
      (params, chunk) => [logLikelihood(params, chunk)],
    );
    return mean(values);
  };
  return await likelihood(learnt) >= await likelihood(weights) ? learnt : weights;
}

function rowsWithin({ cells, least, most }: typeof BATCH, columns: number): number {
  return clamp(Math.floor(cells / columns), least, most);
}
