/**
 * An analysis of variance on a sample, to see quickly which keys and which time column could
 * explain a measurement. Only those that pass are fitted.
 *
 * @module
 */
import type { Frame, NumberColumn } from "../../schema/frame.ts";
import type { Coded } from "../../stats/grouping.ts";
import { clamp, quantile, sorted } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import { type CycleName, CYCLES, localTimes, repeatsIn } from "../time/calendar.ts";
import type { Axes } from "./baseline.ts";
import { chronological } from "./observations.ts";
import { codedOf, seriesColumn } from "./series.ts";
import { forward, transformsFor } from "./transform.ts";

/** A time column: its rows in order, and their bins in each cycle that it shows. */
interface TimeAxis {
  readonly column: number;
  readonly order: Uint32Array;
  readonly cycles: readonly Coded[];
}

/** The axes that look best, and the share of the measurement's variance that they leave: 1 − R². */
export interface Promising extends Axes {
  readonly left: number;
}

const SCREENED: readonly CycleName[] = ["hour", "weekday", "day of the month", "month"];
/** A key, or time, must leave at most this share of the variance that is left without it. */
const WORTH = { key: 0.75, time: 0.88 };
const MOST_KEYS = 2;
/** Where one key leaves less than this share of the variance, a second would only fit its outliers. */
const EXPLAINED = 0.003;
/** The fewest degrees of freedom from which a within-group variance is estimated. */
const LEAST_FREEDOM = 10;
/** In the whole table, a row's series must typically have this many rows. */
const LEAST_SERIES = 3.5;
/** The share at each end that is winsorised, so that outliers do not decide. */
const CLIPPED = 0.015;

/** The values, winsorised, and on a logarithmic scale if they are amounts. */
export function winsorised(values: Float64Array): Float64Array {
  const ascending = sorted(values);
  const [transform] = transformsFor(ascending);
  const cut = Math.max(CLIPPED, 1 / (ascending.length - 1));
  const [low, high] = [quantile(ascending, cut), quantile(ascending, 1 - cut)];
  return values.map((value) => forward(transform, clamp(value, low, high)));
}

/** The values less their group's mean, their variance then, and the size of a row's group. */
function centred(
  values: Float64Array,
  { codes, count }: Coded,
): { rest: Float64Array; variance: number; others: number } {
  const [sums, sizes] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  let [rows, groups, pairs, squares] = [0, 0, 0, 0];
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    const group = codes[row] + 1;
    if (sizes[group] === 0) groups++;
    pairs += 2 * sizes[group]++;
    sums[group] += values[row];
    rows++;
  }
  const rest = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    rest[row] = values[row] - sums[codes[row] + 1] / sizes[codes[row] + 1];
    squares += rest[row] ** 2 || 0;
  }
  const variance = rows - groups >= LEAST_FREEDOM ? squares / (rows - groups) : Infinity;
  return { rest, variance, others: pairs / rows };
}

/** Von Neumann's variance around a trend: half the mean squared successive difference. */
function stepVariance(values: Float64Array, { codes, count }: Coded, order: Uint32Array): number {
  const last = new Float64Array(count + 1).fill(NaN);
  let [steps, squares] = [0, 0];
  for (const row of order) {
    if (Number.isNaN(values[row])) continue;
    const change = values[row] - last[codes[row] + 1];
    last[codes[row] + 1] = values[row];
    if (Number.isNaN(change)) continue;
    steps++;
    squares += change * change;
  }
  return steps >= LEAST_FREEDOM ? squares / (2 * steps) : Infinity;
}

/** The values without the cycles that clearly show in them. */
function deseasoned(values: Float64Array, { cycles }: TimeAxis, all: Coded): Float64Array {
  return cycles.reduce((current, cycle) => {
    const { rest, variance } = centred(current, cycle);
    return variance < WORTH.time * centred(current, all).variance ? rest : current;
  }, values);
}

function timeAxisOf(frame: Frame, column: number): TimeAxis {
  const source = frame.columns[column] as NumberColumn;
  const times = localTimes(source);
  const order = chronological(times);
  const span = source.role === "datetime" ? times[order[order.length - 1]] - times[order[0]] : 0;
  const cycles = SCREENED.map((name) => CYCLES[name]).filter((cycle) => repeatsIn(cycle, span)).map(
    ({ position, bins }) => ({ codes: Int32Array.from(times, position), count: bins }),
  );
  return { column, order, cycles };
}

/**
 * Gives a function that finds the best axes for some {@link winsorised} values of `frame`, among the
 * columns `keys` and `times`. The frame is a sample of one row in `thinning` of the table.
 */
export function screener(
  frame: Frame,
  { keys, times }: { readonly keys: readonly number[]; readonly times: readonly number[] },
  thinning: number,
): (values: Float64Array) => Work<Promising> {
  const timeAxes = times.map((column) => timeAxisOf(frame, column));
  const series = (by: readonly number[]): Coded => codedOf(seriesColumn(frame, by));
  const all = series([]);

  /** Adds the key that helps most, for as long as one helps enough. */
  function* chooseKeys(values: Float64Array, timeAxis?: TimeAxis): Work<number[]> {
    const left = (by: readonly number[]): number => {
      const { variance, others } = centred(values, series(by));
      if (1 + others * thinning < LEAST_SERIES) return Infinity;
      return Math.min(
        variance,
        timeAxis ? stepVariance(values, series(by), timeAxis.order) : Infinity,
      );
    };
    let best = { by: [] as number[], variance: left([]) };
    const enough = EXPLAINED * best.variance;
    for (let size = 0; size < MOST_KEYS && best.by.length === size; size++) {
      const { by, variance: before } = best;
      if (before < enough) break;
      for (const key of keys.filter((key) => !by.includes(key))) {
        const variance = left([...by, key]);
        if (variance < WORTH.key * before && variance < best.variance) {
          best = { by: [...by, key], variance };
        }
        yield;
      }
    }
    return best.by;
  }

  return function* (values) {
    const total = centred(values, all).variance;
    const plain = yield* chooseKeys(values);
    let best: Promising = { keys: plain, left: centred(values, series(plain)).variance / total };
    const untimed = best.left;
    for (const timeAxis of timeAxes) {
      const by = yield* chooseKeys(deseasoned(values, timeAxis, all), timeAxis);
      const groups = series(by);
      const rest = deseasoned(centred(values, groups).rest, timeAxis, all);
      const left =
        Math.min(centred(rest, groups).variance, stepVariance(rest, groups, timeAxis.order)) /
        total;
      if (left < WORTH.time * untimed && left < best.left) {
        best = { keys: by, time: timeAxis.column, left };
      }
    }
    return best;
  };
}
