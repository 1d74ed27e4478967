import { type ArrowColumn, lengthOf } from "../io/arrow/columns.ts";
import { quantityOf } from "../io/arrow/numbers.ts";
import { textReader } from "../io/arrow/texts.ts";
import type { CellFormat } from "./cell_format.ts";
import type { CategoryColumn } from "./frame.ts";
import { missingTest, parseBoolean } from "../text/parse/words.ts";

/** Reads a column as labels, numbered in the order in which they first appear. */
export function readLabels(column: ArrowColumn, format: CellFormat): CategoryColumn {
  const { field, pieces } = column;
  const labelOf = labelReader(format, quantityOf(field.type) === "number");
  const codes = new Int32Array(lengthOf(column));
  const levels = new Map<string, number>();
  const byText = new Map<string | null, number>([[null, -1]]);
  let row = 0;
  for (const piece of pieces) {
    const read = textReader(field, piece);
    for (let i = 0; i < piece.length; i++) {
      const text = read(i);
      let code = byText.get(text);
      if (code === undefined) {
        const label = labelOf(text!);
        if (label !== null && !levels.has(label)) levels.set(label, levels.size);
        byText.set(text, code = label === null ? -1 : levels.get(label)!);
      }
      codes[row++] = code;
    }
  }
  return { role: "category", name: field.name, codes, levels: [...levels.keys()] };
}

/** A test for the trimmed labels that mean "no value". */
export function missingLabelTest({ missing, codes }: CellFormat): (text: string) => boolean {
  const isMissing = missingTest("labels", missing);
  return codes && !missing ? (text) => text !== "NA" && isMissing(text) : isMissing;
}

/** Gives the one spelling that a label has in every copy of a table, or null if it is missing. */
function labelReader(format: CellFormat, numeric: boolean): (text: string) => string | null {
  const isMissing = missingLabelTest(format);
  return (written) => {
    const text = written.trim().normalize();
    if (isMissing(text) || (numeric && text === "NaN")) return null;
    // A column of whole numbers with gaps comes back from pandas as 1.0, 2.0.
    const label = !format.pointed && /^-?\d+\.0+$/.test(text) ? text.split(".")[0] : text;
    if (format.boolean) {
      return String(label === "1" || (label !== "0" && (parseBoolean(label) ?? label)));
    }
    if (format.unpadded) return label.replace(/^0+(?=\d+$)/, "");
    return format.digits && numeric ? label.padStart(format.digits, "0") : label;
  };
}
