import { override } from "../detector/presets.ts";
import { planTraining, type TrainingPreset } from "../detector/training.ts";
import { fastTraining } from "./maximum_likelihood.ts";
import type { FlowValues } from "./options.ts";

/** The options of a flow, with none left to a preset. */
export type FlowSettings = {
  readonly [Name in keyof FlowValues]: Exclude<FlowValues[Name], "preset">;
};

type Shape = Pick<FlowSettings, "layers" | "surjections" | "width" | "depth" | "bins" | "bound">;

const PAPER_SHAPE: Shape = {
  layers: 10,
  surjections: "3+8",
  width: 512,
  depth: 2,
  bins: 64,
  bound: 5,
};

/** The paper trains "until convergence", with Optax's default weight decay. */
const PAPER_TRAINING: TrainingPreset = {
  steps: 2000,
  batch: 128,
  rate: 3e-4,
  schedule: "constant",
  weightDecay: 1e-4,
};

/** The default spline. Standardised values seldom lie beyond its bound. */
export const SPLINE = { bins: 8, bound: 4 };
/** The hidden units of each network: fewer for a table of under `fewRows` rows. */
const HIDDEN = { usual: 64, few: 32, fewRows: 500 };
/** The peak learning rate. Hidden layers of more than `width` units get one that much smaller. */
const RATE = { peak: 0.015, width: 64 };
const FAST_STEPS = 250;

function fastShape(rows: number, augmented: boolean): Shape {
  const width = rows < HIDDEN.fewRows ? HIDDEN.few : HIDDEN.usual;
  return { layers: augmented ? 5 : 4, surjections: "3", width, depth: 1, ...SPLINE };
}

/** The settings for training on `rows` by `columns`. The architecture decides the flow's shape. */
export function flowSettings(values: FlowValues, rows: number, columns: number): FlowSettings {
  const paper = values.preset === "paper";
  const { architecture } = override<Pick<FlowSettings, "architecture">>(
    { architecture: paper ? "paper" : "surjective" },
    values,
  );
  const shape = override(
    architecture === "paper" ? PAPER_SHAPE : fastShape(rows, values.augment > 0),
    values,
  );
  const rate = RATE.peak * Math.min(1, RATE.width / shape.width);
  const training = paper ? PAPER_TRAINING : fastTraining(FAST_STEPS, rate, columns);
  const layerKind = architecture === "paper" && { map: "spline", conditioner: "coupling" } as const;
  return {
    ...values,
    architecture,
    ...layerKind,
    ...shape,
    ...planTraining(training, values, rows),
  };
}
