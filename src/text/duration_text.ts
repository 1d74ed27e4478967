import { counted, formatNumber } from "./numbers.ts";
import { DAY, HOUR, MINUTE, SECOND, YEAR } from "./time.ts";

/** Each unit with its length, and the shortest duration that it is used for. Longest first. */
const UNITS = [
  { name: "year", length: YEAR, from: 3 * YEAR },
  { name: "day", length: DAY, from: 2 * DAY },
  { name: "hour", length: HOUR, from: 3 * HOUR },
  { name: "minute", length: MINUTE, from: 2 * MINUTE },
  { name: "second", length: SECOND, from: 0 },
];

function measured(duration: number): { amount: number; unit: string } {
  const size = Math.abs(duration);
  const { name, length } = UNITS.find(({ length, from }) => size >= from || size === length)!;
  const amount = duration / length;
  const rounded = Math.abs(amount) >= 10 ? Math.round(amount) : Number(amount.toPrecision(2));
  return { amount: rounded, unit: name };
}

/** Milliseconds as people say them: `9 seconds`, `94 minutes`, `2.5 days`. */
export function formatDuration(duration: number): string {
  const { amount, unit } = measured(duration);
  return counted(amount, unit);
}

/** `9 to 18 minutes`, `0 to 6 days`, or `40 seconds to 5 minutes`. */
export function formatDurationRange(low: number, high: number): string {
  const [from, to] = [measured(low), measured(high)];
  if (from.unit === to.unit && from.amount === to.amount) return formatDuration(high);
  const start = from.unit === to.unit || low === 0
    ? formatNumber(from.amount)
    : formatDuration(low);
  return `${start} to ${formatDuration(high)}`;
}
