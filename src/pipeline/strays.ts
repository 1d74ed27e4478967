import type { Encoder } from "../table/encoder.ts";
import { strayAt } from "../table/encoder/numbers.ts";
import type { Frame } from "../table/frame.ts";

/** What a word or an infinity among numbers adds to a score: such a cell is certainly wrong. */
const STRAY_SCORE = 20;

/** By row, the first field whose cell is a stray. */
export function strayFields({ facets, codes }: Encoder, frame: Frame): Map<number, number> {
  const found = new Map<number, number>();
  codes.forEach((code, field) => {
    const column = frame.columns[facets[field].column];
    if (code.kind !== "number" || column.role === "category") return;
    if (facets[field - 1]?.column === facets[field].column) return;
    for (const row of column.strays.keys()) {
      if (!found.has(row) && strayAt(code, column, row) !== undefined) found.set(row, field);
    }
  });
  return found;
}

/** Raises the scores of the rows that hold a stray, and returns all the scores. */
export function raiseStrays(
  scores: Float64Array,
  strays: ReadonlyMap<number, number>,
): Float64Array {
  for (const row of strays.keys()) scores[row] += STRAY_SCORE;
  return scores;
}
