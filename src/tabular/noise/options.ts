import { choice, integer, real, text, type ValuesOf } from "../../detector/options.ts";
import {
  planTraining,
  TRAINING_OPTIONS,
  type TrainingPlan,
  type TrainingPreset,
} from "../../detector/training.ts";
import { clamp, range } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import {
  fastSteps,
  HE_GAIN,
  orPreset,
  PRESET,
  SCALING,
  type ScalingName,
} from "../../detector/presets.ts";
import { type Aggregate, AGGREGATES } from "./aggregate.ts";
import type { NoiseSpec } from "./corrupt.ts";
import { DISTRIBUTIONS, type NoiseType } from "./distributions.ts";
import { type NetworkName, NETWORKS } from "./network.ts";

const RATIO = String.raw`(0?\.\d*[1-9]\d*|1(\.0*)?)`;

/** The options of noise evaluation. */
export const OPTIONS = {
  preset: PRESET,
  network: choice("The architecture", Object.keys(NETWORKS) as NetworkName[]),
  type: choice("The kind of noise", Object.keys(DISTRIBUTIONS) as NoiseType[]),
  level: orPreset(real("The largest standard deviation of the noise", 2, 0.01, 10)),
  bands: orPreset(integer("How many levels of noise each row mixes", 3, 1, 64)),
  ratios: orPreset(text(
    "For each noisy copy of a row, the share of its cells that get noise",
    "1",
    "shares above 0 and up to 1, joined by +",
    new RegExp(`^${RATIO}(\\+${RATIO})*$`),
  )),
  shifts: orPreset(real("How far one more copy moves the way that rows differ", 0, 0, 10)),
  swaps: orPreset(real("The share of cells that one more copy takes from other rows", 0, 0, 1)),
  spikes: orPreset(real("The level of noise in a single cell of one more copy", 0, 0, 100)),
  aggregate: orPreset(
    choice("How a row's outputs become its score", Object.keys(AGGREGATES) as Aggregate[]),
  ),
  width: orPreset(integer("Units in each hidden layer", 64, 1, 4096)),
  layers: orPreset(integer("Dense layers of `mlp`, or residual blocks of `resmlp`", 4, 1, 32)),
  scaling: SCALING,
  ...TRAINING_OPTIONS,
};

/** The values of {@link OPTIONS}. */
export type NoiseValues = ValuesOf<typeof OPTIONS>;

/** What a preset decides besides training. */
interface Design extends NoiseSpec {
  readonly ratios: string;
  readonly shifts: number;
  readonly swaps: number;
  readonly spikes: number;
  readonly aggregate: Aggregate;
  readonly width: number;
  readonly gain: number;
  readonly layers: number;
  readonly scaling: ScalingName;
}

/** Every setting of one fit. Its `batch` counts rows before their noisy copies are added. */
export type Plan = Design & TrainingPlan;

function fastPlan(data: Encoded, layers: number): Design & TrainingPreset {
  return {
    type: "gaussian",
    level: 1.5,
    bands: 1,
    // Noise on a 0/1 input makes a copy trivial to detect, so its other inputs teach nothing.
    inputs: Uint32Array.from(
      data.fields,
      ({ start, width, levels }) => levels > 0 ? start + width - 1 : start,
    ),
    ratios: "1",
    shifts: 0.4,
    swaps: 0.1,
    spikes: 2,
    aggregate: "rms",
    width: 96,
    gain: HE_GAIN,
    layers,
    scaling: "range",
    steps: fastSteps(data, 600),
    rate: 4e-3,
    batch: clamp(Math.round(4096 / data.inputs.columns), 12, 64),
    schedule: "one-cycle",
  };
}

function paperPlan({ inputs }: Encoded, layers: number): Design & TrainingPreset {
  return {
    type: "gaussian",
    level: 2,
    bands: 3,
    inputs: range(inputs.columns),
    ratios: "0.5+0.8+1",
    shifts: 0,
    swaps: 0,
    spikes: 0,
    aggregate: "max",
    width: inputs.columns > 64 ? 256 : 64,
    gain: 1,
    layers,
    scaling: "standard",
    epochs: 500,
    rate: 1e-4,
    batch: 128,
    schedule: "step",
    decay: 0.1,
    decayAt: 100 / 500,
    weightDecay: 5e-4,
  };
}

/** The preset's plan for these rows, with whatever the user set in its place. */
export function planFor(values: NoiseValues, data: Encoded): Plan {
  const preset = values.preset === "paper" ? paperPlan : fastPlan;
  return planTraining(preset(data, NETWORKS[values.network].layers), values, data.rows);
}
