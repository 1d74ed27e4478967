/**
 * The ways in which a table's rows may follow each other: by a time, a counter or the file's own
 * order, within a key. Each rule tests for itself which of them it holds in.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { groupBy } from "../../stats/grouping.ts";
import { quantile, range, sorted, sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import { type Key, type Keys, withinEach } from "./keys.ts";
import { type Order, ordersOf } from "./orders.ts";

/** Two neighbouring rows. */
export type Pair = readonly [before: number, after: number];

/** A table's rows, as one run for each value of a key. */
export interface Series {
  readonly key: Key;
  /** Undefined for the file's own order. */
  readonly order?: Order;
  readonly runs: readonly Uint32Array[];
  /** Some of its pairs, evenly spaced, on which a rule is tried before all rows are read. */
  readonly sample: readonly Pair[];
  /** The median step of its order, and the share of pairs that are just so far apart. */
  readonly step: number;
  readonly regularity: number;
}

/** Fewer pairs than this show no rule. */
export const LEAST_PAIRS = 15;
/** From this regularity on, a series has a constant step. */
export const REGULAR = 0.7;
const SAMPLED_PAIRS = 300;
/** The share of rows that may have the key and the place of another. */
const MOST_TIES = 0.1;
/** The most keys that are tried with one order. */
const MOST_KEYS = 4;

function hasFewTies({ codes, count }: Key, { rows, ticks }: Order): boolean {
  const last = new Float64Array(count).fill(NaN);
  let allowed = MOST_TIES * (rows.length - count);
  for (let at = 0; at < rows.length && allowed >= 0; at++) {
    const row = rows[at];
    if (last[codes[row]] === ticks[row]) allowed--;
    last[codes[row]] = ticks[row];
  }
  return allowed >= 0;
}

function seriesOf(key: Key, order?: Order): Series {
  const rows = order?.rows ?? range(key.codes.length);
  const codes = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) codes[at] = key.codes[rows[at]];
  const { order: ordered, starts } = groupBy(codes, key.count);
  for (let at = 0; at < ordered.length; at++) ordered[at] = rows[ordered[at]];
  const runs = Array.from(
    { length: key.count },
    (_, code) => ordered.subarray(starts[code], starts[code + 1]),
  ).filter(({ length }) => length > 1);
  const sample: Pair[] = [];
  // A stride that is no whole number does not keep in step with runs of one length.
  const stride = Math.max(1, ordered.length / (SAMPLED_PAIRS + Math.SQRT2));
  for (let place = 1; place < ordered.length; place += stride) {
    const [before, after] = [ordered[Math.floor(place) - 1], ordered[Math.floor(place)]];
    if (key.codes[before] === key.codes[after]) sample.push([before, after]);
  }
  const steps = order ? changesOf(order.ticks, sample) : [];
  const step = sorted(steps)[steps.length >> 1];
  const regular = steps.filter((other) => Math.abs(other - step) <= 1e-9 * step);
  return { key, order, runs, sample, step, regularity: regular.length / steps.length || 0 };
}

/** By how much `values` change in each pair that has both. */
export function changesOf(values: Float64Array, pairs: readonly Pair[]): number[] {
  return pairs.map(([before, after]) => values[after] - values[before]).filter(Number.isFinite);
}

/** The share of a series' pairs in which the later row is also the later in the file. */
export function fileAgreement({ sample }: Series): number {
  return sample.filter(([before, after]) => after > before).length / sample.length;
}

/**
 * Orders the rows that share a place: as the file has them if it is sorted, and otherwise so that their
 * `numbers` lead most smoothly from the row before them to the row after.
 */
function breakTies(series: Series, numbers: readonly ParsedColumn[]): void {
  const [{ ticks }, agreement] = [series.order!, fileAgreement(series)];
  const direction = agreement > 0.9 ? 1 : agreement < 0.1 ? -1 : 0;
  let scales: number[] | undefined;
  const progress = (row: number, before: number, after: number): number => {
    scales ??= numbers.map(({ values }) =>
      quantile(sorted(changesOf(values, series.sample).map(Math.abs)), 0.75)
    );
    return sum(
      numbers.map(({ values }, at) =>
        values[row] * (values[after] - values[before]) / scales![at] ** 2
      ).filter(Number.isFinite),
    );
  };
  for (const run of series.runs) {
    for (const [start, end] of stretchesOf(run, ticks, 2)) {
      const [before, after] = [run[start - 1] ?? run[end], run[end] ?? run[start - 1]];
      run.subarray(start, end).sort((a, b) =>
        direction * (a - b) || progress(a, before, after) - progress(b, before, after)
      );
    }
  }
}

/** The stretches of a run, of at least `least` rows, in which `values` stay the same. */
export function* stretchesOf(
  run: Uint32Array,
  values: Float64Array,
  least: number,
): Iterable<readonly [start: number, end: number]> {
  for (let start = 0, end = 1; start < run.length; start = end++) {
    while (end < run.length && values[run[end]] === values[run[start]]) end++;
    if (end - start >= least) yield [start, end];
  }
}

function isLabel({ columns }: Key): boolean {
  return columns.every(({ spec }) => spec.kind === "label");
}

/** The series in one order: the most regular, and those of labels if the order alone tells rows apart. */
function* seriesIn(order: Order, keys: Keys): Work<Series[]> {
  const fitting = (some: readonly Key[]): Key[] =>
    some.filter((key) => !key.columns.includes(order.column) && hasFewTies(key, order));
  const simple = fitting([keys.none, ...keys.singles]);
  const tried: Series[] = [];
  const add = (key: Key): void => {
    const series = seriesOf(key, order);
    if (series.sample.length >= LEAST_PAIRS) tried.push(series);
  };
  const isUnique = simple[0] === keys.none;
  for (const key of isUnique ? simple.filter(isLabel).slice(0, 1 + MOST_KEYS) : simple) {
    yield add(key);
  }
  if (!isUnique && !tried.some(({ regularity }) => regularity >= REGULAR)) {
    for (const key of fitting(keys.pairs()).slice(0, MOST_KEYS)) yield add(key);
  }
  const best = tried.reduce(
    (best, series) => series.regularity > best.regularity + 0.02 ? series : best,
    tried[0],
  );
  if (best?.regularity >= REGULAR) return isUnique ? [...new Set([best, ...tried])] : [best];
  return order.isTime || isUnique
    ? tried.filter(({ key }) => isLabel(key)).slice(0, 1 + MOST_KEYS)
    : [];
}

/** The series of a table: those in time, then those of counters, then those in the file's order. */
export function* findSeries(
  table: ParsedTable,
  keys: Keys,
  numbers: readonly ParsedColumn[],
): Work<Series[]> {
  const found: Series[] = [];
  for (const order of ordersOf(table)) {
    yield;
    found.push(...yield* seriesIn(order, keys));
  }
  for (const series of found) yield breakTies(series, numbers);
  for (const key of [keys.none, ...keys.singles.filter(isLabel).slice(0, MOST_KEYS)]) {
    const series = seriesOf(key);
    if (series.sample.length >= LEAST_PAIRS) yield void found.push(series);
  }
  return found;
}

/** A series without the rows in which `values` has none. */
export function filledRuns({ runs }: Series, values: Float64Array): Uint32Array[] {
  return runs.map((run) => run.filter((row) => !Number.isNaN(values[row])));
}

/** "by date within each county", or "down the file". */
export function along({ key, order }: Series): string {
  return (order ? `by ${order.column.name}` : "down the file") + withinEach(key);
}

/** Of the series that `cost` gives a number for, the cheapest. The earlier wins a tie. */
export function cheapest(
  series: readonly Series[],
  cost: (series: Series) => number | undefined,
): Series | undefined {
  let [best, least]: [Series | undefined, number] = [undefined, Infinity];
  for (const one of series) {
    const own = cost(one) ?? Infinity;
    if (own < least) [best, least] = [one, own];
  }
  return best;
}

/** Whether a column is the counter of a regular series. */
export function isRegularCounter(column: ParsedColumn, series: readonly Series[]): boolean {
  return series.some(({ order, regularity }) =>
    order?.column === column && !order.isTime && regularity >= REGULAR
  );
}

/** The series in time in which a column of measurements changes least from row to row. */
export function smoothest(series: readonly Series[], column: ParsedColumn): Series | undefined {
  if (column.spec.role !== "number" || isRegularCounter(column, series)) return undefined;
  return cheapest(series, ({ order, sample }) => {
    if (!order?.isTime || order.column === column) return undefined;
    const changes = sorted(changesOf(column.values, sample).map(Math.abs));
    return changes.length < LEAST_PAIRS ? undefined : quantile(changes, 0.75);
  });
}
