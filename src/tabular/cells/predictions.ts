import { type Matrix, zeros } from "../../stats/matrix.ts";
import type { Field } from "../../encode/encoded.ts";
import { type ColumnModel, type ColumnPredictions, predictColumn } from "./column_model.ts";
import { assignFolds, type Folding } from "./forest.ts";

/** A fitted cells detector. */
export interface CellsState extends Folding {
  readonly models: readonly ColumnModel[];
  /** The surprise of a missing number in a column that had none in training. */
  readonly newGapSurprise: number;
  /** The fields that say which, where or when, and measure nothing. */
  readonly keys: readonly number[];
  /** Whether the trees grew on few rows. Absent in a model of format 1. */
  readonly fewRows?: boolean;
}

/** What the column models say of some rows, cell by cell. Each matrix is rows by fields. */
export interface Predictions {
  /** In nats. */
  readonly surprises: Matrix;
  readonly expected: Matrix;
  /** Like `expected`, but NaN where a number is expected to be missing. */
  readonly imputed: Matrix;
  /** Above 1 for a cell that is surely wrong: see certainty.ts. */
  readonly margins: Matrix;
  /** Cell after cell, 1 for a number that lies where its column has none. */
  readonly outlying: Uint8Array;
}

/** Each cell's surprise, rows by fields. `visit` sees all that each column model says. */
export function testCells(
  state: CellsState,
  fields: readonly Field[],
  cells: Matrix,
  visit: (model: ColumnModel, own: ColumnPredictions) => void,
): Matrix {
  const rows = assignFolds(cells, state);
  const surprises = zeros(cells.rows, fields.length);
  for (const model of state.models) {
    const own = predictColumn(model, rows);
    const gap = fields[model.field].width > 1 ? 0 : state.newGapSurprise;
    for (let row = 0, at = model.field; row < cells.rows; row++, at += fields.length) {
      surprises.values[at] += Number.isNaN(own.surprises[row]) ? gap : own.surprises[row];
    }
    visit(model, own);
  }
  return surprises;
}

/** Predicts each cell from the rest of its row. */
export function predictCells(
  state: CellsState,
  fields: readonly Field[],
  cells: Matrix,
): Predictions {
  const [expected, imputed, margins] = [0, 1, 2].map(() => zeros(cells.rows, fields.length));
  const outlying = new Uint8Array(margins.values.length);
  const surprises = testCells(state, fields, cells, ({ field, predicts }, own) => {
    const estimates = own.expected();
    for (let row = 0, at = field; row < cells.rows; row++, at += fields.length) {
      if (predicts === "value") {
        imputed.values[at] = expected.values[at] = estimates[row];
        margins.values[at] = own.margins[row];
        outlying[at] = own.outlying[row];
      } else if (estimates[row] === 1) imputed.values[at] = NaN;
    }
  });
  return { surprises, expected, imputed, margins, outlying };
}

/** Each row's score: the logarithm of the sum of the exponentials of its surprises. */
export function softMaxima({ rows, columns, values }: Matrix): Float32Array {
  const maxima = new Float32Array(rows);
  for (let row = 0, start = 0; row < rows; row++, start += columns) {
    let [worst, total] = [0, 0];
    for (let at = start; at < start + columns; at++) worst = Math.max(worst, values[at]);
    for (let at = start; at < start + columns; at++) total += Math.exp(values[at] - worst);
    maxima[row] = worst + Math.log(total);
  }
  return maxima;
}
