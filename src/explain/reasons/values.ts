import { clamp, quantile, sorted } from "../../stats/summary.ts";
import type { CellFormat } from "../../schema/cell_format.ts";
import type { Level } from "../../encode/categories.ts";
import { type Circle, rewrap } from "../../encode/time/circle.ts";
import { formatDuration, formatDurationRange } from "../../text/duration_text.ts";
import type { Column } from "../../schema/frame.ts";
import { formatNumber } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";
import { DAY, SECOND } from "../../text/time.ts";

/** How a field's values are written in a sentence. */
export interface Style {
  readonly as: "number" | "year" | "clock" | "date" | "duration" | "seconds";
  /** The significant digits that tell its values apart, for those that have very many. */
  readonly digits: number;
  /** The most decimals that its values have, if they are few. An estimate gets no more. */
  readonly decimals?: number;
  /** For truth values, the table's words for false and true. */
  readonly truths?: readonly [string, string];
  /** For values that wrap around, the circle that they were unwrapped from. */
  readonly circle?: Circle;
  /** The values that stand for limits such as `<1.2`. */
  readonly limits?: CellFormat["limits"];
}

/** A number with no more characters than this is quoted in full. */
const SHORT = 11;
/** For the styles of durations, the length of one unit. */
const MILLISECONDS: Readonly<Record<string, number>> = { duration: 1, seconds: SECOND };

const MOST_DECIMALS = 4;

function decimalsOf(values: Float64Array): number | undefined {
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const unit = 10 ** decimals;
    if (values.every((value) => Math.round(value * unit) / unit === value)) return decimals;
  }
  return undefined;
}

/** The style that suits a column's values. */
export function styleOf(column: Column, { clock, duration, limits }: CellFormat): Style {
  if (column.role === "category") return { as: "number", digits: 15 };
  const values = sorted(column.values);
  const [low, high] = [quantile(values, 0.05), quantile(values, 0.95)];
  const offset = Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)) || 0;
  const digits = clamp(Math.ceil(offset) + 3, 4, 15);
  if (column.role === "datetime") return { as: "date", digits };
  const years = low >= 1800 && high <= 2100 && values.every(Number.isInteger);
  if (clock || column.clock) return { as: "clock", digits };
  const decimals = decimalsOf(values);
  return {
    ...decimals !== undefined && { decimals },
    as: duration ? "seconds" : years ? "year" : "number",
    digits,
    ...limits && { limits },
  };
}

function formatInstant(time: number): string | undefined {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return undefined;
  const [day, clock] = date.toISOString().split("T");
  return time % DAY === 0 ? day : `${day} ${clock.slice(0, clock.slice(6, 8) === "00" ? 5 : 8)}`;
}

/** A value as its column would have it: `4,120`, `2019`, `08:30`, `2024-03-01`. */
export function formatValue(unwrapped: number, { as, digits, circle, limits }: Style): string {
  // Adding and taking away a turn leaves binary noise.
  const value = circle ? Number(rewrap(circle, unwrapped).toPrecision(12)) : unwrapped;
  const limit = limits?.find((known) => known.value === value);
  if (limit) return limit.text;
  if (as in MILLISECONDS) return formatDuration(value * MILLISECONDS[as]);
  if (as === "year" && Number.isInteger(value) && value < 10_000) return String(value);
  if (as === "clock" && value >= 0 && value < 24) {
    return formatInstant(Math.round(value * 3600) * 1000)!.slice(11) || "00:00";
  }
  const instant = as === "date" ? formatInstant(value) : undefined;
  return instant ?? formatNumber(value, String(value).length <= SHORT ? 15 : digits);
}

function rounded(value: number, { digits, decimals }: Style): number {
  const short = Number(value.toPrecision(digits - 1));
  // Adding 0 turns -0 into 0.
  return decimals === undefined ? short : Number(short.toFixed(decimals)) + 0;
}

/** An estimate, with no more digits than an estimate deserves. */
export function formatEstimate(value: number, style: Style): string {
  if (style.as === "date") return formatValue(Math.round(value / DAY) * DAY, style);
  if (style.as === "year") return formatValue(Math.round(value), style);
  if (style.as === "clock") return formatValue(Math.round(value * 60) / 60, style);
  return formatValue(rounded(value, style), style);
}

/** A range between two estimates. */
export function formatEstimates(low: number, high: number, style: Style): string {
  return formatRange(rounded(low, style), rounded(high, style), style);
}

/** `38 to 45`, or one value where the two are the same. */
export function formatRange(low: number, high: number, style: Style): string {
  const unit = MILLISECONDS[style.as];
  if (unit) return formatDurationRange(low * unit, high * unit);
  const [from, to] = [formatValue(low, style), formatValue(high, style)];
  return from === to ? from : `${from} to ${to}`;
}

/** A label in quotes, cut short if it is long. */
export function formatLevel(level: Level, { truths }: Style): string {
  if (level === null) return "missing";
  const text = truths?.[["false", "true"].indexOf(level)] ?? level;
  return `"${text.length > 40 ? truncate(text, 40) : text}"`;
}
