import * as XLSX from "@e965/xlsx";
import { TimeUnit } from "apache-arrow";
import { DAY, HOUR, SECOND } from "../../text/time.ts";
import { timestampText, withDecimals } from "../arrow/texts.ts";
import { SIGNIFICANT_DIGITS } from "../xlsx_write/styles.ts";

/** The day number of 1 January 1970 in each of the two date systems. */
export const UNIX_EPOCH_DAY = { 1900: 25_569, 1904: 24_107 } as const;
/** Excel counts a 29 February 1900 that never was, so the days before this one are off by one. */
const FIRST_TRUE_DAY = 61;
/** The day after 31 December 9999. A spreadsheet shows no date for numbers from here on. */
const END_OF_DATES = 2_958_466;

const ERRORS: Readonly<Record<number, string>> = {
  0x00: "#NULL!",
  0x07: "#DIV/0!",
  0x0f: "#VALUE!",
  0x17: "#REF!",
  0x1d: "#NAME?",
  0x24: "#NUM!",
  0x2a: "#N/A",
};

type NumberWriter = (value: number) => string;

/**
 * Gives a cell as its CSV file would hold it, but without the loss: a number keeps the digits that
 * its format hides, and a date is written year first. An empty cell is "".
 */
export function cellWriter(date1904: boolean): (cell?: XLSX.CellObject) => string {
  const writers = new Map<unknown, NumberWriter>();
  return (cell) => {
    if (cell?.t === "e") return ERRORS[Number(cell.v)] ?? "#VALUE!";
    if (cell?.t === "b") return cell.v ? "TRUE" : "FALSE";
    if (typeof cell?.v !== "number") return String(cell?.v ?? "");
    let write = writers.get(cell.z);
    if (!write) writers.set(cell.z, write = numberWriter(String(cell.z ?? ""), date1904));
    return Number.isFinite(cell.v) ? write(cell.v) : "#NUM!";
  };
}

function numberWriter(format: string, date1904: boolean): NumberWriter {
  // What is left without literal text, padding, colours and locales, for positive numbers.
  const [codes] = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, "").split(";");
  if (/\[[hms]+\]/i.test(codes)) return (days) => String(Math.round(days * DAY) / SECOND);
  // SheetJS takes the `e` of `0.00e+00` for an era. A date has no digits but a second's fraction.
  const hasDigits = /[0#?]/.test(codes.replace(/s[.,]?0+/gi, ""));
  if (!hasDigits && XLSX.SSF.is_date(format)) return dateWriter(codes, date1904);
  const decimals = /\.(0+)/.exec(codes)?.[1].length ?? 0;
  if (codes.includes("%")) {
    return (value) =>
      `${withDecimals(Number((value * 100).toPrecision(SIGNIFICANT_DIGITS)), decimals)}%`;
  }
  // Postcodes, account numbers and the like, which a format pads with zeros.
  if (/^[-0 ()/]*0[- ()/]*0$/.test(codes)) {
    return (value) => Number.isSafeInteger(value) ? padded(format, value) : String(value);
  }
  return /e[+-]/i.test(codes) ? String : (value) => withDecimals(value, decimals);
}

function padded(format: string, value: number): string {
  try {
    return XLSX.SSF.format(format, value);
  } catch {
    return String(value);
  }
}

function dateWriter(codes: string, date1904: boolean): NumberWriter {
  const showsTime = /[hs]/i.test(codes);
  const showsDay = /[dy]/i.test(codes) || !showsTime;
  return (serial) => {
    if (Math.abs(serial) >= END_OF_DATES) return String(serial);
    if (!showsDay && serial < FIRST_TRUE_DAY) return clockText(serial);
    const early = !date1904 && serial >= 1 && serial < FIRST_TRUE_DAY - 1;
    const days = serial + Number(early) - UNIX_EPOCH_DAY[date1904 ? 1904 : 1900];
    const text = timestampText(BigInt(Math.round(days * DAY)), TimeUnit.MILLISECOND);
    const [day, time] = text.split(" ");
    return showsTime || time !== "00:00:00" ? text : day;
  };
}

/** A time whose hours run on past a day, as in `24:00:00`, or back from midnight. */
function clockText(days: number): string {
  const length = Math.round(Math.abs(days) * DAY);
  const hours = String(Math.floor(length / HOUR)).padStart(2, "0");
  const rest = timestampText(BigInt(length % HOUR), TimeUnit.MILLISECOND).replace(/^[^:]*/, "");
  return `${days < 0 && length > 0 ? "-" : ""}${hours}${rest}`;
}
