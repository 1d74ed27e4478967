import { choice, integer, real, type ValuesOf } from "../detector/options.ts";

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
  smoothing: real(
    "The least noise added in training, in quarters of a column's range",
    0.1,
    1e-3,
    2,
  ),
  steps: integer("The most training steps; held-out rows can end training sooner", 250, 1, 1e7),
};

/** Values for {@link FLOW_OPTIONS}. */
export type FlowSettings = ValuesOf<typeof FLOW_OPTIONS>;
