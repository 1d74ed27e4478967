/**
 * The columns that may put a table's rows in order: times and counters.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { spacedItems } from "../../stats/spacing.ts";
import { descendingOrder, quantile, sorted } from "../../stats/summary.ts";
import { DAY } from "../../text/time.ts";

/** A column as places on a line. */
export interface Order {
  readonly column: ParsedColumn;
  /** Whether it holds times, or is named like a year or a period. Otherwise it only counts. */
  readonly isTime: boolean;
  /** By row, its place, or NaN. Monthly dates count months, so that their steps are equal. */
  readonly ticks: Float64Array;
  /** The rows that have a place, in order. */
  readonly rows: Uint32Array;
  /** The column's number at a place. */
  numberAt(tick: number): number;
}

/** The most columns of each sort that are tried. */
const MOST = { times: 3, counters: 3 };
/** The share of a column's values that must follow a pattern for the column to have it. */
const MOST_VALUES = 0.9;
const PERIOD =
  /\b(year|yr|quarter|month|week|day|hour|minute|second|time|t|period|season|wave|visit|step|tick)\b/;
const NUMBERED = /^\D*(\d{1,15})$/;

function sampleOf(values: Float64Array): number[] {
  return spacedItems(values, 200).filter((value) => !Number.isNaN(value));
}

function holdsForMost<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.length > 0 && items.filter(test).length >= MOST_VALUES * items.length;
}

type Scale = Pick<Order, "ticks" | "numberAt">;

function plain(ticks: Float64Array): Scale {
  return { ticks, numberAt: (tick) => tick };
}

/** Dates that are all the first of a month, or all the last, as months. */
function dateScale({ values }: ParsedColumn): Scale {
  const startsMonth = (instant: number): boolean =>
    instant % DAY === 0 && new Date(instant).getUTCDate() === 1;
  const shift = [0, DAY].find((shift) =>
    holdsForMost(sampleOf(values), (instant) => startsMonth(instant + shift))
  );
  if (shift === undefined) return plain(values);
  return {
    ticks: values.map((instant) => {
      const date = new Date(instant + shift);
      return 12 * date.getUTCFullYear() + date.getUTCMonth() + (date.getUTCDate() - 1) / 31;
    }),
    numberAt: (tick) => Date.UTC(Math.floor(tick / 12), tick % 12) - shift,
  };
}

/** Whole numbers of which most follow the one before at the same distance. */
function isCounter(column: ParsedColumn): boolean {
  if (column.spec.kind !== "number" || column.decimals > 0) return false;
  const ascending = sorted(column.levels.keys.map(Number));
  const steps = ascending.map((value, at) => value - ascending[at - 1]).filter((step) => step > 0)
    .sort();
  const usual = quantile(steps, 0.5);
  return steps.length >= 3 && steps.filter((step) => step === usual).length >= 0.7 * steps.length;
}

/** Whether a column holds IDs such as `INV-0042`. */
function isNumbered(column: ParsedColumn): boolean {
  return column.spec.role === "id" && column.spec.kind === "label" &&
    holdsForMost(column.levels.keys.slice(0, 200), (key) => NUMBERED.test(key));
}

function numbersIn({ levels: { codes, keys } }: ParsedColumn): Float64Array {
  return new Float64Array(codes).map((code) => Number(NUMBERED.exec(keys[code] ?? "")?.[1]));
}

function orderOf(column: ParsedColumn, isTime: boolean, scale: Scale): Order {
  const { ticks } = scale;
  const rows = descendingOrder(ticks.map((tick) => Number.isNaN(tick) ? -Infinity : -tick));
  return {
    column,
    isTime,
    ...scale,
    rows: rows.subarray(0, rows.findLastIndex((row) => !Number.isNaN(ticks[row])) + 1),
  };
}

/** Whether a column holds dates or times of day. */
export function holdsTimes({ spec }: ParsedColumn): boolean {
  return spec.kind === "datetime" || spec.format.clock === true;
}

/** A counter takes its values about equally often, which a count of something does not. */
function evennessOf({ counts }: ParsedColumn): number {
  const ascending = counts.toSorted();
  return quantile(ascending, 0.5) / quantile(ascending, 1);
}

/** The orders of a table, with the times first. Each is sorted when it is asked for. */
export function* ordersOf({ columns }: ParsedTable): Iterable<Order> {
  const whole = columns.filter((column) => !holdsTimes(column) && isCounter(column));
  const periods = whole.filter(({ name }) => PERIOD.test(wordsOf(name)));
  for (const column of [...columns.filter(holdsTimes), ...periods].slice(0, MOST.times)) {
    const isDate = column.spec.kind === "datetime";
    yield orderOf(column, true, isDate ? dateScale(column) : plain(column.values));
  }
  const counters = whole.filter((column) => !periods.includes(column) && evennessOf(column) >= 0.2)
    .sort((a, b) => evennessOf(b) - evennessOf(a));
  for (const column of [...columns.filter(isNumbered), ...counters].slice(0, MOST.counters)) {
    yield orderOf(column, false, plain(isNumbered(column) ? numbersIn(column) : column.values));
  }
}
