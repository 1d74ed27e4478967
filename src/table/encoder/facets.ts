import { quantile, sorted } from "../../stats/summary.ts";
import type { Column, Frame, NumberColumn } from "../frame.ts";

/** One quantity to draw from a source column: its value, or a side of a datetime. */
export type Facet =
  | { readonly column: number; readonly of: "value" | "weekday" | "hour" }
  | { readonly column: number; readonly of: "gap"; readonly since: number }
  | { readonly column: number; readonly of: "time"; readonly era: Era };

/**
 * Tomorrow's rows are later than every training row, and that alone must not make them odd. So
 * instants after `from` and up to `to` all count as the instant `as`.
 */
interface Era {
  readonly from: number;
  readonly to: number;
  readonly as: number;
}

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const WEEKDAYS = ["Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"];
/** How long after training a date stays ordinary, at least. */
const GRACE = 5 * 365 * DAY;

function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}

function datetimeFacets(frame: Frame, column: number, values: Float64Array): Facet[] {
  const times = sorted(values);
  if (times.length === 0) return [{ column, of: "value" }];
  const latest = times[times.length - 1];
  const span = quantile(times, 0.99) - quantile(times, 0.01);
  const era = { from: latest, to: latest + Math.max(span, GRACE), as: quantile(times, 0.95) };
  const facets: Facet[] = [{ column, of: "time", era }];
  if (span >= 14 * DAY) facets.push({ column, of: "weekday" });
  if (span >= 2 * DAY && times.some((time) => (time - times[0]) % DAY !== 0)) {
    facets.push({ column, of: "hour" });
  }
  const since = frame.columns.findLastIndex(({ role }, i) => i < column && role === "datetime");
  if (since >= 0) facets.push({ column, of: "gap", since });
  return facets;
}

/** Chooses what to draw from each column of the training rows. */
export function fitFacets(frame: Frame): Facet[] {
  return frame.columns.flatMap((source, column): Facet[] =>
    source.role === "datetime"
      ? datetimeFacets(frame, column, source.values)
      : [{ column, of: "value" }]
  );
}

function derived(name: string, values: Float64Array): NumberColumn {
  return { role: "number", name, values, strays: new Map() };
}

/** A facet's cells in the user's units, named as a reason would name them. */
export function facetColumn(frame: Frame, facet: Facet): Column {
  const source = frame.columns[facet.column];
  if (source.role === "category") return source;
  const { name, values } = source;
  switch (facet.of) {
    case "weekday": {
      const day = (time: number) => Number.isNaN(time) ? -1 : modulo(Math.floor(time / DAY), 7);
      const codes = Int32Array.from(values, day);
      return { role: "category", name: `weekday of ${name}`, codes, levels: WEEKDAYS };
    }
    case "hour":
      return derived(`hour of ${name}`, values.map((t) => Math.floor(modulo(t, DAY) / HOUR)));
    case "gap": {
      const start = frame.columns[facet.since] as NumberColumn;
      const days = values.map((time, row) => Math.round((time - start.values[row]) / DAY * 100));
      return derived(`days from ${start.name} to ${name}`, days.map((day) => day / 100));
    }
    default:
      return source;
  }
}

/** A facet's cells as the model reads them: see {@link Era}. */
export function modelColumn(frame: Frame, facet: Facet): Column {
  const column = facetColumn(frame, facet);
  if (facet.of !== "time" || column.role === "category") return column;
  const { from, to, as } = facet.era;
  return { ...column, values: column.values.map((time) => time > from && time <= to ? as : time) };
}

/** `facet`, changed so that no instant from `column`'s first on is odder than another. */
export function timeless(facet: Facet, column: Column): Facet {
  if (facet.of !== "time" || column.role === "category") return facet;
  return { ...facet, era: { ...facet.era, from: sorted(column.values)[0] - DAY } };
}
