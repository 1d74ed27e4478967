/**
 * The date of a batch.
 *
 * @module
 */
import { UsageError } from "../errors.ts";
import type { Column, NumberColumn } from "../schema/frame.ts";
import { countBelow, quantile, sorted } from "../stats/summary.ts";
import { parseDate } from "../text/parse/date.ts";
import { DAY } from "../text/time.ts";
import type { Dating } from "./history/summary.ts";

/** Rows within so long a time are one day's, with some from the days beside it. */
const ONE_DAYS_SPAN = 2 * DAY;

/** `2025-03-04`, or `2025-03-04T06:30:00Z` if it is not midnight. */
export function formatDate(date: number): string {
  return new Date(date).toISOString().replace(/T00:00:00.000Z|\.000(?=Z)/, "");
}

/** The `asOf` option as an instant. */
export function parseAsOf(asOf: string | Date): number {
  // Only a date that starts with its year has one meaning everywhere.
  const date = asOf instanceof Date
    ? asOf.getTime()
    : /^\d{4}/.test(asOf)
    ? parseDate(String(asOf).replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3"), "ymd")
    : NaN;
  if (!Number.isNaN(date)) return date;
  throw new UsageError(`Cannot use "${asOf}" as the batch's date. Write it as 2025-03-04.`);
}

function startOfDay(instant: number): number {
  return Math.floor(instant / DAY) * DAY;
}

function spanOf(ascending: Float64Array): number {
  return quantile(ascending, 0.95) - quantile(ascending, 0.05);
}

/**
 * The column that says when a row came to be: among those that are mostly filled, the first of
 * those whose rows lie within a day or two, or else the one that reaches furthest.
 */
export function timeColumnOf(columns: readonly Column[]): NumberColumn | undefined {
  const candidates = columns.filter((column) => column.role === "datetime")
    .map((column) => ({
      column: column as NumberColumn,
      instants: sorted((column as NumberColumn).values),
    }))
    .filter(({ column, instants }) => instants.length > column.values.length / 2);
  const daily = candidates.find(({ instants }) => spanOf(instants) <= ONE_DAYS_SPAN);
  const reach = ({ instants }: typeof candidates[number]): number => newestOf(instants);
  return (daily ?? candidates.sort((a, b) => reach(b) - reach(a))[0])?.column;
}

/** The latest instant, but for a few that lie far beyond the rest, as a mistyped year does. */
function newestOf(ascending: Float64Array): number {
  const high = ascending[Math.floor(0.98 * (ascending.length - 1))];
  const fence = high + (high - quantile(ascending, 0.5)) / 2;
  return ascending[countBelow(ascending, fence + 1) - 1];
}

/** Dates a batch by `asOf`, or else by its time column in local time, or else as today's. */
export function dateBatch(column: NumberColumn | undefined, asOf?: number): Dating {
  const { values = new Float64Array(), offsets } = column ?? {};
  const local = sorted(offsets ? values.map((value, row) => value + offsets[row]) : values);
  const time = local.length === 0 ? undefined : {
    column: column!.name,
    day: startOfDay(spanOf(local) <= ONE_DAYS_SPAN ? quantile(local, 0.5) : newestOf(local)),
    newest: newestOf(sorted(values)),
  };
  if (asOf !== undefined) return { date: asOf, datedBy: "user", time };
  return time
    ? { date: time.day, datedBy: "rows", time }
    : { date: startOfDay(Date.now()), datedBy: "clock" };
}
