import { choice, integer, type Option, real, text, type ValuesOf } from "../detector/options.ts";
import { orPreset, PRESET } from "../detector/presets.ts";
import { TRAINING_OPTIONS } from "../detector/training.ts";

/** The `smoothing` option of every density. */
export const SMOOTHING_OPTION = real(
  "The least noise added in training, in quarters of a column's range",
  0.1,
  1e-3,
  2,
);

/** Declares a density's `steps` option. */
export function stepsOption(value: number): Option<number> {
  return integer("The most training steps; held-out rows can end training sooner", value, 1, 1e7);
}

/** The options that shape and train a flow. */
export const FLOW_OPTIONS = {
  preset: PRESET,
  architecture: orPreset(choice(
    "Whether some layers drop columns; `paper` is the published ten-layer flow, and slow",
    ["surjective", "bijective", "paper"],
  )),
  map: choice(
    "How a layer maps each column; `mixed` uses splines where they are cheap",
    ["mixed", "spline", "affine"],
  ),
  conditioner: choice(
    "What a column's map depends on: the columns before it, or the other half",
    ["autoregressive", "coupling"],
  ),
  augment: integer("Columns of noise to pair each row with, in an augmented flow", 0, 0, 256),
  growth: integer("Columns of noise to append after each of the first two layers", 0, 0, 256),
  smoothing: SMOOTHING_OPTION,
  layers: orPreset(integer("Layers of the flow; in an augmented flow, pairs of them", 1, 1, 64)),
  surjections: orPreset(text(
    "The layers that drop columns, counted from 1",
    "3",
    "whole numbers joined by +",
    /^[1-9]\d*(\+[1-9]\d*)*$/,
  )),
  reduction: real("The share of the columns that a surjection drops", 0.25, 0, 0.5),
  width: orPreset(integer("Units in each hidden layer of a layer's network", 1, 1, 4096)),
  depth: orPreset(integer("Hidden layers in a layer's network", 1, 1, 16)),
  bins: orPreset(integer("Bins of a spline", 2, 2, 256)),
  bound: orPreset(real("A spline covers this many standard deviations each way", 1, 1, 100)),
  ...TRAINING_OPTIONS,
  steps: orPreset(stepsOption(1)),
};

/** Values for {@link FLOW_OPTIONS}. */
export type FlowValues = ValuesOf<typeof FLOW_OPTIONS>;
