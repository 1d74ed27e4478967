import type { Table } from "apache-arrow";
import { formatNumber } from "../text/numbers.ts";
import { type ArrowColumn, columnsOf, lengthOf, traitsOf } from "./arrow/columns.ts";
import { columnTexts } from "./arrow/texts.ts";
import { parseNumber } from "../text/parse/number.ts";

const LABEL =
  /^(grand |sub)?(totals?|totale|totaal|sum|summe|suma|somme|gesamt(summe)?|合计|合計|итого)\b:?/i;

/** Points out a last row that totals the others. `rows` counts the rows up to the end of `chunk`. */
export function totalsNotes(chunk: Table, rows: number): string[] {
  if (chunk.numRows < 3) return [];
  const columns = columnsOf(chunk);
  // The sums can be checked only when the chunk is the whole file.
  const summed = rows === chunk.numRows && chunk.numRows >= 5 &&
    columns.slice(0, 50).filter(endsInSum).length >= Math.min(2, columns.length);
  if (!summed && !columns.slice(0, 3).some(endsInLabel)) return [];
  return [
    `The last row (row ${formatNumber(rows)}) looks like a totals row. ` +
    "It is scored like any other; delete it if it is no record.",
  ];
}

function endsInLabel(column: ArrowColumn): boolean {
  const text = columnTexts(column);
  const last = lengthOf(column) - 1;
  const isLabel = (row: number): boolean => LABEL.test(text(row)?.trim() ?? "");
  if (!isLabel(last)) return false;
  for (let row = Math.max(0, last - 100); row < last; row++) if (isLabel(row)) return false;
  return true;
}

function endsInSum(column: ArrowColumn): boolean {
  const { spelling } = traitsOf(column.field);
  const decimal = spelling?.decimal ?? spelling?.likelyDecimal ?? ".";
  const text = columnTexts(column);
  const number = (row: number): number => parseNumber(text(row)?.trim() ?? "", decimal) || 0;
  const last = lengthOf(column) - 1;
  const claimed = number(last);
  let sum = 0;
  let terms = 0;
  // Giving up once the sum is far past the claim settles nearly every column in a few rows.
  for (let row = 0; row < last && Math.abs(sum) < 4 * Math.abs(claimed); row++) {
    const term = number(row);
    sum += term;
    if (term !== 0) terms++;
  }
  return terms >= 3 && Math.abs(sum - claimed) <= 1e-6 * Math.abs(claimed);
}
