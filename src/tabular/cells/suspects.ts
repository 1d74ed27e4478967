import type { Suspect } from "../../detector/suspect.ts";
import { type Matrix, rowOf, takeRows } from "../../stats/matrix.ts";
import { argmax } from "../../stats/summary.ts";
import type { Predictions } from "./predictions.ts";

/** Rows with their predictions and attributions. Each matrix is rows by fields. */
export interface Examined extends Predictions {
  readonly cells: Matrix;
  readonly attribution: Matrix;
}

/** The most times that a row is examined: once, and again after each replacement. */
const PASSES = 3;

/** The sure fields of a row: every outlying number, or else the cell most to blame if it is sure. */
function sureFields({ margins, outlying, attribution }: Examined, row: number): number[] {
  const start = row * margins.columns;
  const far: number[] = [];
  let any = false;
  for (let field = 0; field < margins.columns; field++) {
    if (!(margins.values[start + field] > 1)) continue;
    any = true;
    if (outlying[start + field]) far.push(field);
  }
  if (!any || far.length > 0) return far;
  const top = argmax(rowOf(attribution, row));
  return margins.values[start + top] > 1 ? [top] : [];
}

/**
 * The cells that are surely wrong. One wrong cell makes others look wrong, so a row's suspects are
 * replaced by their predictions before any more are looked for in it.
 */
export function findSuspects(first: Examined, examine: (cells: Matrix) => Examined): Suspect[] {
  const found = new Map<number, Suspect>();
  const width = first.cells.columns;
  let [examined, rows] = [first, Array.from({ length: first.cells.rows }, (_, row) => row)];
  for (let pass = 1;; pass++) {
    const { cells, margins, outlying, expected } = examined;
    const sure = rows.flatMap((row, place) => {
      const fields = sureFields(examined, place).filter((field) => !found.has(row * width + field));
      return fields.length > 0 ? [{ row, place, fields }] : [];
    });
    const replaced = takeRows(cells, sure.map(({ place }) => place));
    sure.forEach(({ row, place, fields }, copy) => {
      for (const field of fields) {
        const at = place * width + field;
        found.set(row * width + field, {
          row,
          field,
          kind: outlying[at] ? "range" : "context",
          margin: margins.values[at],
          expected: expected.values[at],
        });
        rowOf(replaced, copy)[field] = expected.values[at];
      }
    });
    if (sure.length === 0 || pass === PASSES) break;
    [examined, rows] = [examine(replaced), sure.map(({ row }) => row)];
  }
  return [...found.values()].sort((a, b) => a.row - b.row || a.field - b.field);
}
