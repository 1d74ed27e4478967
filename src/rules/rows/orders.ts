/**
 * The columns that may put a table's rows in order: times and counters.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { descendingOrder, quantile } from "../../stats/summary.ts";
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

function spread(values: Float64Array): number[] {
  const stride = Math.ceil(values.length / 200);
  return [...values.filter((value, at) => at % stride === 0 && !Number.isNaN(value))];
}

function holdsForMost<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.length > 0 && items.filter(test).length >= MOST_VALUES * items.length;
}

type Scale = Pick<Order, "ticks" | "numberAt">;

function plain(ticks: Float64Array): Scale {
  return { ticks, numberAt: (tick) => tick };
}

/** Dates that are all the first of a month, or all the last, as months. */
function dateScale({ values, ascending }: ParsedColumn): Scale {
  const startsMonth = (instant: number): boolean =>
    instant % DAY === 0 && new Date(instant).getUTCDate() === 1;
  const shift = [0, DAY].find((shift) =>
    holdsForMost(spread(ascending), (instant) => startsMonth(instant + shift))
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
  const { ascending } = column;
  const steps = ascending.map((value, at) => value - ascending[at - 1]).filter((step) => step > 0)
    .sort();
  const usual = quantile(steps, 0.5);
  return steps.length >= 3 && steps.filter((step) => step === usual).length >= 0.7 * steps.length;
}

/** The numbers in IDs such as `INV-0042`, if most have one. */
function numbersIn(column: ParsedColumn): Float64Array | undefined {
  if (column.spec.role !== "id" || column.spec.kind !== "label") return undefined;
  const { codes, keys } = column.levels;
  if (!holdsForMost(keys.slice(0, 200), (key) => NUMBERED.test(key))) return undefined;
  const numbers = keys.map((key) => Number(NUMBERED.exec(key)?.[1]));
  return Float64Array.from(codes, (code) => numbers[code] ?? NaN);
}

function orderOf(column: ParsedColumn, isTime: boolean, scale: Scale): Order {
  const { ticks } = scale;
  const rows = descendingOrder(ticks.map((tick) => Number.isNaN(tick) ? -Infinity : -tick));
  return { column, isTime, ...scale, rows: rows.filter((row) => !Number.isNaN(ticks[row])) };
}

/** Whether a column holds dates or times of day. */
export function holdsTimes({ spec }: ParsedColumn): boolean {
  return spec.kind === "datetime" || spec.format.clock === true;
}

/** The orders of a table, with the times first. */
export function ordersOf({ columns }: ParsedTable): Order[] {
  const counters = columns.filter((column) => !holdsTimes(column) && isCounter(column));
  const periods = counters.filter(({ name }) => PERIOD.test(wordsOf(name)));
  const times = [...columns.filter(holdsTimes), ...periods].slice(0, MOST.times).map((column) =>
    orderOf(
      column,
      true,
      column.spec.kind === "datetime" ? dateScale(column) : plain(column.values),
    )
  );
  // A counter takes its values about equally often, which a count of something does not.
  const evenness = ({ counts }: ParsedColumn): number =>
    quantile(counts.toSorted(), 0.5) / quantile(counts.toSorted(), 1);
  const counted = [
    ...columns.flatMap((column) => {
      const ticks = numbersIn(column);
      return ticks ? { column, ticks } : [];
    }),
    ...counters.filter((column) => !periods.includes(column))
      .map((column) => ({ column, ticks: column.values, even: evenness(column) }))
      .filter(({ even }) => even >= 0.2).sort((a, b) => b.even - a.even),
  ];
  return [
    ...times,
    ...counted.slice(0, MOST.counters).map(({ column, ticks }) =>
      orderOf(column, false, plain(ticks))
    ),
  ];
}
