import { OddrowError } from "../errors.ts";
import { Adam, type OptimizerOptions } from "./adam.ts";
import { withBlas } from "./cpu/blas.ts";
import { ready } from "./device.ts";
import { type Best, EarlyStop, type Validation } from "./early_stop.ts";
import { gradients } from "./gradients/tape.ts";
import { Pacer } from "../work.ts";
import { tf } from "./tf.ts";
import { type Params, toParams, toWeights, type Weights } from "./weights.ts";

/** How far training has come: `step` of `steps` are done, and the last had this `loss`. */
export interface TrainProgress {
  readonly step: number;
  readonly steps: number;
  readonly loss: number;
}

/** All that training needs to carry on after `step` steps, as plain data. */
export interface Checkpoint {
  readonly step: number;
  readonly weights: Weights;
  readonly moments: Weights;
  readonly best?: Best;
}

/** What to train, and how. */
export interface Training {
  /** The weights to learn, at their first values. They are not changed. */
  readonly weights: Weights;
  /** Further arrays that `loss` finds among its parameters, and that are not learnt. */
  readonly frozen?: Weights;
  readonly steps: number;
  readonly optimizer: OptimizerOptions;
  /** The loss of one batch; steps count from 0. Tensors made here are disposed of afterwards. */
  loss(params: Params, step: number): tf.Scalar;
  readonly validate?: Validation;
  /** Carries on from here. The run repeats exactly if `loss` draws its batch from `step` alone. */
  readonly resume?: Checkpoint;
  /** The steps between calls of `onCheckpoint`, which is also called after the last step. */
  readonly checkpointEvery?: number;
  readonly onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  readonly signal?: AbortSignal;
  /** Called after the first step, after the last, and some 25 times a second between them. */
  readonly onProgress?: (progress: TrainProgress) => void;
}

/**
 * The training loop of every model. Returns the learnt weights, without the frozen ones: those
 * with the lowest validation loss if there is one, and otherwise the last.
 *
 * @throws {OddrowError} If the loss or a weight stops being a finite number.
 */
export async function train(training: Training): Promise<Weights> {
  const { steps, resume, validate, checkpointEvery = 500, onCheckpoint, onProgress } = training;
  await ready();
  const pacer = new Pacer(training.signal);
  const earlyStop = validate && new EarlyStop(validate, resume?.best);
  using adam = new Adam(resume?.weights ?? training.weights, training.optimizer, resume?.moments);
  using held = new DisposableStack();
  const frozen = held.adopt(toParams(training.frozen ?? {}), tf.dispose);

  const first = (resume?.step ?? 0) + 1;
  for (let step = first, last = step > steps; !last; step++) {
    using scope = new DisposableStack();
    const loss = scope.adopt(descend(training, adam, frozen, step - 1), tf.dispose);
    last = step === steps;
    if (earlyStop && (last || step % validate.every === 0)) {
      last = await earlyStop.check(adam.params, frozen) || last;
    }
    if (onCheckpoint && (last || step % checkpointEvery === 0)) {
      const weights = finite(await toWeights(adam.params), step);
      await onCheckpoint({ step, weights, moments: await adam.moments(), best: earlyStop?.best });
    }
    // Reading the loss makes a GPU finish its queue, so it is read only now and then.
    if (last || step === first || pacer.due) {
      const [value] = await loss.data();
      if (!Number.isFinite(value)) throw diverged(step);
      onProgress?.({ step, steps, loss: value });
      await pacer.pause();
    }
  }
  return finite(earlyStop?.best?.weights ?? await toWeights(adam.params), steps);
}

/** Takes one step, and returns the loss before it. */
function descend(training: Training, adam: Adam, frozen: Params, step: number): tf.Scalar {
  return tf.tidy(() => {
    const learnt = Object.values(adam.params);
    const loss = (): tf.Scalar => training.loss({ ...frozen, ...adam.params }, step);
    const { value, grads } = withBlas(() => gradients(loss, learnt));
    if (!grads.some(Boolean)) throw new Error("The loss depends on none of the weights.");
    adam.update(learnt.map((param, i) => grads[i] ?? tf.zerosLike(param)), step, training.steps);
    return value;
  });
}

function finite(weights: Weights, step: number): Weights {
  if (Object.values(weights).every(({ values }) => values.every(Number.isFinite))) return weights;
  throw diverged(step);
}

function diverged(step: number): OddrowError {
  return new OddrowError(
    `Training diverged by step ${step}: its numbers are no longer finite. ` +
      "Try a lower learning rate, or another method.",
  );
}
