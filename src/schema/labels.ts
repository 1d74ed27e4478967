import type { ArrowColumn } from "../io/arrow/columns.ts";
import { distinctTexts } from "../io/arrow/distinct.ts";
import { quantityOf } from "../io/arrow/numbers.ts";
import type { CellFormat } from "./cell_format.ts";
import type { CategoryColumn } from "./frame.ts";
import { missingTest, parseBoolean } from "../text/parse/words.ts";

/** Text without such a character is in Unicode's composed form already. */
const BEYOND_LATIN = /[\u0300-\uffff]/;

/** Reads a column as labels, numbered in the order in which they first appear. */
export function readLabels(column: ArrowColumn, format: CellFormat): CategoryColumn {
  const { name, type } = column.field;
  const { codes, texts } = distinctTexts(column);
  const labels = texts.map(labelReader(format, quantityOf(type) === "number"));
  // Different texts are different labels, unless one of them is spelt anew or means "no value".
  if (labels.every((label, at) => label === texts[at])) {
    return { role: "category", name, codes, levels: texts };
  }
  const levels = new Map<string, number>();
  const merged = labels.map((label) => {
    if (label !== null && !levels.has(label)) levels.set(label, levels.size);
    return label === null ? -1 : levels.get(label)!;
  });
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) codes[row] = merged[codes[row]];
  return { role: "category", name, codes, levels: [...levels.keys()] };
}

/** A test for the trimmed labels that mean "no value". */
export function missingLabelTest({ missing, codes }: CellFormat): (text: string) => boolean {
  const isMissing = missingTest("labels", missing);
  return codes && !missing ? (text) => text !== "NA" && isMissing(text) : isMissing;
}

/** Gives the one spelling that a label has in every copy of a table, or null if it is missing. */
export function labelReader(format: CellFormat, numeric: boolean): (text: string) => string | null {
  const isMissing = missingLabelTest(format);
  return (written) => {
    const text = BEYOND_LATIN.test(written) ? written.trim().normalize() : written.trim();
    if (isMissing(text) || (numeric && text === "NaN")) return null;
    // A column of whole numbers with gaps comes back from pandas as 1.0, 2.0.
    const label = !format.pointed && text.includes(".") && /^-?\d+\.0+$/.test(text)
      ? text.split(".")[0]
      : text;
    if (format.boolean) {
      return String(label === "1" || (label !== "0" && (parseBoolean(label) ?? label)));
    }
    if (format.unpadded) return label.replace(/^0+(?=\d+$)/, "");
    return format.digits && numeric ? label.padStart(format.digits, "0") : label;
  };
}
