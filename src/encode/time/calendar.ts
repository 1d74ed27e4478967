/**
 * Where an instant falls in the day, the week, the month and the year.
 *
 * @module
 */
import type { NumberColumn } from "../../schema/frame.ts";
import { DAY, HOUR, WEEK, YEAR } from "../../text/time.ts";

/** By {@link weekdayOf}. 1 January 1970 was a Thursday. */
export const WEEKDAYS: readonly string[] = [
  "Thursday",
  "Friday",
  "Saturday",
  "Sunday",
  "Monday",
  "Tuesday",
  "Wednesday",
];
const [FRIDAY, SATURDAY, SUNDAY, MONDAY] = [1, 2, 3, 4];

/** The remainder that is never negative. */
export function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}

/** A column's instants as the clocks of its own zone showed them. */
export function localTimes({ values, offsets }: NumberColumn): Float64Array {
  return offsets ? values.map((time, row) => time + offsets[row]) : values;
}

/** An index into {@link WEEKDAYS}. */
export function weekdayOf(time: number): number {
  return modulo(Math.floor(time / DAY), 7);
}

/** The hours since midnight, with their fraction. */
export function hourOf(time: number): number {
  return modulo(time, DAY) / HOUR;
}

function isWeekend(time: number): boolean {
  const weekday = weekdayOf(time);
  return weekday === SATURDAY || weekday === SUNDAY;
}

function dayOfMonth(time: number): number {
  return new Date(time).getUTCDate();
}

/** The day of the month from 0, where every month's last day is 30. */
function monthDay(time: number): number {
  const day = dayOfMonth(time);
  return day >= 28 && dayOfMonth(time + DAY) === 1 ? 30 : day - 1;
}

/** 1 on a month's first day from Monday to Friday, 2 on its last, and otherwise 0. */
function workingDay(time: number): number {
  if (isWeekend(time)) return 0;
  const [weekday, day] = [weekdayOf(time), dayOfMonth(time)];
  if (day <= (weekday === MONDAY ? 3 : 1)) return 1;
  return day >= 26 && dayOfMonth(time + (weekday === FRIDAY ? 3 : 1) * DAY) < day ? 2 : 0;
}

/** A stretch of the calendar that repeats, cut into bins. */
export interface Cycle {
  readonly bins: number;
  /** How long one repetition takes. */
  readonly period: number;
  /** From 0 up to `bins`. Its whole part is the bin. */
  position(time: number): number;
  /** Whether an effect changes gradually from the middle of one bin to that of the next. */
  readonly smooth?: boolean;
  /** Whether few of the bins are expected to have any effect. */
  readonly sparse?: boolean;
}

/** The name of a {@link Cycle}. Models store it. */
export type CycleName =
  | "hour"
  | "time of day"
  | "weekday"
  | "hour of the week"
  | "hour of a workday or weekend"
  | "day of the month"
  | "working day of the month"
  | "month"
  | "time of year";

const MONTH = YEAR / 12;

/** The cycles that a measurement may follow. */
export const CYCLES: Readonly<Record<CycleName, Cycle>> = {
  "hour": { bins: 24, period: DAY, position: hourOf },
  "time of day": { bins: 96, period: DAY, position: (time) => 4 * hourOf(time), smooth: true },
  "weekday": { bins: 7, period: WEEK, position: weekdayOf },
  "hour of the week": {
    bins: 168,
    period: WEEK,
    position: (time) => 24 * weekdayOf(time) + hourOf(time),
  },
  "hour of a workday or weekend": {
    bins: 48,
    period: WEEK,
    position: (time) => (isWeekend(time) ? 24 : 0) + hourOf(time),
  },
  "day of the month": { bins: 31, period: MONTH, position: monthDay, sparse: true },
  "working day of the month": { bins: 3, period: MONTH, position: workingDay, sparse: true },
  "month": { bins: 12, period: YEAR, position: (time) => new Date(time).getUTCMonth() },
  "time of year": {
    bins: 26,
    period: YEAR,
    position: (time) => 26 * modulo(time, YEAR) / YEAR,
    smooth: true,
  },
};

/** Whether instants that cover `span` show a cycle often enough to learn it: about twice. */
export function repeatsIn({ period }: Cycle, span: number): boolean {
  return span >= 1.9 * period;
}
