/**
 * Dates without separators and with the year last, such as `10142018`.
 *
 * @module
 */
import { type ArrowColumn, lengthOf } from "../../io/arrow/columns.ts";
import { columnTexts } from "../../io/arrow/texts.ts";
import { type DateOrder, parsePackedDate } from "../../text/parse/date.ts";
import { missingTest } from "../../text/parse/words.ts";
import type { CellFormat } from "../cell_format.ts";
import { namesDate } from "./hints.ts";

const isMissing = missingTest("quantities");
const SAMPLED = 1000;
/** The share of the cells that must be dates. */
const NEARLY_ALL = 0.98;
/** Unless its name says so, a column shows that it holds dates by so many days of the year. */
const LEAST_DAYS = 12;

/**
 * How a column holds such dates, if it does and if its cells or the `stated` order show
 * which comes first. `isDate` says that the user called it one.
 */
export function packedFormat(
  column: ArrowColumn,
  stated: DateOrder | undefined,
  isDate: boolean,
): CellFormat | undefined {
  const [text, rows, cells]: [ReturnType<typeof columnTexts>, number, string[]] = [
    columnTexts(column),
    lengthOf(column),
    [],
  ];
  let others = 0;
  for (let row = 0; row < rows; row += Math.ceil(rows / SAMPLED)) {
    const cell = text(row)?.trim() ?? "";
    if (isMissing(cell)) continue;
    cells.push(cell);
    if (!/^\d{7}/.test(cell) && ++others > (1 - NEARLY_ALL) * SAMPLED) return undefined;
  }
  const orders = (["mdy", "dmy"] as const).map((order) => (
    { order, dates: cells.filter((cell) => !Number.isNaN(parsePackedDate(cell, order))) }
  )).filter(({ dates }) => dates.length > 0 && dates.length >= NEARLY_ALL * cells.length);
  const found = orders.length === 1 ? orders[0] : orders.find(({ order }) => order === stated);
  if (found === undefined) return undefined;
  const days = new Set(found.dates.map((cell) => cell.padStart(8, "0").slice(0, 4)));
  const months = new Set(
    Array.from(days, (day) => found.order === "mdy" ? day.slice(0, 2) : day.slice(2)),
  );
  const varied = days.size >= LEAST_DAYS && months.size > 1;
  return varied || isDate || namesDate(column.field.name) ? { packed: found.order } : undefined;
}
