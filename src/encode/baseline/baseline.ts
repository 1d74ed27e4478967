/**
 * A baseline says what a measurement should be, given its row's series and time: a trend for each
 * series, plus seasons, with noise of a known size. Detectors then see how far off it is.
 *
 * @module
 */
import type { Frame, NumberColumn } from "../../schema/frame.ts";
import { type Level, levelIndices } from "../categories.ts";
import { CYCLES, localTimes } from "../time/calendar.ts";
import { type Curves, levelAt } from "./curves.ts";
import { binOf, effectAt, type Season } from "./seasons.ts";
import { seriesColumn } from "./series.ts";
import { backward, forward, slopeAt, type Transform } from "./transform.ts";

/** The columns, by their indices in the frame, against which a measurement is judged. */
export interface Axes {
  /** The categories that name a row's series. */
  readonly keys: readonly number[];
  readonly time?: number;
}

/** A level on the transformed scale, and the standard deviation of ordinary values around it. */
export interface Forecast {
  readonly level: number;
  readonly spread: number;
  /** The row's series, or -1 if it is judged against all rows. */
  readonly series: number;
}

/** A fitted baseline, as plain data. */
export interface Baseline extends Axes {
  readonly transform: Transform;
  /** The label of each series. */
  readonly labels: readonly Level[];
  readonly curves: Curves;
  /** By series, the standard deviation of its noise. */
  readonly spreads: Float64Array;
  readonly seasons: readonly Season[];
  /** For a row without a time, or of a series that training saw too little of. */
  readonly overall: Forecast;
}

/** What is expected in each row of `frame`. It depends on that row alone. */
export function forecaster(baseline: Baseline, frame: Frame): (row: number) => Forecast {
  const { keys, time, labels, curves, spreads, seasons, transform, overall } = baseline;
  const indices = levelIndices(labels, seriesColumn(frame, keys));
  const times = time === undefined ? undefined : localTimes(frame.columns[time] as NumberColumn);
  return (row) => {
    const [series, instant] = [indices[row], times ? times[row] : 0];
    if (series < 0 || Number.isNaN(instant)) return overall;
    let { level, variance } = levelAt(curves, series, instant);
    let noise = spreads[series];
    for (const season of seasons) {
      const position = CYCLES[season.cycle].position(instant) || 0;
      level += effectAt(season, season.effects, series, position);
      noise *= season.spreads[binOf(season, series, position)];
    }
    const rounding = transform.step * slopeAt(transform, level) / 2;
    return { level, spread: Math.sqrt(Math.max(noise, rounding) ** 2 + variance), series };
  };
}

/** How many standard deviations `value` lies above its forecast. */
export function residualOf({ transform }: Baseline, forecast: Forecast, value: number): number {
  return (forward(transform, value) - forecast.level) / forecast.spread;
}

/** The value that lies `residual` standard deviations above a forecast. */
export function valueAt({ transform }: Baseline, forecast: Forecast, residual: number): number {
  return backward(transform, forecast.level + residual * forecast.spread);
}
