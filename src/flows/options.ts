import { choice, integer, type Option, real, type ValuesOf } from "../detector/options.ts";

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
  architecture: choice(
    "Whether some layers drop columns; `paper` is the published ten-layer flow, and slow",
    ["surjective", "bijective", "paper"],
  ),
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
  steps: stepsOption(250),
};

/** Values for {@link FLOW_OPTIONS}. */
export type FlowSettings = ValuesOf<typeof FLOW_OPTIONS>;
