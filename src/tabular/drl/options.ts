import { integer, real, type ValuesOf } from "../../detector/options.ts";
import {
  planTraining,
  TRAINING_OPTIONS,
  type TrainingPlan,
  type TrainingPreset,
} from "../../detector/training.ts";
import { clamp } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import {
  fastSteps,
  HE_GAIN,
  orPreset,
  PRESET,
  SCALING,
  type ScalingName,
} from "../../detector/presets.ts";

/** The options of DRL. */
export const OPTIONS = {
  preset: PRESET,
  bases: integer("Basis vectors that normal rows are mixed from", 5, 2, 256),
  separation: real("The weight of the separation loss", 0.06, 0, 100),
  alignment: real("The weight of the alignment loss", 0.1, 0, 100),
  width: orPreset(integer("Units in each hidden layer, and in the representation", 128, 3, 4096)),
  layers: integer("Dense layers in the feature extractor, and in the weight learner", 2, 1, 32),
  scaling: SCALING,
  ...TRAINING_OPTIONS,
};

/** The values of {@link OPTIONS}. */
export type DrlValues = ValuesOf<typeof OPTIONS>;

/** What a preset decides besides training. */
interface Design {
  readonly width: number;
  readonly gain: number;
  readonly scaling: ScalingName;
}

/**
 * Large initial weights and a low rate: the two networks are drawn together where there are rows, and
 * keep their random disagreement elsewhere. A high rate makes them agree everywhere.
 */
function fastPlan(data: Encoded): Design & TrainingPreset {
  return {
    width: 96,
    gain: HE_GAIN,
    scaling: "range",
    steps: fastSteps(data, 400),
    rate: 4e-3,
    batch: clamp(Math.round(16384 / data.inputs.columns), 32, 128),
    schedule: "one-cycle",
  };
}

const PAPER_PLAN: Design & TrainingPreset = {
  width: 128,
  gain: 1,
  scaling: "standard",
  epochs: 200,
  rate: 0.05,
  batch: 512,
  schedule: "exponential",
  decay: 0.02,
};

/** The preset's plan for these rows, with whatever the user set in its place. */
export function planFor(values: DrlValues, data: Encoded): Design & TrainingPlan {
  return planTraining(values.preset === "paper" ? PAPER_PLAN : fastPlan(data), values, data.rows);
}
