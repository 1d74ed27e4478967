import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { rowOf } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";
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
export function trainingData(all: Encoded, smoothing: number, random: Random): TrainingData {
  const data = withoutMisspellings(all);
  const layout = fitLayout(data, smoothing, random);
  const split = { ...holdOut(layoutRows(layout, data), random), noise: layout.noise };
  const sample = layoutRows(layout, takeEncoded(data, random.sample(data.rows, SAMPLE_ROWS)));
  return { data, layout, split, sample };
}

/**
 * The encoder codes a misspelt level as unseen. Rows that have one would teach a model that unseen
 * levels are common, so they are left out, unless they are most of the table.
 */
function withoutMisspellings(data: Encoded): Encoded {
  const { fields, cells } = data;
  const kept = range(data.rows).filter((row) =>
    rowOf(cells, row).every((cell, i) => fields[i].levels === 0 || cell < fields[i].levels)
  );
  return kept.length > data.rows / 2 + 1 ? takeEncoded(data, kept) : data;
}
