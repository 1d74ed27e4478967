import { type Matrix, zeros } from "../../stats/matrix.ts";
import type { Field } from "../../encode/encoded.ts";
import { type ColumnModel, predictColumn } from "./column_model.ts";
import { assignFolds, type Folding } from "./forest.ts";

/** A fitted cells detector. */
export interface CellsState extends Folding {
  readonly models: readonly ColumnModel[];
  /** The surprise of a missing number in a column that had none in training. */
  readonly newGapSurprise: number;
  /** The fields that say which, where or when, and measure nothing. */
  readonly keys: readonly number[];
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

/** Predicts each cell from the rest of its row. */
export function predictCells(
  state: CellsState,
  fields: readonly Field[],
  cells: Matrix,
): Predictions {
  const rows = assignFolds(cells, state);
  const [surprises, expected, imputed, margins] = [0, 1, 2, 3].map(() =>
    zeros(cells.rows, fields.length)
  );
  const outlying = new Uint8Array(margins.values.length);
  for (const model of state.models) {
    const own = predictColumn(model, rows);
    const gap = fields[model.field].width > 1 ? 0 : state.newGapSurprise;
    for (let row = 0, at = model.field; row < cells.rows; row++, at += fields.length) {
      surprises.values[at] += Number.isNaN(own.surprises[row]) ? gap : own.surprises[row];
      if (model.predicts === "value") {
        imputed.values[at] = expected.values[at] = own.expected[row];
        margins.values[at] = own.margins[row];
        outlying[at] = own.outlying[row];
      } else if (own.expected[row] === 1) imputed.values[at] = NaN;
    }
  }
  return { surprises, expected, imputed, margins, outlying };
}
