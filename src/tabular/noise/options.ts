import type { OptimizerOptions } from "../../engine/adam.ts";
import { oneCycle, stepDecay } from "../../engine/schedules.ts";
import {
  choice,
  integer,
  type Option,
  type OptionValue,
  real,
  text,
  type ValuesOf,
} from "../../detector/options.ts";
import { quarterRange, type Unit } from "../../stats/scaling.ts";
import { clamp, deviation } from "../../stats/summary.ts";
import { type Aggregate, AGGREGATES } from "./aggregate.ts";
import { DISTRIBUTIONS, type NoiseType } from "./distributions.ts";
import { type NetworkName, NETWORKS } from "./network.ts";

/** Makes an option follow the preset until it is set. */
function orPreset<T extends OptionValue>(option: Option<T>): Option<T | "preset"> {
  return {
    about: option.about,
    takes: `${option.takes}, or preset`,
    default: "preset",
    choices: option.choices && ["preset", ...option.choices],
    parse: (given) => given === "preset" ? given : option.parse(given),
  };
}

const RATIO = String.raw`(0?\.\d*[1-9]\d*|1(\.0*)?)`;

/** The options of noise evaluation. */
export const OPTIONS = {
  preset: choice("Settings tuned for speed, or the paper's own", ["fast", "paper"]),
  network: choice("The architecture", Object.keys(NETWORKS) as NetworkName[]),
  type: choice("The kind of noise", Object.keys(DISTRIBUTIONS) as NoiseType[]),
  level: real("The largest standard deviation of the noise", 2, 0.01, 10),
  bands: integer("How many levels of noise each row mixes", 3, 1, 64),
  ratios: text(
    "For each noisy copy of a row, the share of its cells that get noise",
    "0.5+0.8+1",
    "shares above 0 and up to 1, joined by +",
    new RegExp(`^${RATIO}(\\+${RATIO})*$`),
  ),
  swaps: orPreset(real("The share of cells taken from other rows in one more copy", 0, 0, 1)),
  aggregate: orPreset(
    choice("How a row's outputs become its score", Object.keys(AGGREGATES) as Aggregate[]),
  ),
  width: orPreset(integer("Units in each hidden layer", 64, 1, 4096)),
  steps: orPreset(integer("Training steps", 1, 1, 10_000_000)),
  rate: orPreset(real("The highest learning rate", 0, 0, 1)),
};

/** The values of {@link OPTIONS}. */
export type NoiseValues = ValuesOf<typeof OPTIONS>;

/** All that a preset decides. */
export interface Plan {
  readonly swaps: number;
  readonly aggregate: Aggregate;
  readonly width: number;
  readonly steps: number;
  readonly rate: number;
  /** Rows in a step, before their noisy copies are added. */
  readonly batch: number;
  readonly unit: Unit;
  optimizer(rate: number): OptimizerOptions;
}

function fastPlan(rows: number, inputs: number): Plan {
  return {
    swaps: 0.1,
    aggregate: "mean",
    width: 64,
    steps: clamp(rows, 200, 600),
    rate: 5e-3,
    batch: clamp(Math.round(4096 / inputs), 12, 64),
    unit: quarterRange,
    optimizer: (rate) => ({ rate: oneCycle(rate), amsgrad: true }),
  };
}

function paperPlan(rows: number, inputs: number): Plan {
  const [epochs, batch] = [500, 128];
  return {
    swaps: 0,
    aggregate: "max",
    width: inputs > 64 ? 256 : 64,
    steps: epochs * Math.ceil(rows / batch),
    rate: 1e-4,
    batch,
    unit: deviation,
    optimizer: (rate) => ({
      rate: stepDecay(rate, 0.1, [100 / epochs]),
      weightDecay: 5e-4,
      amsgrad: true,
    }),
  };
}

/** The preset's plan for a table of this size, with whatever the user set in its place. */
export function planFor(values: NoiseValues, rows: number, inputs: number): Plan {
  const plan = (values.preset === "paper" ? paperPlan : fastPlan)(rows, inputs);
  const pick = <T>(value: T | "preset", preset: T): T => value === "preset" ? preset : value;
  return {
    ...plan,
    swaps: pick(values.swaps, plan.swaps),
    aggregate: pick(values.aggregate, plan.aggregate),
    width: pick(values.width, plan.width),
    steps: pick(values.steps, plan.steps),
    rate: pick(values.rate, plan.rate),
  };
}
