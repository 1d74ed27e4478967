/**
 * Dates in another era: a small number that was read as a day of 1900 or 1970, or a year such as 3010
 * or 0019. So is MySQL's `0000-00-00`.
 *
 * @module
 */
import { quantile } from "../../../stats/summary.ts";
import { DAY, YEAR } from "../../../text/time.ts";
import { numberValue } from "../../writer.ts";
import type { Coercion, Susceptible } from "./coercion.ts";

interface Misdated extends Susceptible {
  /** Nearly all the other dates lie between these. */
  readonly span: readonly number[];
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

/** A date that no record of its column can have. */
export const misdated: Coercion<Misdated> = {
  learn(column) {
    if (column.spec.kind !== "datetime") return undefined;
    const others = column.ascending.filter((instant) => !isSuspect(instant) && instant < OPEN_END);
    if (others.length < LEAST_DATES) return undefined;
    return { support: 1, span: [quantile(others, 0.005), quantile(others, 0.995)] };
  },

  examine({ span }, column, key) {
    const [instant, [first, last], { name }] = [Number(key), span, column];
    const placeholder = { kind: "placeholder", summary: `${name} holds a placeholder` } as const;
    if (ZERO_DATE.test(key)) return { fault: "a database's date for no value", cause: placeholder };
    const gap = Math.max(first - instant, instant - last);
    if (!isSuspect(instant) || gap < LEAST_GAP) return undefined;
    const distance = gap / Math.max(YEAR, last - first);
    const others = `its other dates are of ${[...new Set(span.map(yearOf))].join(" to ")}`;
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
