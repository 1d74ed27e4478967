import type { ArrowColumn } from "./arrow/columns.ts";
import { quantityOf } from "./arrow/numbers.ts";
import { textReader } from "./arrow/texts.ts";
import type { CellFormat } from "./cell_format.ts";
import type { Column } from "./frame.ts";
import { missingLabelTest } from "./labels.ts";
import { missingTest } from "./parse/words.ts";
import { readQuantities } from "./quantities.ts";

/** Counts the cells without a value in a column that is read as `role`, parsing only if it must. */
export function countMissing(
  column: ArrowColumn,
  role: Column["role"],
  format: CellFormat,
): number {
  const { field, pieces } = column;
  if (role !== "category" && (format.missing || quantityOf(field.type))) {
    const { values, strays } = readQuantities(column, role, format);
    return values.filter(Number.isNaN).length - strays.size;
  }
  const isMissing = role === "category" ? missingLabelTest(format) : missingTest("quantities");
  let missing = 0;
  for (const piece of pieces) {
    const read = textReader(field, piece);
    for (let i = 0; i < piece.length; i++) if (isMissing(read(i)?.trim() ?? "")) missing++;
  }
  return missing;
}
