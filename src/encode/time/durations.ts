/**
 * Finds the columns that are the start and the end of one thing. Which is which comes from the
 * cells alone.
 *
 * @module
 */
import type { Frame, NumberColumn } from "../../schema/frame.ts";
import { resolution } from "../../stats/resolution.ts";
import { quantile, sorted } from "../../stats/summary.ts";
import { DAY, HOUR } from "../../text/time.ts";
import { modulo } from "./calendar.ts";

/** A column that follows another. */
export interface Interval {
  readonly start: number;
  /** Whether it follows so closely that the duration says all there is to say about it. */
  readonly close: boolean;
  /** The duration is read as asinh(duration / this): by ratios, down to about this length. */
  readonly unit: number;
}

/** Rows with both cells, below which nothing is concluded, and above which no more are needed. */
const ROWS = { least: 3, most: 2000 };
/**
 * An end is close if the interdecile range of its durations is at most this share of its start's.
 */
const CLOSE = 0.5;
/** Dates that are not close still have a duration if this share of the rows has them in order. */
const IN_ORDER = 0.95;
/**
 * On the asinh scale, the 2nd percentile may lie this many times as far from the median as the
 * 98th.
 */
const LOPSIDED = 1.3;
/** The smallest unit is the median duration over this. */
const FINEST = 256;
/** Times of day are a start and an end, across midnight if need be, up to this far apart. */
const LONGEST_CLOCK = 18 * HOUR;

/** By row, the milliseconds from one column to another: both instants, or both times of day. */
export function durations(start: NumberColumn, end: NumberColumn): Float64Array {
  if (end.role === "datetime") return end.values.map((time, row) => time - start.values[row]);
  const earliest = LONGEST_CLOCK - DAY;
  return end.values.map((hours, row) =>
    earliest + modulo(Math.round((hours - start.values[row]) * HOUR) - earliest, DAY)
  );
}

function width(ascending: Float64Array): number {
  return quantile(ascending, 0.9) - quantile(ascending, 0.1);
}

/** The smallest unit at which asinh does not skew the durations to the left. */
function unitOf(ascending: Float64Array): number {
  const typical = quantile(sorted(ascending.map(Math.abs)), 0.5);
  const least = Math.max(resolution(ascending), typical / FINEST) || DAY;
  const [short, middle, long] = [0.02, 0.5, 0.98].map((share) => quantile(ascending, share));
  for (let unit = least; unit < typical; unit *= 2) {
    const [low, centre, high] = [short, middle, long].map((value) => Math.asinh(value / unit));
    if (centre - low <= LOPSIDED * (high - centre)) return unit;
  }
  return Math.max(least, typical);
}

function head(column: NumberColumn): NumberColumn {
  return { ...column, values: column.values.subarray(0, ROWS.most) };
}

/** How `end` follows `start`, if it does, with the median duration. */
function follows(start: NumberColumn, end: NumberColumn): Omit<Link, "start" | "end"> | undefined {
  const lengths = sorted(durations(head(start), head(end)));
  if (lengths.length < ROWS.least) return undefined;
  const balance = lengths.reduce((total, length) => total + Math.sign(length), 0);
  if (balance < 0 || (balance === 0 && start.name > end.name)) return undefined;
  const scale = start.role === "datetime" ? 1 : HOUR;
  const close = width(lengths) <= CLOSE * scale * width(sorted(head(start).values));
  if (!close && !(end.role === "datetime" && quantile(lengths, 1 - IN_ORDER) >= 0)) return;
  return { close, unit: unitOf(lengths), typical: quantile(lengths, 0.5) };
}

interface Link extends Interval {
  readonly end: number;
  readonly typical: number;
}

/** By the column of its end, each interval. A date follows the nearest one before it. */
export function findIntervals({ columns }: Frame): Map<number, Interval> {
  const timed = [...columns.entries()].filter((entry): entry is [number, NumberColumn] =>
    entry[1].role === "datetime" || (entry[1].role === "number" && entry[1].clock === true)
  );
  const links = timed.flatMap(([start, first]) =>
    timed.flatMap(([end, second]): Link[] => {
      const link = start !== end && first.role === second.role && follows(first, second);
      return link ? [{ ...link, start, end }] : [];
    })
  ).sort((a, b) => +b.close - +a.close || a.typical - b.typical);

  const intervals = new Map<number, Interval>();
  const leadsTo = (column: number | undefined, target: number): boolean =>
    column !== undefined && (column === target || leadsTo(intervals.get(column)?.start, target));
  for (const { start, end, close, unit } of links) {
    if (!intervals.has(end) && !leadsTo(start, end)) intervals.set(end, { start, close, unit });
  }
  return intervals;
}
