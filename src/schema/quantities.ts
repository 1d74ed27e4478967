import { DataType, type Field } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { type ArrowColumn, lengthOf, traitsOf } from "../io/arrow/columns.ts";
import { numberReader, quantityOf, TICKS_PER_SECOND } from "../io/arrow/numbers.ts";
import { plainValues } from "../io/arrow/plain_numbers.ts";
import { type TextReader, textReader } from "../io/arrow/texts.ts";
import type { CellFormat } from "./cell_format.ts";
import type { NumberColumn } from "./frame.ts";
import { withLimits } from "./limits.ts";
import { offsetsOf } from "./local_time.ts";
import type { ParseOptions } from "../io/options.ts";
import { parseDate, parsePackedDate, parseTime } from "../text/parse/date.ts";
import { parseNumber } from "../text/parse/number.ts";
import { splitUnit } from "../text/parse/unit.ts";
import { missingTest, parseBoolean } from "../text/parse/words.ts";
import { DAY, SECOND } from "../text/time.ts";

type Role = NumberColumn["role"];

/** The number that spreadsheets give to 1 January 1970. */
const SERIAL_OF_1970 = 25_569;

function readTyped(read: (index: number) => number, scale: number, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] = scale * read(i);
}

/** How the texts of a column become values, and what is told of one that does not. */
interface TextRules {
  parse(text: string): number;
  isMissing(text: string): boolean;
  refuse(index: number, text: string): void;
}

/** Parses the cells that are still NaN in `into`. */
function readTexts(read: TextReader, rules: TextRules, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) {
    const text = Number.isNaN(into[i]) && read(i)?.trim();
    if (!text) continue;
    const value = rules.parse(text);
    if (Number.isFinite(value)) into[i] = value;
    else if (!rules.isMissing(text)) rules.refuse(i, text);
  }
}

/** Turns the `sentinels` and the infinities among `values` into NaN, and refuses the infinities. */
function dropUnusable(
  values: Float64Array,
  sentinels: readonly number[],
  refuse: TextRules["refuse"],
): void {
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) === Infinity) refuse(i, String(values[i]));
    else if (sentinels.length === 0 || !sentinels.includes(values[i])) continue;
    values[i] = NaN;
  }
}

/** Reads a column as numbers or instants, in exactly the given format. Placeholders become gaps. */
export function readQuantities(
  column: ArrowColumn,
  role: Role,
  format: CellFormat,
  onPlaceholder?: (row: number, value: number) => void,
): NumberColumn {
  const { field, pieces } = column;
  const quantity = quantityOf(field.type);
  const typed = quantity !== undefined && (quantity === "instant") === (role === "datetime");
  const parse = quantityParser(role, format);
  const { type } = field;
  const inTicks = format.ticks && DataType.isDuration(type) && traitsOf(field).storedAsTicks;
  const scale = inTicks ? TICKS_PER_SECOND[type.unit] : 1;
  const isMissing = missingTest("quantities", format.missing);
  // A marker such as -999 also stands for -999.0, and for that number in a typed column.
  const sentinels = format.missing?.map((text) => parse(text)) ?? [];
  const isBare = role === "number" && !format.clock;
  const values = new Float64Array(lengthOf(column)).fill(NaN);
  const invalid = new Map<number, string>();
  let start = 0;
  for (const piece of pieces) {
    const own = values.subarray(start, start + piece.length);
    const refuse = (i: number, text: string): void => void invalid.set(start + i, text);
    if (typed) readTyped(numberReader(piece), scale, own);
    else {
      if (isBare) own.set(plainValues(piece, format.decimal ?? "."));
      readTexts(textReader(field, piece), { parse, isMissing, refuse }, own);
    }
    dropUnusable(own, sentinels, refuse);
    start += piece.length;
  }
  const { placeholders } = format;
  for (let row = 0; placeholders && row < values.length; row++) {
    if (!placeholders.includes(values[row])) continue;
    onPlaceholder?.(row, values[row]);
    values[row] = NaN;
  }
  const offsets = format.zone === undefined ? undefined : offsetsOf(column, values, format.zone);
  const cells = { role, name: field.name, values, invalid };
  return { ...cells, ...offsets && { offsets }, ...format.clock && { clock: true } };
}

/** Parses a trimmed cell in the given format; NaN if it is no such quantity. */
export function quantityParser(role: Role, format: CellFormat): (text: string) => number {
  const { decimal = ".", dateOrder = "dmy" } = format;
  if (format.limits) return withLimits(quantityParser(role, { ...format, limits: undefined }));
  if (role === "datetime") {
    return (text) => {
      const packed = format.packed ? parsePackedDate(text, format.packed) : NaN;
      const instant = Number.isNaN(packed) ? parseDate(text, dateOrder) : packed;
      if (!Number.isNaN(instant)) return instant;
      if (format.serial) return fromSerial(parseTicks(text));
      return format.epoch ? fromEpoch(parseTicks(text)) : NaN;
    };
  }
  if (format.overnight) {
    return (text) => {
      const [, hours, rest] = /^(2[4-9]|3[0-5])(:[\d:]+)$/.exec(text) ?? [];
      return (hours ? DAY + parseTime(`${+hours - 24}${rest}`) : parseTime(text)) / 1000 / 3600;
    };
  }
  if (format.clock) return (text) => parseTime(text) / 1000 / 3600;
  if (format.unit) {
    return (text) => {
      const { amount, unit } = splitUnit(text);
      return parseNumber(unit === format.unit ? amount : text, decimal);
    };
  }
  if (!format.boolean) return (text) => parseNumber(text, decimal);
  return (text) => Number(parseBoolean(text) ?? parseNumber(text, decimal));
}

/** Counts of days or seconds are never grouped in thousands, so either mark is a decimal one. */
function parseTicks(text: string): number {
  return parseNumber(text.replace(",", "."), ".");
}

/** Unix time, in whichever of seconds to nanoseconds puts it before the year 5000. */
function fromEpoch(ticks: number): number {
  let milliseconds = ticks * 1000;
  while (Number.isFinite(milliseconds) && Math.abs(milliseconds) > 1e14) milliseconds /= 1000;
  return milliseconds;
}

/** A spreadsheet's day number, to the second. */
export function fromSerial(days: number): number {
  return Math.round((days - SERIAL_OF_1970) * DAY / SECOND) * SECOND;
}

/**
 * The format in which to read a column that was `fitted` in another file, or in this one. What the
 * user states or the column proves comes first, then what the rest of its file suggests.
 */
export function formatToRead(
  field: Field,
  role: Role,
  fitted: CellFormat,
  stated?: ParseOptions,
): CellFormat {
  const { notation = {} } = traitsOf(field);
  const key = role === "number" ? "decimal" : "dateOrder";
  const likely = role === "number" ? notation.likelyDecimal : notation.likelyDateOrder;
  const assumed = fitted.stated ? fitted[key] ?? likely : likely ?? fitted[key];
  const choice = notation[key] ?? assumed;
  const { ambiguous, earlier } = notation;
  if (ambiguous !== undefined && stated?.[key] === undefined) {
    const flag = role === "number" ? "--decimal point or comma" : "--date-order dmy or mdy";
    const unsettled = choice === undefined && role === "datetime";
    const misread = earlier !== undefined &&
      (earlier[key] ?? fitted[key] ?? ".") !== (choice ?? ".");
    if (unsettled || misread) {
      throw new OddrowError(
        `Column "${field.name}" is spelled differently from the table that the model was fitted ` +
          `on, and "${ambiguous}" can be read in two ways. Settle it with ${flag}.`,
      );
    }
  }
  return { ...fitted, [key]: choice };
}
