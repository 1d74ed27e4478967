/**
 * The usual slips that put a date or a number out of its sequence.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { DAY, YEAR } from "../../text/time.ts";

/** A slip in words, and the value that was meant. */
export interface Slip {
  readonly name: string;
  readonly meant: number;
}

function inYear(instant: number, year: number): number {
  return new Date(instant).setUTCFullYear(year);
}

/** Whether `later` is the same day as `earlier` in the next year, as a spreadsheet fills a column. */
export function isYearOn(earlier: number, later: number): boolean {
  return Math.abs(later - earlier - YEAR) < DAY &&
    inYear(earlier, new Date(earlier).getUTCFullYear() + 1) === later;
}

function dateSlips(instant: number, neighbours: readonly number[]): Slip[] {
  const date = new Date(instant);
  const [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()];
  const years = new Set(neighbours.map((other) => new Date(other).getUTCFullYear()));
  return [
    ...day > 12
      ? []
      : [{ name: "its day and month swapped", meant: date.setUTCMonth(day - 1, month) }],
    ...Array.from(years, (year) => ({ name: "the wrong year", meant: inYear(instant, year) })),
  ];
}

/** What a cell may have been meant to hold, given the values of its `neighbours`. */
export function slipsOf(
  column: ParsedColumn,
  value: number,
  neighbours: readonly number[],
): Slip[] {
  if (column.spec.kind === "datetime") return dateSlips(value, neighbours);
  if (column.spec.format.clock) return [];
  // A whole number that has lost its last digit does not show what that was.
  const powers = column.decimals > 0 ? [-3, -2, -1, 1, 2, 3] : [-3, -2, -1];
  return powers.map((power) => ({ name: "its point misplaced", meant: value * 10 ** power }))
    .filter(({ meant }) => column.decimals > 0 || Number.isInteger(meant));
}
