/**
 * What the hour, the weekday, the day of the month and the time of year add to a measurement.
 *
 * @module
 */
import { type Cycle, type CycleName, CYCLES, repeatsIn } from "../time/calendar.ts";
import { LEAST_ROWS, type Observations } from "./observations.ts";
import { centreOf } from "./robust.ts";
import { groupBy, type Grouping } from "../../stats/grouping.ts";
import { inOrder } from "./series.ts";

/** A cycle, as all series share it or as each has it for itself. */
export interface SeasonKind {
  readonly cycle: CycleName;
  readonly perSeries: boolean;
}

/** A fitted season. Both lists go by bin, and series after series if each has its own. */
export interface Season extends SeasonKind {
  readonly effects: Float64Array;
  /** What the noise is multiplied by. */
  readonly spreads: Float64Array;
}

/** A season that some observations may show, with the place of each in it. */
export interface PossibleSeason extends SeasonKind, Grouping {
  readonly positions: Float64Array;
  readonly series: Uint32Array;
  /** By bin, whether it has rows from enough repetitions of the cycle to show an effect. */
  readonly seen: readonly boolean[];
}

/** The seasons that are tried, in order. Of the cycles on one line, only the best is kept. */
const CHOICES: readonly { cycles: readonly CycleName[]; perSeries: boolean }[] = [
  { cycles: ["hour", "time of day"], perSeries: false },
  { cycles: ["weekday"], perSeries: false },
  { cycles: ["hour of a workday or weekend", "hour of the week"], perSeries: false },
  { cycles: ["day of the month", "working day of the month"], perSeries: false },
  { cycles: ["hour"], perSeries: true },
  { cycles: ["weekday"], perSeries: true },
  { cycles: ["time of year", "month"], perSeries: false },
];
/** The repetitions of its cycle in which a bin must have rows. */
const LEAST_REPEATS = { sparse: 3, other: 2 };
/** In a sparse cycle, an effect counts from this many standard errors on. */
const CLEAR_EFFECT = 3.5;
/** The fewest bins that must have rows, for cycles that a coarser one would otherwise equal. */
const LEAST_FILLED: Partial<Record<CycleName, number>> = {
  "hour of a workday or weekend": 3,
  "hour of the week": 8,
  "time of day": 48,
  "time of year": CYCLES["time of year"].bins,
};

/** The index into a season's lists for a position in its cycle. */
export function binOf({ cycle, perSeries }: SeasonKind, series: number, position: number): number {
  return (perSeries ? series * CYCLES[cycle].bins : 0) + Math.floor(position);
}

/** What a season adds at a position in its cycle. */
export function effectAt(
  kind: SeasonKind,
  effects: Float64Array,
  series: number,
  position: number,
): number {
  const { smooth, bins } = CYCLES[kind.cycle];
  if (!smooth) return effects[binOf(kind, series, position)];
  const shifted = position + bins - 0.5;
  const [before, after] = [shifted % bins, (shifted + 1) % bins];
  const from = effects[binOf(kind, series, before)];
  return from + shifted % 1 * (effects[binOf(kind, series, after)] - from);
}

/** Many rows of one busy day say nothing about that day of the month. */
function repeatedBins(
  { order, starts }: Grouping,
  times: Float64Array,
  { period, sparse }: Cycle,
): boolean[] {
  const needed = sparse ? LEAST_REPEATS.sparse : LEAST_REPEATS.other;
  return Array.from(starts.subarray(1), (end, bin) => {
    const apart: number[] = [];
    for (let i = starts[bin]; i < end && apart.length < needed; i++) {
      const time = times[order[i]];
      if (apart.every((other) => Math.abs(other - time) > period / 2)) apart.push(time);
    }
    return apart.length >= needed && end - starts[bin] >= LEAST_ROWS;
  });
}

/** The seasons that the observations are long and dense enough to show, as sets of alternatives. */
export function candidateSeasons(
  { times, dated, starts, labels }: Observations,
): PossibleSeason[][] {
  if (!times || !dated) return [];
  const series = new Uint32Array(times.length);
  labels.forEach((_, i) => series.fill(i, starts[i], starts[i + 1]));
  const span = times.reduce((a, b) => Math.max(a, b)) - times.reduce((a, b) => Math.min(a, b));
  const candidate = (kind: SeasonKind): PossibleSeason[] => {
    const cycle = CYCLES[kind.cycle];
    const copies = kind.perSeries ? labels.length : 1;
    if (!repeatsIn(cycle, span) || (kind.perSeries && copies === 1)) return [];
    if (kind.perSeries && copies * cycle.bins * LEAST_ROWS > times.length) return [];
    const positions = times.map(cycle.position);
    const bins = series.map((own, i) => binOf(kind, own, positions[i]));
    const grouping = groupBy(bins, copies * cycle.bins);
    const filled = grouping.starts.filter((start, bin, all) => all[bin + 1] > start).length;
    const enough = filled > copies && filled >= (LEAST_FILLED[kind.cycle] ?? 0);
    if (!enough) return [];
    return [{
      ...kind,
      ...grouping,
      positions,
      series,
      seen: repeatedBins(grouping, times, cycle),
    }];
  };
  return CHOICES
    .map(({ cycles, perSeries }) => cycles.flatMap((cycle) => candidate({ cycle, perSeries })))
    .filter((alternatives) => alternatives.length > 0);
}

/** The effect of each bin on `values`, whose standard deviation is about `noise`. */
export function fitEffects(
  { cycle, order, starts, seen }: PossibleSeason,
  values: Float64Array,
  noise: number,
): Float64Array {
  const ordered = inOrder(values, order);
  return new Float64Array(starts.length - 1).map((_, bin) => {
    const count = starts[bin + 1] - starts[bin];
    if (!seen[bin]) return 0;
    const { level } = centreOf(ordered, starts[bin], starts[bin + 1], noise);
    const faint = Math.abs(level) < CLEAR_EFFECT * noise / Math.sqrt(count);
    return CYCLES[cycle].sparse && faint ? 0 : level;
  });
}

/** What a season adds to each observation. */
export function effectsAt(candidate: PossibleSeason, effects: Float64Array): Float64Array {
  const { positions, series } = candidate;
  const added = new Float64Array(positions.length);
  for (let i = 0; i < added.length; i++) {
    added[i] = effectAt(candidate, effects, series[i], positions[i]);
  }
  return added;
}
