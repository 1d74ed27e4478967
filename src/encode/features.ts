/**
 * Features: the quantities that are drawn from source columns, one for each field.
 *
 * @module
 */
import type { Column, Frame, NumberColumn } from "../schema/frame.ts";
import { inverse, warp } from "../stats/warp.ts";
import { DAY, MINUTE } from "../text/time.ts";
import { type Baseline, forecaster, residualOf, valueAt } from "./baseline/baseline.ts";
import { hourOf, localTimes, weekdayOf, WEEKDAYS } from "./time/calendar.ts";
import { type Circle, unwrap } from "./time/circle.ts";
import { durations } from "./time/durations.ts";
import { placeOn, type Timeline } from "./time/timeline.ts";

/** What a feature is. `whole hour` and `gap` are no longer fitted, but stored models have them. */
type Quantity =
  | { readonly of: "value" | "hour" | "weekday" | "whole hour" }
  | { readonly of: "time" } & Timeline
  | { readonly of: "duration" | "gap"; readonly since: number };

/** One quantity to draw from a source column. Columns are known by their indices in the frame. */
export type Feature = Quantity & {
  readonly column: number;
  /** If the quantity wraps around, where its circle is cut. */
  readonly circle?: Circle;
  /** If the quantity is judged by ratios, the model reads asinh(quantity / this). */
  readonly ratioUnit?: number;
  /** If there is one, the model reads the quantity's residual against it. */
  readonly baseline?: Baseline;
};

/** The columns that a feature's quantity is computed from, its own first. */
export function sourcesOf(feature: Feature): number[] {
  return "since" in feature ? [feature.column, feature.since] : [feature.column];
}

function quantityColumn(frame: Frame, feature: Feature): Column {
  const source = frame.columns[feature.column];
  if (source.role === "category") return source;
  const derived = (name: string, values: Float64Array): NumberColumn => (
    { role: "number", name, values, invalid: new Map() }
  );
  switch (feature.of) {
    case "value":
      return source;
    case "time":
      return { ...source, values: localTimes(source), offsets: undefined };
    case "weekday": {
      const codes = new Int32Array(
        localTimes(source).map((t) => Number.isNaN(t) ? -1 : weekdayOf(t)),
      );
      return { role: "category", name: `weekday of ${source.name}`, codes, levels: WEEKDAYS };
    }
    case "hour": {
      const hours = localTimes(source).map((time) => hourOf(Math.floor(time / MINUTE) * MINUTE));
      return { ...derived(`time of ${source.name}`, hours), clock: true };
    }
    case "whole hour":
      return derived(`hour of ${source.name}`, source.values.map((t) => Math.floor(hourOf(t))));
    case "duration": {
      const start = frame.columns[feature.since] as NumberColumn;
      const name = `time from ${start.name} to ${source.name}`;
      return { ...derived(name, durations(start, source)), invalid: source.invalid };
    }
    case "gap": {
      const start = frame.columns[feature.since] as NumberColumn;
      const days = durations(start, source).map((length) => Math.round(length / DAY * 100) / 100);
      return derived(`days from ${start.name} to ${source.name}`, days);
    }
  }
}

/**
 * A feature's cells in the user's units, named as a reason would name them. Instants are in local
 * time, durations in milliseconds, and a circle is unwrapped.
 */
export function featureColumn(frame: Frame, feature: Feature): Column {
  const [column, { circle }] = [quantityColumn(frame, feature), feature];
  if (!circle || column.role === "category") return column;
  return { ...column, values: column.values.map((value) => unwrap(circle, value)) };
}

/** Maps between a row's value in its {@link featureColumn} and the number that the model reads. */
export interface FeatureScale {
  toModel(value: number, row: number): number;
  fromModel(value: number, row: number): number;
}

/** The scale of a feature for the rows of `frame`, unless the model reads it as it is. */
export function scaleOf(frame: Frame, feature: Feature): FeatureScale | undefined {
  const { baseline, ratioUnit } = feature;
  if (baseline) {
    const forecast = forecaster(baseline, frame);
    return {
      toModel: (value, row) => residualOf(baseline, forecast(row), value),
      fromModel: (value, row) => valueAt(baseline, forecast(row), value),
    };
  }
  if (ratioUnit !== undefined) {
    return {
      toModel: (value) => Math.asinh(value / ratioUnit),
      fromModel: (value) => Math.sinh(value) * ratioUnit,
    };
  }
  if (feature.of !== "time") return undefined;
  const back = feature.ranks && inverse(feature.ranks);
  return {
    toModel: (time) => placeOn(feature, time),
    fromModel: (place) => back ? warp(back, place) : place,
  };
}

/** A feature's cells as the model reads them. */
export function modelColumn(frame: Frame, feature: Feature): Column {
  const [column, scale] = [featureColumn(frame, feature), scaleOf(frame, feature)];
  if (!scale || column.role === "category") return column;
  return { ...column, values: column.values.map(scale.toModel) };
}
