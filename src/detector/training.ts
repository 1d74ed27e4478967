/**
 * The training settings that the networks from papers share, as options over a preset.
 *
 * @module
 */
import type { OptimizerOptions } from "../engine/adam.ts";
import {
  constant,
  cosine,
  exponential,
  oneCycle,
  type Schedule,
  stepDecay,
} from "../engine/schedules.ts";
import { choice, integer, real, type ValuesOf } from "./options.ts";
import { orPreset, override } from "./presets.ts";

const SCHEDULES = ["one-cycle", "constant", "cosine", "exponential", "step"] as const;

/** The options for the length of training, its batches and its optimiser. */
export const TRAINING_OPTIONS = {
  steps: orPreset(integer("Training steps", 1, 1, 10_000_000)),
  epochs: orPreset(real("Passes over the training rows, unless `steps` is set", 1, 0, 10_000_000)),
  batch: orPreset(integer("Rows in a step", 2, 2, 65_536)),
  rate: orPreset(real("The highest learning rate", 0, 0, 1)),
  schedule: orPreset(choice("How the learning rate changes", SCHEDULES)),
  decay: orPreset(real("The share of the rate that `exponential` and `step` end at", 1, 0, 1)),
  decayAt: orPreset(real("The share of training after which `step` lowers the rate", 1, 0, 1)),
  weightDecay: orPreset(real("The optimiser's weight decay", 0, 0, 10)),
};

type TrainingValues = ValuesOf<typeof TRAINING_OPTIONS>;

/** How a network is trained. The options say what each setting means. */
export type TrainingPlan = {
  readonly [Name in keyof TrainingValues]: Exclude<TrainingValues[Name], "preset">;
};

/** What a preset says of training. It gives its length in steps or in epochs. */
export type TrainingPreset =
  & Pick<TrainingPlan, "batch" | "rate" | "schedule">
  & Partial<TrainingPlan>
  & ({ readonly steps: number } | { readonly epochs: number });

/** The settings that a preset may leave out. */
export const TRAINING_DEFAULTS = { decay: 0.1, decayAt: 0.2, weightDecay: 0 };

/** A preset's plan for `rows` training rows, with whatever the user set in its place. */
export function planTraining<Preset extends TrainingPreset>(
  preset: Preset,
  values: TrainingValues,
  rows: number,
): Preset & TrainingPlan {
  const plan = override<TrainingPreset>({ ...TRAINING_DEFAULTS, ...preset }, values) as
    & Preset
    & TrainingPlan;
  const stepsPerEpoch = Math.ceil(rows / plan.batch);
  const epochs = values.epochs === "preset" ? preset.epochs : values.epochs;
  const planned = epochs === undefined
    ? plan.steps
    : Math.max(1, Math.round(epochs * stepsPerEpoch));
  const steps = values.steps === "preset" ? planned : values.steps;
  return { ...plan, steps, epochs: Number((steps / stepsPerEpoch).toPrecision(4)) };
}

/** A plan's learning rate. `rise` is the share of training over which one cycle climbs. */
export function scheduleOf(
  { schedule, rate, decay, decayAt }: Omit<TrainingPlan, "epochs">,
  rise?: number,
): Schedule {
  switch (schedule) {
    case "one-cycle":
      return oneCycle(rate, rise);
    case "constant":
      return constant(rate);
    case "cosine":
      return cosine(rate);
    case "exponential":
      return exponential(rate, decay);
    case "step":
      return stepDecay(rate, decay, [decayAt]);
  }
}

/** Adam, with a plan's learning rate and weight decay. */
export function optimizerOf(plan: TrainingPlan): OptimizerOptions {
  return { rate: scheduleOf(plan), weightDecay: plan.weightDecay };
}
