import { integer, type Option, text, type ValuesOf } from "../../detector/options.ts";
import {
  planTraining,
  TRAINING_OPTIONS,
  type TrainingPlan,
  type TrainingPreset,
} from "../../detector/training.ts";
import { clamp } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { fastSteps, orPreset, PRESET, SCALING, type ScalingName } from "../../detector/presets.ts";
import { GROUPS_PATTERN } from "./groups.ts";

const SHARE = String.raw`(\d?\.\d*[1-9]\d*|[1-9](\.0*)?)`;

/** Declares the hidden layers of `part`, each as a share of the width. */
export function layersOption(part: string): Option<string> {
  return orPreset(text(
    `The hidden layers of ${part}, each as a multiple of \`width\``,
    "1",
    "numbers above 0 and under 10, joined by +",
    new RegExp(`^${SHARE}(\\+${SHARE})*$`),
  ));
}

/** The options that MIVAE and MIAEAD share. */
export const SHARED_OPTIONS = {
  preset: PRESET,
  groups: text(
    "Columns to judge together; the others are grouped by correlation",
    "",
    "named groups, such as money:price+total;size:weight+volume",
    GROUPS_PATTERN,
  ),
  autoGroups: integer("How many groups the columns outside the named groups form", 3, 1, 256),
  latent: orPreset(integer("Size of the latent code", 1, 1, 512)),
  width: orPreset(integer("The units that each hidden layer's size is a share of", 64, 1, 4096)),
  layers: layersOption("the sub-encoders"),
  scaling: SCALING,
  ...TRAINING_OPTIONS,
};

/** The values of {@link SHARED_OPTIONS}. */
export type SharedValues = ValuesOf<typeof SHARED_OPTIONS>;

/** What a preset decides for both models, besides training. */
interface Design {
  readonly latent: number;
  readonly width: number;
  readonly scaling: ScalingName;
}

/** All that a preset decides for both models. */
export type Plan = Design & TrainingPlan;

function fastPlan(data: Encoded, latent: number): Design & TrainingPreset {
  return {
    latent,
    width: 64,
    scaling: "range",
    steps: fastSteps(data, 600),
    rate: 0.01,
    batch: clamp(Math.round(32768 / data.inputs.columns), 32, 128),
    schedule: "one-cycle",
  };
}

function paperPlan({ inputs }: Encoded, latent: number): Design & TrainingPreset {
  return {
    latent,
    width: inputs.columns,
    scaling: "range",
    epochs: 5000,
    rate: 1e-4,
    batch: 100,
    schedule: "constant",
  };
}

/** The preset's plan for these rows, with whatever the user set in its place. */
export function planFor(values: SharedValues, data: Encoded): Plan {
  const latent = Math.floor(Math.sqrt(data.inputs.columns)) + 1;
  const preset = values.preset === "paper" ? paperPlan : fastPlan;
  return planTraining(preset(data, latent), values, data.rows);
}
