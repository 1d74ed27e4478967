import { choice, integer, real, text, type ValuesOf } from "../../detector/options.ts";
import type { OptimizerOptions } from "../../engine/adam.ts";
import { oneCycle, stepDecay } from "../../engine/schedules.ts";
import { clamp, range } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { fastSteps, HE_GAIN, orPreset, override, PRESET } from "../presets.ts";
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
  steps: orPreset(integer("Training steps", 1, 1, 10_000_000)),
  rate: orPreset(real("The highest learning rate", 0, 0, 1)),
};

/** The values of {@link OPTIONS}. */
export type NoiseValues = ValuesOf<typeof OPTIONS>;

/** Every setting of one fit. */
export interface Plan extends NoiseSpec {
  readonly ratios: string;
  readonly shifts: number;
  readonly swaps: number;
  readonly spikes: number;
  readonly aggregate: Aggregate;
  readonly width: number;
  readonly gain: number;
  readonly steps: number;
  readonly rate: number;
  /** Rows in a step, before their noisy copies are added. */
  readonly batch: number;
  optimizer(rate: number): OptimizerOptions;
}

function fastPlan(data: Encoded): Plan {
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
    steps: fastSteps(data, 600),
    rate: 4e-3,
    batch: clamp(Math.round(4096 / data.inputs.columns), 12, 64),
    optimizer: (rate) => ({ rate: oneCycle(rate), amsgrad: true }),
  };
}

function paperPlan({ rows, inputs }: Encoded): Plan {
  const [epochs, batch] = [500, 128];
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
    steps: epochs * Math.ceil(rows / batch),
    rate: 1e-4,
    batch,
    optimizer: (rate) => ({
      rate: stepDecay(rate, 0.1, [100 / epochs]),
      weightDecay: 5e-4,
      amsgrad: true,
    }),
  };
}

/** The preset's plan for these rows, with whatever the user set in its place. */
export function planFor(values: NoiseValues, data: Encoded): Plan {
  return override(values.preset === "paper" ? paperPlan(data) : fastPlan(data), values);
}
