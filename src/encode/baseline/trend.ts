/**
 * The level of each series over time: a line through the robust means of consecutive blocks of rows.
 *
 * @module
 */
import { quantile, sorted } from "../../stats/summary.ts";
import type { Observations } from "./observations.ts";
import { type Centre, centreOf } from "./robust.ts";

/** For each series, its knots in the order of time. With one knot, a series has no trend. */
export type Knots = readonly (readonly Centre[])[];

/** A block has at least this many different times, so that no single one sets its level. */
export const LEAST_BLOCK = 5;
/** A knot this many median steps away from its neighbours' median is a burst of outliers. */
const BURST = 6;
/** A burst is told from a lasting change by this many knots on each side. */
const NEIGHBOURS = 2;

/** The median of a few values. */
export function median(values: readonly number[]): number {
  return quantile(sorted(values), 0.5);
}

function distinctTimes(times: Float64Array, from: number, to: number): number {
  let count = 1;
  for (let i = from + 1; i < to; i++) if (times[i] !== times[i - 1]) count++;
  return count;
}

function withoutBursts(knots: Centre[], noise: number): Centre[] {
  if (knots.length <= 3 * NEIGHBOURS) return knots;
  const levels = knots.map(({ level }) => level);
  const usual = median(levels.slice(1).map((level, i) => Math.abs(level - levels[i])));
  const limit = BURST * Math.max(noise, usual);
  return knots.filter(({ level }, i) => {
    if (i < NEIGHBOURS || i >= knots.length - NEIGHBOURS) return true;
    if (Math.abs(2 * level - levels[i - NEIGHBOURS] - levels[i + NEIGHBOURS]) < limit) return true;
    return Math.abs(level - median(levels.slice(i - NEIGHBOURS, i + NEIGHBOURS + 1))) < limit;
  });
}

/** Fits each series with a knot for about every `block` of its `values`. */
export function fitKnots(
  { starts, times, labels }: Observations,
  values: Float64Array,
  block: number,
  noise: number,
): Knots {
  return labels.map((_, series) => {
    const [first, end] = [starts[series], starts[series + 1]];
    const wanted = Math.round((end - first) / block);
    if (!times || wanted < 2) return [centreOf(values, first, end, noise, times)];
    const most = Math.floor(distinctTimes(times, first, end) / LEAST_BLOCK);
    const count = Math.max(1, Math.min(wanted, most));
    const knots: Centre[] = [];
    for (let i = 1, from = first; i <= count; i++) {
      let to = first + Math.round(i * (end - first) / count);
      while (to < end && times[to] === times[to - 1]) to++;
      if (to > from) knots.push(centreOf(values, from, to, noise, times));
      from = Math.max(from, to);
    }
    return withoutBursts(knots, noise);
  });
}

/** The slope from one knot to another. */
export function slopeBetween(from: Centre, to: Centre): number {
  return (to.level - from.level) / (to.time - from.time);
}

/** The level at each observation. A series' first and last segments run on to its ends. */
export function levelsAt({ starts, times, values }: Observations, all: Knots): Float64Array {
  const levels = new Float64Array(values.length);
  all.forEach((knots, series) => {
    const [first, end] = [starts[series], starts[series + 1]];
    if (!times || knots.length === 1) return void levels.fill(knots[0].level, first, end);
    for (let i = first, left = 0; i < end; i++) {
      while (left + 2 < knots.length && times[i] > knots[left + 1].time) left++;
      const from = knots[left];
      levels[i] = from.level + slopeBetween(from, knots[left + 1]) * (times[i] - from.time);
    }
  });
  return levels;
}
