/**
 * Decides which measurements are judged against a baseline, and against which columns.
 *
 * @module
 */
import type { CategoryColumn, Column, Frame, NumberColumn } from "../../schema/frame.ts";
import { mean } from "../../stats/summary.ts";
import { mapping, type Work } from "../../work.ts";
import { MAX_INDICATORS } from "../categories.ts";
import { type Feature, featureColumn, sourcesOf } from "../features.ts";
import type { Population } from "../population.ts";
import type { Axes, Baseline } from "./baseline.ts";
import { type Fit, fittingBaseline } from "./fit.ts";
import { screener, winsorised } from "./screen.ts";

/** What the search for baselines must know. */
export interface BaselineOptions {
  /** The only time column to consider. It may hold plain numbers, such as years. */
  readonly time?: string;
  /** Without it, baselines are fitted on the training rows. */
  readonly population?: Population;
}

/**
 * The least gain of a baseline, in log-likelihood per row: the logarithm of the ratio of the
 * residual scale without it to that with it. Detectors tell a few groups apart by themselves, so
 * those are worth taking out only if they explain nearly all the variance. Many measurements
 * predict each other, which a faint trend would blur.
 *
 * A gain of 0.12 narrows the residuals by 11%, 0.4 by a third, and 1.5 by 78%.
 */
const LEAST_GAIN = {
  stated: 0.05,
  time: 0.12,
  timeAmongMany: 0.35,
  manyGroups: 0.4,
  fewGroups: 1.5,
};
const MANY_MEASUREMENTS = 4;
/** The share of that gain which the screen must see. */
const SCREENED_SHARE = 0.5;
/**
 * A number that its key decides exactly in this share of the rows is an attribute of the key. Its
 * residual would be a constant, so it stays as it is, and its exceptions break a dependency.
 */
const ATTRIBUTE = 0.9;
/** Another measurement rules a baseline out if it predicts with this share of the baseline's gain. */
const RIVAL = 0.5;
/**
 * A baseline is loose if it gains less than this: the residual scale stays above a seventh of the
 * original.
 */
const LOOSE = 2;
/** A number with fewer different values is a flag or a small count, and no measurement. */
const LEAST_DISTINCT = 8;
/** The most keys and time columns that are tried, and the most cells that trying may visit. */
const SCREEN = { keys: 24, times: 3, cells: 10_000_000, leastRows: 2000 };
/** The cells that fitting may read, by whether time is involved. It reads all the training rows. */
const FIT_CELLS = { time: 300_000, groups: 2_000_000 };

/** The squared correlation of two lists, over the first rows that have both. */
function sharedVariance(a: Float64Array, b: Float64Array): number {
  const rows = [...a.subarray(0, SCREEN.leastRows).keys()].filter((i) =>
    !Number.isNaN(a[i] + b[i])
  );
  if (rows.length < Math.min(a.length, SCREEN.leastRows) / 2) return 0;
  const [x, y] = [a, b].map((values) => {
    const centre = mean(rows.map((row) => values[row]));
    return rows.map((row) => values[row] - centre);
  });
  const product = (u: number[], v: number[]): number => mean(u.map((value, i) => value * v[i]));
  return product(x, y) ** 2 / (product(x, x) * product(y, y)) || 0;
}

function firstRows(frame: Frame, rows: number): Frame {
  if (rows >= frame.rows) return frame;
  const columns = frame.columns.map((column): Column =>
    column.role === "category"
      ? { ...column, codes: column.codes.subarray(0, rows) }
      : { ...column, values: column.values.subarray(0, rows) }
  );
  return { rows, columns };
}

function candidateAxes(
  { columns }: Frame,
  features: readonly Feature[],
  context: readonly string[],
  time?: string,
): { keys: number[]; times: number[] } {
  const levels = (key: number): number => (columns[key] as CategoryColumn).levels?.length ?? 0;
  const keys = [...columns.keys()]
    .filter((key) =>
      levels(key) > 1 && (context.length === 0 || context.includes(columns[key].name))
    )
    .sort((a, b) => levels(b) - levels(a));
  const times = time === undefined
    ? features.flatMap(({ of, column }) => of === "time" ? [column] : [])
    : [...columns.keys()].filter((i) => columns[i].name === time && columns[i].role !== "category");
  return { keys: keys.slice(0, SCREEN.keys), times: times.slice(0, SCREEN.times) };
}

/** The measurements among `features`, by field, with their {@link winsorised} values. */
function* measurementsOf(
  frame: Frame,
  features: readonly Feature[],
  times: readonly number[],
): Work<Map<number, Float64Array>> {
  const entries = yield* mapping(features, (feature, field): [number, Float64Array][] => {
    const plain = feature.of === "value" && !feature.circle && !times.includes(feature.column);
    const column = (plain || feature.of === "duration") && featureColumn(frame, feature);
    if (!column || column.role !== "number") return [];
    return new Set(column.values).size < LEAST_DISTINCT ? [] : [[field, winsorised(column.values)]];
  });
  return new Map(entries.flat());
}

/** What time must add to a baseline's gain, and whether the user chose its keys. */
interface NeededGain {
  readonly time: number;
  readonly statedKeys: boolean;
}

function makeManyGroups({ columns }: Frame, keys: readonly number[]): boolean {
  return keys.some((key) => (columns[key] as CategoryColumn).levels.length > MAX_INDICATORS);
}

/** The gain that a baseline without time needs. */
function leastGain(frame: Frame, keys: readonly number[], stated: boolean): number {
  if (stated) return LEAST_GAIN.stated;
  return makeManyGroups(frame, keys) ? LEAST_GAIN.manyGroups : LEAST_GAIN.fewGroups;
}

/** One measurement whose baseline is to be fitted, as plain data. */
export interface BaselineTask {
  readonly values: Float64Array;
  readonly frame: Frame;
  readonly axes: Axes;
  readonly needed: NeededGain;
}

/** The baseline along `axes`, or along their keys alone if time adds little, if it is worth having. */
export function* worthwhileFit(
  { values, frame, axes: { keys, time }, needed }: BaselineTask,
): Work<Fit | undefined> {
  const grouped = keys.length > 0 ? yield* fittingBaseline(values, frame, { keys }) : undefined;
  const timed = time === undefined
    ? undefined
    : yield* fittingBaseline(values, frame, { keys, time });
  if (timed && timed.gain > Math.max(0, grouped?.gain ?? 0) + needed.time) return timed;
  if (!grouped || (grouped.exact >= ATTRIBUTE && !needed.statedKeys)) return undefined;
  return grouped.gain > leastGain(frame, keys, needed.statedKeys) ? grouped : undefined;
}

/**
 * The log-likelihood per row that one measurement gains by regression on another: −½ ln(1 − r²).
 */
function gainBetween(values: Map<number, Float64Array>, field: number, other: number): number {
  return -Math.log(1 - sharedVariance(values.get(field)!, values.get(other)!)) / 2;
}

/**
 * Drops each baseline that predicts little better than a measurement without one. Detectors judge such
 * a pair against each other, which they could not once one of the two had become a residual.
 */
function withoutRivalled(fits: Map<number, Fit>, values: Map<number, Float64Array>): void {
  const rivals = [...values.keys()].filter((field) => !fits.has(field));
  for (const rival of rivals) {
    for (const [field, { gain }] of fits) {
      if (gainBetween(values, field, rival) < RIVAL * gain) continue;
      fits.delete(field);
      rivals.push(field);
    }
  }
}

/**
 * Drops the loose baselines of measurements that predict each other better, as a ride's distance
 * and fare do, although its zones predict both.
 */
function withoutMutualRivals(fits: Map<number, Fit>, values: Map<number, Float64Array>): void {
  const loose = [...fits].filter(([, { baseline, gain }]) =>
    baseline.time === undefined && gain < LOOSE
  );
  for (const [field, { gain }] of loose) {
    const others = loose.filter(([other]) => other !== field);
    if (others.some(([other]) => gainBetween(values, field, other) > gain)) fits.delete(field);
  }
}

/**
 * Drops the baselines of a few groups that several measurements have. As they are, these can agree
 * that a row's key is the wrong cell; as residuals, each would only look wrong itself.
 */
function withoutSharedKeys(fits: Map<number, Fit>, frame: Frame): void {
  const few = [...fits].filter(([, { baseline: { keys, time } }]) =>
    time === undefined && !makeManyGroups(frame, keys)
  );
  for (const sharing of Map.groupBy(few, ([, { baseline }]) => baseline.keys[0]).values()) {
    if (sharing.length > 1) sharing.forEach(([field]) => fits.delete(field));
  }
}

/** A search for baselines after its screen. The tasks are independent, so workers can share them. */
export interface BaselineSearch {
  /** Each reads the rows of one task. */
  readonly tasks: readonly Work<BaselineTask>[];
  /** By field, the baselines that are kept, given the {@link worthwhileFit} of each task. */
  choose(fits: readonly (Fit | undefined)[]): Map<number, Baseline>;
}

/** Screens the training rows in `frame`, which are in random order, for likely baselines. */
export function* screeningBaselines(
  frame: Frame,
  features: readonly Feature[],
  context: readonly string[],
  { time, population }: BaselineOptions,
): Work<BaselineSearch> {
  const candidates = candidateAxes(frame, features, context, time);
  const trials = (candidates.keys.length + 1) * (candidates.times.length + 1);
  if (trials === 1) return { tasks: [], choose: () => new Map() };
  const rows = Math.max(SCREEN.leastRows, Math.floor(SCREEN.cells / trials / features.length));
  const sample = firstRows(frame, rows);
  const measurements = yield* measurementsOf(sample, features, candidates.times);
  const screen = screener(sample, candidates, (population?.rows ?? frame.rows) / sample.rows);
  const byTime = measurements.size < MANY_MEASUREMENTS ? LEAST_GAIN.time : LEAST_GAIN.timeAmongMany;
  const needed = {
    time: time === undefined ? byTime : LEAST_GAIN.stated,
    statedKeys: context.length > 0,
  };

  const promising: { field: number; axes: Axes }[] = [];
  for (const [field, values] of measurements) {
    const { left, ...axes } = yield* screen(values);
    const least = axes.time === undefined ? leastGain(sample, axes.keys, needed.statedKeys) : 0;
    // Outliers blur the screen's estimate, so it need only come a part of the way.
    if (-Math.log(left) / 2 > SCREENED_SHARE * least) promising.push({ field, axes });
    yield;
  }

  const tasks = promising.map(function* ({ field, axes }): Work<BaselineTask> {
    const cells = axes.time === undefined ? FIT_CELLS.groups : FIT_CELLS.time;
    const wanted = [...sourcesOf(features[field]), ...axes.keys, axes.time ?? -1];
    const rows = Math.floor(cells / promising.length);
    const table = population ? yield* population.enlarged(frame, wanted, rows) : frame;
    const { values } = featureColumn(table, features[field]) as NumberColumn;
    return { values, frame: table, axes, needed };
  });
  const choose: BaselineSearch["choose"] = (all) => {
    const fits = new Map(all.flatMap((fit, at) => fit ? [[promising[at].field, fit]] : []));
    if (!needed.statedKeys) {
      withoutSharedKeys(fits, frame);
      withoutMutualRivals(fits, measurements);
    }
    withoutRivalled(fits, measurements);
    return new Map([...fits].map(([field, { baseline }]) => [field, baseline]));
  };
  return { tasks, choose };
}

/** Carries out a whole search on this thread. */
export function* findingBaselines(
  ...request: Parameters<typeof screeningBaselines>
): Work<Map<number, Baseline>> {
  const { tasks, choose } = yield* screeningBaselines(...request);
  const fits: (Fit | undefined)[] = [];
  for (const task of tasks) fits.push(yield* worthwhileFit(yield* task));
  return choose(fits);
}
