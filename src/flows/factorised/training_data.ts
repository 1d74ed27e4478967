import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import type { Random } from "../../stats/random.ts";
import type { FlowRows } from "../rows.ts";
import { holdOut, type TrainingSplit } from "../split.ts";
import { fitLayout, type Layout, layoutRows } from "./layout.ts";

/** The training rows, in the forms that a fit needs. */
export interface TrainingData {
  readonly data: Encoded;
  readonly layout: Layout;
  readonly split: TrainingSplit;
  /** Rows enough to measure each field's mean surprise. */
  readonly sample: FlowRows;
}

const SAMPLE_ROWS = 1024;

/** Measures the training rows, and holds some out. */
export function trainingData(data: Encoded, smoothing: number, random: Random): TrainingData {
  const layout = fitLayout(data, smoothing, random);
  const split = { ...holdOut(layoutRows(layout, data), random), noise: layout.noise };
  const sample = layoutRows(layout, takeEncoded(data, random.sample(data.rows, SAMPLE_ROWS)));
  return { data, layout, split, sample };
}
