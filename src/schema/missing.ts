import type { ArrowColumn } from "../io/arrow/columns.ts";
import { quantityOf } from "../io/arrow/numbers.ts";
import { textReader } from "../io/arrow/texts.ts";
import type { CellFormat } from "./cell_format.ts";
import type { Column } from "./frame.ts";
import { missingLabelTest } from "./labels.ts";
import { missingTest } from "../text/parse/words.ts";
import { readQuantities } from "./quantities.ts";
import { parsedCount } from "./roles/counts.ts";

/** Counts the cells without a value in a column that is read as `role`, parsing only if it must. */
export function countMissing(
  column: ArrowColumn,
  role: Column["role"],
  format: CellFormat,
): number {
  const { field, pieces } = column;
  if (role !== "category" && (format.missing || quantityOf(field.type))) {
    const cells = readQuantities(column, role, format);
    return cells.values.length - parsedCount(cells) - cells.invalid.size;
  }
  const isMissing = testFor(role, format);
  let missing = 0;
  for (const piece of pieces) {
    const read = textReader(field, piece);
    for (let i = 0; i < piece.length; i++) if (isMissing(read(i)?.trim() ?? "")) missing++;
  }
  return missing;
}

/** The texts, other than the empty one, that stand for "no value" in a column. */
export function missingTextsIn(
  { field, pieces }: ArrowColumn,
  role: Column["role"],
  format: CellFormat,
): string[] {
  const isMissing = testFor(role, format);
  const markers = new Set<string>();
  for (const piece of quantityOf(field.type) && !format.missing ? [] : pieces) {
    const read = textReader(field, piece);
    for (let i = 0; i < piece.length; i++) {
      const text = read(i)?.trim();
      if (text && isMissing(text)) markers.add(text);
    }
  }
  return [...markers];
}

function testFor(role: Column["role"], format: CellFormat): (text: string) => boolean {
  return role === "category" ? missingLabelTest(format) : missingTest("quantities", format.missing);
}
