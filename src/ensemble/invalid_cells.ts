import type { Encoder } from "../encode/encoder.ts";
import { invalidAt } from "../encode/numbers.ts";
import type { Frame } from "../schema/frame.ts";

/** By row, the first field whose cell is a word or an infinity among numbers. */
export function invalidFields({ features, codes }: Encoder, frame: Frame): Map<number, number> {
  const found = new Map<number, number>();
  codes.forEach((code, field) => {
    const column = frame.columns[features[field].column];
    if (code.kind !== "number" || column.role === "category") return;
    if (features[field - 1]?.column === features[field].column) return;
    for (const row of column.invalid.keys()) {
      if (!found.has(row) && invalidAt(code, column, row) !== undefined) found.set(row, field);
    }
  });
  return found;
}
