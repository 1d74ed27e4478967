/**
 * A linear model of the rows, for blame: a mean for each group, and one Gaussian around them. Unlike
 * the flow, it stays sensible far from the training rows.
 *
 * @module
 */
import { evaluate } from "../engine/evaluate.ts";
import type { Weights } from "../engine/weights.ts";
import { columnOf, type Matrix, rowOf, zeros } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { fitWhitening } from "./fit_whitening.ts";
import { distanceParts } from "./layers/whitening.ts";
import type { FlowRows } from "./rows.ts";
import type { TrainingSplit } from "./split.ts";

/** The model, as plain data. */
export interface GaussianBaseline {
  /** For each context column, levels by inputs: what a level adds to the mean. */
  readonly offsets: readonly Matrix[];
  readonly whitening: Weights;
}

/** Fits the means one context column after another, each to what the earlier ones left. */
export async function fitBaseline(
  { training, noise }: TrainingSplit,
  levels: readonly number[],
  random: Random,
): Promise<GaussianBaseline> {
  const offsets: Matrix[] = [];
  for (const [field, count] of levels.entries()) {
    offsets.push(groupMeans(residuals(offsets, training), columnOf(training[1]!, field), count));
  }
  return { offsets, whitening: await fitWhitening(residuals(offsets, training), noise, random) };
}

/** Rows by inputs: each one's part of the row's squared distance from its group's mean. */
export async function distances(
  { offsets, whitening }: GaussianBaseline,
  rows: FlowRows,
): Promise<Matrix> {
  const [parts] = await evaluate(
    whitening,
    [residuals(offsets, rows)],
    (params, [x]) => [distanceParts({ params }, x)],
  );
  return parts;
}

function groupMeans(rows: Matrix, codes: Float32Array, levels: number): Matrix {
  const means = zeros(levels, rows.columns);
  const sizes = new Uint32Array(levels);
  codes.forEach((code, row) => {
    const [running, values, size] = [rowOf(means, code), rowOf(rows, row), ++sizes[code]];
    running.forEach((mean, i) => running[i] += (values[i] - mean) / size);
  });
  return means;
}

/** The rows less their groups' offsets. A code past the levels has none. */
function residuals(offsets: readonly Matrix[], [rows, groups]: FlowRows): Matrix {
  const left = { ...rows, values: rows.values.slice() };
  offsets.forEach((means, field) => {
    columnOf(groups!, field).forEach((code, row) => {
      const values = rowOf(left, row);
      rowOf(means, code).forEach((mean, i) => values[i] -= mean);
    });
  });
  return left;
}
