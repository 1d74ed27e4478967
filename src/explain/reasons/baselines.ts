import { forecaster, residualOf, valueAt } from "../../encode/baseline/baseline.ts";
import { baselineParts } from "../../encode/describe.ts";
import type { Encoder } from "../../encode/encoder.ts";
import { localTimes } from "../../encode/time/calendar.ts";
import type { CategoryColumn, Frame, NumberColumn } from "../../schema/frame.ts";
import { DAY } from "../../text/time.ts";
import type { Expected } from "./cell.ts";
import type { Facts } from "./facts.ts";
import { formatEstimate, formatEstimates, formatLevel, formatValue } from "./values.ts";

/** Nine in ten values of a normal distribution lie within this many standard deviations. */
const USUAL = 1.645;

/** Gives what the baseline of `field` expects of a row of `frame` that holds `value`, if it knows. */
export function baselineExpectations(
  { features }: Encoder,
  facts: Facts,
  frame: Frame,
  field: number,
): (row: number, value: number) => Expected | undefined {
  const { baseline } = features[field];
  if (!baseline) return () => undefined;
  const { keys, time } = baseline;
  const forecast = forecaster(baseline, frame);
  const { style } = facts.fields[field];
  const by = [...features.keys()].filter((i) => [...keys, time].includes(features[i].column));
  const styleOf = (column: number) =>
    facts.fields[features.findIndex((f) => f.column === column)].style;
  const timeColumn = time === undefined ? undefined : frame.columns[time] as NumberColumn;
  const times = timeColumn && localTimes(timeColumn);
  const parts = baselineParts(baseline);

  const series = (row: number): string =>
    keys.map((key) => {
      const { name, codes, levels } = frame.columns[key] as CategoryColumn;
      const level = levels[codes[row]] ?? null;
      return level === null ? `no ${name}` : `${name} ${formatLevel(level, styleOf(key))}`;
    }).join(" and ");
  const when = (instant: number): string =>
    timeColumn?.role === "datetime"
      ? `${instant % DAY === 0 ? "on" : "at"} ${formatValue(instant, { as: "date", digits: 15 })}`
      : `at ${timeColumn?.name} ${formatValue(instant, styleOf(time!))}`;

  return (row, observed) => {
    const own = forecast(row);
    if (own.series < 0) return undefined;
    const [low, value, high] = [-USUAL, 0, USUAL].map((z) => valueAt(baseline, own, z));
    const excess = (Math.abs(residualOf(baseline, own, observed)) - USUAL) / (2 * USUAL);
    const describe = (): string => {
      if (!times) {
        return `most rows with ${series(row)} have about ${formatEstimates(low, high, style)}`;
      }
      const whose = keys.length > 0 ? ` for ${series(row)}` : "";
      return `expected about ${formatEstimate(value, style)}${whose} ${
        when(times[row])
      }, given the ${parts}`;
    };
    return { value, low, high, excess, by, describe };
  };
}
