import { integer, real, type ValuesOf } from "../../detector/options.ts";
import { exponential, oneCycle, type Schedule } from "../../engine/schedules.ts";
import { clamp } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { fastSteps, HE_GAIN, orPreset, override, PRESET } from "../presets.ts";

/** The options of DRL. */
export const OPTIONS = {
  preset: PRESET,
  bases: integer("Basis vectors that normal rows are mixed from", 5, 2, 256),
  separation: real("The weight of the separation loss", 0.06, 0, 100),
  alignment: real("The weight of the alignment loss", 0.1, 0, 100),
  width: orPreset(integer("Units in each hidden layer, and in the representation", 128, 3, 4096)),
  steps: orPreset(integer("Training steps", 1, 1, 10_000_000)),
  rate: orPreset(real("The highest learning rate", 0, 0, 1)),
};

/** The values of {@link OPTIONS}. */
export type DrlValues = ValuesOf<typeof OPTIONS>;

/** All that a preset decides. */
export interface Plan {
  readonly width: number;
  readonly gain: number;
  readonly steps: number;
  readonly rate: number;
  readonly batch: number;
  schedule(rate: number): Schedule;
}

/**
 * Large initial weights and a low rate: the two networks are drawn together where there are rows, and
 * keep their random disagreement elsewhere. A high rate makes them agree everywhere.
 */
function fastPlan(data: Encoded): Plan {
  return {
    width: 96,
    gain: HE_GAIN,
    steps: fastSteps(data, 400),
    rate: 4e-3,
    batch: clamp(Math.round(16384 / data.inputs.columns), 32, 128),
    schedule: oneCycle,
  };
}

function paperPlan({ rows }: Encoded): Plan {
  const [epochs, batch] = [200, 512];
  return {
    width: 128,
    gain: 1,
    steps: epochs * Math.ceil(rows / batch),
    rate: 0.05,
    batch,
    schedule: (rate) => exponential(rate, 0.02),
  };
}

/** The preset's plan for these rows, with whatever the user set in its place. */
export function planFor(values: DrlValues, data: Encoded): Plan {
  return override(values.preset === "paper" ? paperPlan(data) : fastPlan(data), values);
}
