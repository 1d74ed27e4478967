/**
 * Dates in another era: a small number that was read as a day of 1900 or 1970, or a year such as 3010
 * or 0019. So is MySQL's `0000-00-00`.
 *
 * @module
 */
import type { ParsedColumn } from "../../../schema/parsed_column.ts";
import { fromSerial } from "../../../schema/quantities.ts";
import { placesIn } from "../../../schema/vocabulary.ts";
import { quantile } from "../../../stats/summary.ts";
import { DAY, YEAR } from "../../../text/time.ts";
import { numberValue } from "../../writer.ts";
import type { Coerced, Coercion, Susceptible } from "./coercion.ts";

interface Misdated extends Susceptible {
  /** Nearly all the other dates lie between these. */
  readonly span: readonly number[];
  /** The years of the first and the last date in that span. */
  readonly years: readonly number[];
}

const yearOf = (instant: number): number => new Date(instant).getUTCFullYear();
const [SPREADSHEET_START, SPREADSHEET_END, ANCIENT, REMOTE, OPEN_END] = [
  "1899-12-30",
  "1901-01-01",
  "1200-01-01",
  "2150-01-01",
  "9999-01-01",
].map(Date.parse);
const ZERO_DATE = /^0+[-/.]0+[-/.]0+(?:[ T][0:.]+)?$/;
const LEAST_DATES = 10;
/** A date that is nearer than this to the others is one of them. */
const LEAST_GAP = 5 * YEAR;

/** Whether an instant is just after the day from which spreadsheets or Unix count. */
function isNearZero(instant: number): boolean {
  return (instant >= SPREADSHEET_START && instant < SPREADSHEET_END) ||
    (instant >= -DAY && instant < 31 * DAY);
}

function isSuspect(instant: number): boolean {
  return isNearZero(instant) || instant < ANCIENT || (instant >= REMOTE && instant < OPEN_END);
}

/** The date in the one year of `span` that has its last two digits, or differs from it by one slip. */
function redated(instant: number, span: readonly number[]): number | undefined {
  const [[first, last], digits] = [span.map(yearOf), [...String(yearOf(instant)).padStart(4, "0")]];
  const years = Array.from({ length: last - first + 3 }, (_, at) => String(first - 1 + at));
  const tests = [
    (year: string) => year.endsWith(digits.slice(2).join("")),
    (year: string) => [...year].sort().join() === digits.toSorted().join(),
  ];
  const [year] = tests.map((test) => years.filter(test)).find(({ length }) => length === 1) ?? [];
  return year === undefined ? undefined : new Date(instant).setUTCFullYear(+year);
}

/** Whether a key is the text of cells that are no dates, and so no instant. */
function isUnread(column: ParsedColumn, key: string): boolean {
  const level = placesIn(column.levels.keys).get(key);
  return level !== undefined && column.invalid.has(column.firstRow(level));
}

/** A bare number among dates. A spreadsheet shows a date so once the cell has lost its format. */
function bareNumber(number: number, [first, last]: readonly number[], name: string): Coerced {
  const instant = fromSerial(number);
  if (!(instant > first - LEAST_GAP && instant < last + LEAST_GAP)) {
    const cause = { kind: "invalid", summary: `${name} is not a date` } as const;
    return { fault: "which is not a date", cause };
  }
  const summary = `${name} has dates that a spreadsheet wrote as numbers`;
  return {
    fault: `which is a spreadsheet's number for ${new Date(instant).toISOString().slice(0, 10)}`,
    cause: { kind: "format", detail: "serial", summary },
  };
}

/** A date that no record of its column can have. */
export const misdated: Coercion<Misdated> = {
  learn(column) {
    if (column.spec.kind !== "datetime") return undefined;
    const others = column.ascending.filter((instant) => !isSuspect(instant) && instant < OPEN_END);
    if (others.length < LEAST_DATES) return undefined;
    const span = [quantile(others, 0.005), quantile(others, 0.995)];
    const within = others.filter((instant) => instant >= span[0] && instant <= span[1]);
    return { support: 1, span, years: [within[0], within.at(-1)!].map(yearOf) };
  },

  examine({ span, years }, column, key) {
    const [instant, [first, last], { name }] = [Number(key), span, column];
    const placeholder = { kind: "placeholder", summary: `${name} holds a placeholder` } as const;
    if (ZERO_DATE.test(key)) return { fault: "a database's date for no value", cause: placeholder };
    const gap = Math.max(first - instant, instant - last);
    if (!isSuspect(instant) || gap < LEAST_GAP) return undefined;
    const distance = gap / Math.max(YEAR, last - first);
    const others = `nearly all its dates are of ${[...new Set(years)].join(" to ")}`;
    if (isUnread(column, key)) return { ...bareNumber(Number(key), span, name), distance };
    return isNearZero(instant)
      ? {
        fault: `which is how a program shows an empty or a small number as a date; ${others}`,
        cause: placeholder,
        distance,
      }
      : {
        fault: `in an impossible year; ${others}`,
        cause: { kind: "range", detail: "era", summary: `${name} is in an impossible year` },
        candidate: numberValue(column, redated(instant, span)),
        distance,
      };
  },
};
