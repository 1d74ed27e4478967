import { quantile, sorted } from "../stats/summary.ts";
import type { Column, Frame, NumberColumn } from "../schema/frame.ts";
import { DAY, HOUR } from "../text/time.ts";

/** One quantity to draw from a source column: its value, or a part of a datetime. */
export type Feature =
  | { readonly column: number; readonly of: "value" | "weekday" | "hour" }
  | { readonly column: number; readonly of: "gap"; readonly since: number }
  | { readonly column: number; readonly of: "time"; readonly later: LaterInstants };

/**
 * Tomorrow's rows are later than every training row, and that alone must not make them odd. So
 * instants after `from` and up to `to` all count as the instant `as`.
 */
interface LaterInstants {
  readonly from: number;
  readonly to: number;
  readonly as: number;
}

const WEEKDAYS = ["Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"];
/** How long after training a date stays ordinary, at least. */
const GRACE = 5 * 365 * DAY;

function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}

function datetimeFeatures(frame: Frame, column: number, values: Float64Array): Feature[] {
  const times = sorted(values);
  if (times.length === 0) return [{ column, of: "value" }];
  const latest = times[times.length - 1];
  const span = quantile(times, 0.99) - quantile(times, 0.01);
  const later = { from: latest, to: latest + Math.max(span, GRACE), as: quantile(times, 0.95) };
  const features: Feature[] = [{ column, of: "time", later }];
  if (span >= 14 * DAY) features.push({ column, of: "weekday" });
  if (span >= 2 * DAY && times.some((time) => (time - times[0]) % DAY !== 0)) {
    features.push({ column, of: "hour" });
  }
  const since = frame.columns.findLastIndex(({ role }, i) => i < column && role === "datetime");
  if (since >= 0) features.push({ column, of: "gap", since });
  return features;
}

/** Chooses what to draw from each column of the training rows. */
export function fitFeatures(frame: Frame): Feature[] {
  return frame.columns.flatMap((source, column): Feature[] =>
    source.role === "datetime"
      ? datetimeFeatures(frame, column, source.values)
      : [{ column, of: "value" }]
  );
}

function derived(name: string, values: Float64Array): NumberColumn {
  return { role: "number", name, values, invalid: new Map() };
}

/** A feature's cells in the user's units, named as a reason would name them. */
export function featureColumn(frame: Frame, feature: Feature): Column {
  const source = frame.columns[feature.column];
  if (source.role === "category") return source;
  const { name, values } = source;
  switch (feature.of) {
    case "weekday": {
      const day = (time: number) => Number.isNaN(time) ? -1 : modulo(Math.floor(time / DAY), 7);
      const codes = Int32Array.from(values, day);
      return { role: "category", name: `weekday of ${name}`, codes, levels: WEEKDAYS };
    }
    case "hour":
      return derived(`hour of ${name}`, values.map((t) => Math.floor(modulo(t, DAY) / HOUR)));
    case "gap": {
      const start = frame.columns[feature.since] as NumberColumn;
      const days = values.map((time, row) => Math.round((time - start.values[row]) / DAY * 100));
      return derived(`days from ${start.name} to ${name}`, days.map((day) => day / 100));
    }
    default:
      return source;
  }
}

/** A feature's cells as the model reads them: see {@link LaterInstants}. */
export function modelColumn(frame: Frame, feature: Feature): Column {
  const column = featureColumn(frame, feature);
  if (feature.of !== "time" || column.role === "category") return column;
  const { from, to, as } = feature.later;
  return { ...column, values: column.values.map((time) => time > from && time <= to ? as : time) };
}

/** `feature`, changed so that no instant from `column`'s first on is odder than another. */
export function ignoringTime(feature: Feature, column: Column): Feature {
  if (feature.of !== "time" || column.role === "category") return feature;
  return { ...feature, later: { ...feature.later, from: sorted(column.values)[0] - DAY } };
}
