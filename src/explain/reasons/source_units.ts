/**
 * From a feature's quantity back to the cell that the user sees.
 *
 * @module
 */
import type { Feature } from "../../encode/features.ts";
import { modulo } from "../../encode/time/calendar.ts";
import { HOURS, rewrap } from "../../encode/time/circle.ts";
import type { Frame, NumberColumn } from "../../schema/frame.ts";
import { HOUR } from "../../text/time.ts";
import type { Expectation } from "./cell.ts";
import { formatValue, type Style } from "./values.ts";

/** Says what a feature named `name` holds: `age is 455`, or `end is 9 seconds after start`. */
export function numberStatement(
  { columns }: Frame,
  feature: Feature,
  name: string,
  value: number,
  style: Style,
): string {
  if (feature.of !== "duration") return `${name} is ${formatValue(value, style)}`;
  const [end, start] = [columns[feature.column].name, columns[feature.since].name];
  if (value === 0) return `${end} is the same as ${start}`;
  return `${end} is ${formatValue(Math.abs(value), style)} ${
    value < 0 ? "before" : "after"
  } ${start}`;
}

/** Turns a quantity of a row into a value of the source column, where it determines one. */
function converter(
  { columns }: Frame,
  feature: Feature,
  row: number,
): ((quantity: number) => number) | undefined {
  const { of, circle, column } = feature;
  if (of === "value") return (value) => circle ? rewrap(circle, value) : value;
  if (of === "time") {
    return (time) => time - ((columns[column] as NumberColumn).offsets?.[row] ?? 0);
  }
  if (of !== "duration") return undefined;
  const { clock, values: { [row]: start } } = columns[feature.since] as NumberColumn;
  if (Number.isNaN(start)) return undefined;
  return (length) => clock ? modulo(start + length / HOUR, HOURS.period) : start + length;
}

/** An expectation of a feature as one of its column. That of an hour or a weekday has only words. */
export function inSourceUnits(
  expectation: Expectation,
  frame: Frame,
  feature: Feature,
  row: number,
): Expectation {
  if (frame.columns[feature.column].role === "category") return expectation;
  const ranged = feature.of === "duration" && expectation.low !== undefined;
  const text = expectation.text + (ranged ? ` after ${frame.columns[feature.since].name}` : "");
  const convert = converter(frame, feature, row);
  if (!convert) return { text };
  const [value, low, high] = [expectation.value, expectation.low, expectation.high]
    .map((quantity) => typeof quantity === "number" ? convert(quantity) : undefined);
  // A range across midnight has no lower end.
  return low! <= high! ? { text, value, low, high } : { text, value };
}
