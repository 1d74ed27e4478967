import { DataType } from "apache-arrow";
import { parseDate } from "../../text/parse/date.ts";
import { DAY } from "../../text/time.ts";
import { type ArrowColumn, lengthOf, traitsOf } from "../arrow/columns.ts";
import { quantityOf } from "../arrow/numbers.ts";
import { columnTexts } from "../arrow/texts.ts";
import { UNIX_EPOCH_DAY } from "../workbook/cells.ts";
import { decimalsFormat, FORMATS, SIGNIFICANT_DIGITS } from "./styles.ts";

/** What a sheet stores for a cell, and the format in which it shows it. */
export interface SheetCell {
  readonly value: string | number | boolean;
  readonly format: string;
}

/** Spreadsheets disagree on the days before this one. */
const FIRST_SURE_DAY = "1900-03-01";

const PLAIN_NUMBER = {
  ".": /^-?(?:0|[1-9]\d*)(?:\.(\d+))?$/,
  ",": /^-?(?:0|[1-9]\d*)(?:,(\d+))?$/,
};
const ISO_INSTANT = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$/;

/** The number by which a workbook knows an instant, in either of the two date systems. */
export function dayNumber(milliseconds: number, date1904 = false): number {
  return milliseconds / DAY + UNIX_EPOCH_DAY[date1904 ? 1904 : 1900];
}

/** A cell that stays text, even if it is typed over. */
export function textCell(value: string): SheetCell {
  return { value, format: FORMATS.text };
}

/**
 * Gives each cell of a column the type that it has in a sheet. A cell becomes
 * a number or a date only if the sheet then shows what was written.
 */
export function cellTyper(column: ArrowColumn): (text: string) => SheetCell {
  const { field } = column;
  const { untyped, notation, decimals } = traitsOf(field);
  const quantity = quantityOf(field.type);
  if (quantity === "boolean") {
    return (text) => ({ value: text === "true", format: FORMATS.general });
  }
  if (DataType.isFloat(field.type) && decimals === undefined) {
    return (text) =>
      Number.isFinite(Number(text))
        ? { value: Number(text), format: FORMATS.general }
        : textCell(text);
  }
  if (quantity === undefined && (!untyped || holdsCodes(column))) return textCell;
  const mark = untyped ? notation?.decimal ?? notation?.likelyDecimal : ".";
  return (text) => numberCell(text, mark) ?? dateCell(text) ?? textCell(text);
}

/** Among codes with leading zeros, those without stay text too. */
function holdsCodes(column: ArrowColumn): boolean {
  const read = columnTexts(column);
  for (let row = lengthOf(column) - 1; row >= 0; row--) {
    if (/^0\d+$/.test(read(row) ?? "")) return true;
  }
  return false;
}

/** Where the decimal mark is not known, `1.234` may be either of two numbers. */
function numberCell(text: string, mark?: "." | ","): SheetCell | undefined {
  const [number, fraction = ""] = PLAIN_NUMBER[mark ?? "."].exec(text) ?? [];
  if (number === undefined || (mark === undefined && fraction !== "")) return undefined;
  if (text.replace(/\D/g, "").length > SIGNIFICANT_DIGITS) return undefined;
  return { value: Number(text.replace(",", ".")), format: decimalsFormat(fraction.length) };
}

function dateCell(text: string): SheetCell | undefined {
  const [date, time] = ISO_INSTANT.exec(text) ?? [];
  const value = date === undefined ? NaN : dayNumber(parseDate(date, "ymd"));
  return text >= FIRST_SURE_DAY && !Number.isNaN(value)
    ? { value, format: time ? FORMATS.instant : FORMATS.date }
    : undefined;
}
