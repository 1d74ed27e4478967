import type { Scores } from "../../detector/contract.ts";
import { columnsOf, type Matrix, rowOf } from "../../stats/matrix.ts";
import { mean, quantile, sorted } from "../../stats/summary.ts";
import { LEAST_SPREAD, type Standard, standardOf } from "./level_errors.ts";
import { type InputColumns, sumByColumn } from "./masks.ts";

/** The errors with which each column of an ordinary row is predicted from the others. */
export interface MaskedErrors extends Standard {
  readonly columns: InputColumns;
  /** By column, the unit of its squared error. */
  readonly units: Float32Array;
}

/** A column's unit is this quantile of its errors, so that a long tail does not look odd. */
const UNIT_QUANTILE = 0.99;
/** This share of the mean unit is added to each, so that no column's is near 0. */
const SHARED_UNIT = 0.3;

/** Each row's largest error, in `units`. In a sum, the unpredictable columns would drown it. */
function worstErrors(byColumn: Matrix, units: Float32Array): Float32Array {
  return new Float32Array(byColumn.rows).map((_, row) =>
    Math.sqrt(rowOf(byColumn, row).reduce((worst, own, at) => Math.max(worst, own / units[at]), 0))
  );
}

/** Measures the squared errors of ordinary rows. */
export function fitMaskedErrors(squares: Matrix, columns: InputColumns): MaskedErrors {
  const byColumn = sumByColumn(squares, columns);
  const own = Float32Array.from(columnsOf(byColumn), (all) => quantile(sorted(all), UNIT_QUANTILE));
  const shared = SHARED_UNIT * mean(own) + LEAST_SPREAD ** 2;
  const units = own.map((unit) => unit + shared);
  return { ...standardOf(worstErrors(byColumn, units)), columns, units };
}

/** The mean of what the noise `levels` say and of the worst column's standardised error. */
export function withMaskedErrors(levels: Scores, squares: Matrix, usual: MaskedErrors): Scores {
  const { columns, units, centre, spread } = usual;
  const worst = worstErrors(sumByColumn(squares, columns), units);
  const values = levels.blame.values.map((blame, at) =>
    blame + squares.values[at] / units[columns.of[at % squares.columns]]
  );
  return {
    scores: levels.scores.map((score, row) => (score + (worst[row] - centre) / spread) / 2),
    blame: { ...levels.blame, values },
  };
}
