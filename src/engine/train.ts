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
  /** The optimisers' moments. Those of the second update are under `1/`, and so on. */
  readonly moments: Weights;
  readonly best?: Best;
}

/** A loss, and the way to descend it. */
export interface Objective {
  readonly optimizer: OptimizerOptions;
  /** The loss of one batch; steps count from 0. Tensors made here are disposed of afterwards. */
  loss(params: Params, step: number): tf.Scalar;
}

/** One of several objectives that take turns, as a GAN's do. Each has an optimiser of its own. */
export interface Update extends Objective {
  /** The networks that it moves: `critic` stands for that weight, or all those under `critic/`. */
  readonly networks: readonly string[];
}

/** The weights of a run, its length, and the ways to follow and stop it. */
interface Run {
  /** The weights to learn, at their first values. They are not changed. */
  readonly weights: Weights;
  /** Further arrays that `loss` finds among its parameters, and that are not learnt. */
  readonly frozen?: Weights;
  readonly steps: number;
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

/** Training of all the weights on one loss. */
export interface Training extends Run, Objective {}

/** Training in which each step takes every update in turn. Progress reports the last one's loss. */
export interface AlternatingTraining extends Run {
  readonly updates: readonly Update[];
}

/**
 * The training loop of every model. Returns the learnt weights, without the frozen ones: those
 * with the lowest validation loss if there is one, and otherwise the last.
 *
 * @throws {OddrowError} If the loss or a weight stops being a finite number.
 */
export async function train(training: Training | AlternatingTraining): Promise<Weights> {
  const { steps, resume, validate, checkpointEvery = 500, onCheckpoint, onProgress } = training;
  await ready();
  const pacer = new Pacer(training.signal);
  const earlyStop = validate && new EarlyStop(validate, resume?.best);
  using held = new DisposableStack();
  const frozen = held.adopt(toParams(training.frozen ?? {}), tf.dispose);
  const learnt = held.adopt(toParams(resume?.weights ?? training.weights), tf.dispose);
  const updates = "updates" in training
    ? training.updates
    : [{ ...training, networks: Object.keys(learnt) }];
  const optimizers = updates.map(({ networks, optimizer }, i) => {
    const moments = resume && momentsOf(resume.moments, i);
    return held.use(new Adam(learnt, namesIn(learnt, networks), optimizer, moments));
  });

  const first = (resume?.step ?? 0) + 1;
  for (let step = first, last = step > steps; !last; step++) {
    using scope = new DisposableStack();
    const losses = updates.map((update, i) => {
      const loss = (): tf.Scalar => update.loss({ ...frozen, ...learnt }, step - 1);
      return scope.adopt(descend(loss, optimizers[i], step - 1, steps), tf.dispose);
    });
    last = step === steps;
    if (earlyStop && (last || step % validate.every === 0)) {
      last = await earlyStop.check(learnt, frozen) || last;
    }
    if (onCheckpoint && (last || step % checkpointEvery === 0)) {
      const weights = finite(await toWeights(learnt), step);
      await onCheckpoint({
        step,
        weights,
        moments: await allMoments(optimizers),
        best: earlyStop?.best,
      });
    }
    // Reading the loss makes a GPU finish its queue, so it is read only now and then.
    if (last || step === first || pacer.due) {
      const [value] = await losses[losses.length - 1].data();
      if (!Number.isFinite(value)) throw diverged(step);
      onProgress?.({ step, steps, loss: value });
      await pacer.pause();
    }
  }
  return finite(earlyStop?.best?.weights ?? await toWeights(learnt), steps);
}

/** The names of the weights that belong to the given networks. */
function namesIn(params: Params, networks: readonly string[]): string[] {
  const belongs = (name: string): boolean =>
    networks.some((network) => name === network || name.startsWith(`${network}/`));
  return Object.keys(params).filter(belongs);
}

/** Takes one step, and returns the loss before it. */
function descend(loss: () => tf.Scalar, adam: Adam, step: number, steps: number): tf.Scalar {
  return tf.tidy(() => {
    const { weights } = adam;
    const { value, grads } = withBlas(() => gradients(loss, weights));
    if (!grads.some(Boolean)) throw new Error("The loss depends on none of the weights.");
    adam.update(weights.map((weight, i) => grads[i] ?? tf.zerosLike(weight)), step, steps);
    return value;
  });
}

function momentKey(update: number, name: string): string {
  return update === 0 ? name : `${update}/${name}`;
}

async function allMoments(optimizers: readonly Adam[]): Promise<Weights> {
  const each = await Promise.all(optimizers.map((adam) => adam.moments()));
  return Object.fromEntries(
    each.flatMap((moments, update) =>
      Object.entries(moments).map(([name, moment]) => [momentKey(update, name), moment])
    ),
  );
}

/** One update's part of what {@link allMoments} gave. */
function momentsOf(all: Weights, update: number): Weights {
  return Object.fromEntries(
    Object.entries(all).flatMap(([key, moment]) => {
      const name = key.slice(key.indexOf("/") + 1);
      return key === momentKey(update, name) ? [[name, moment]] : [];
    }),
  );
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
