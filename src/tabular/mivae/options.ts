import { integer, real, text, type ValuesOf } from "../../detector/options.ts";
import { constant, oneCycle, type Schedule } from "../../engine/schedules.ts";
import { clamp } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { fastSteps, orPreset, override, PRESET } from "../presets.ts";
import { GROUPS_PATTERN } from "./groups.ts";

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
  steps: orPreset(integer("Training steps", 1, 1, 10_000_000)),
  rate: orPreset(real("The highest learning rate", 0, 0, 1)),
};

/** The values of {@link SHARED_OPTIONS}. */
export type SharedValues = ValuesOf<typeof SHARED_OPTIONS>;

/** All that a preset decides for both models. */
export interface Plan {
  readonly latent: number;
  readonly width: number;
  readonly steps: number;
  readonly rate: number;
  readonly batch: number;
  schedule(rate: number): Schedule;
}

function fastPlan(data: Encoded, latent: number): Plan {
  return {
    latent,
    width: 64,
    steps: fastSteps(data, 600),
    rate: 0.01,
    batch: clamp(Math.round(32768 / data.inputs.columns), 32, 128),
    schedule: oneCycle,
  };
}

function paperPlan({ rows, inputs }: Encoded, latent: number): Plan {
  const [epochs, batch] = [5000, 100];
  return {
    latent,
    width: inputs.columns,
    steps: epochs * Math.ceil(rows / batch),
    rate: 1e-4,
    batch,
    schedule: constant,
  };
}

/** The preset's plan for these rows, with whatever the user set in its place. */
export function planFor(values: SharedValues, data: Encoded): Plan {
  const latent = Math.floor(Math.sqrt(data.inputs.columns)) + 1;
  return override((values.preset === "paper" ? paperPlan : fastPlan)(data, latent), values);
}
