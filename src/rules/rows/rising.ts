/**
 * A column that never falls along a series, such as a running total, a height or the dates of a log,
 * or that never rises. The cells outside its longest ordered subsequence are doubted.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { quantile, sorted, sum } from "../../stats/summary.ts";
import { YEAR } from "../../text/time.ts";
import { causeOf } from "../contract.ts";
import { shownCell } from "../wording.ts";
import { numberValue } from "../writer.ts";
import { ledgerOf } from "./balance.ts";
import { type Breach, inSteps, supportIn, type TableRuleType } from "./breach.ts";
import { holdsTimes } from "./orders.ts";
import {
  along,
  changesOf,
  cheapest,
  filledRuns,
  isRegularCounter,
  LEAST_PAIRS,
  REGULAR,
  type Series,
} from "./series.ts";
import { isYearOn, type Slip, slipsOf } from "./slips.ts";

/** The share of a column's moves that may go against it. Dates have slips that take many rows. */
const MOST_FALLS = { numbers: 0.08, dates: 0.2 };
/** More neighbouring cells than this are out of order for a reason, unless a slip explains them. */
const LONGEST = 3;
/** Dates that go back for more rows than this have started again. */
const LONGEST_SLIP = 60;
/** Between dates further apart than this, some slip would fit by chance. */
const WIDEST_GAP = YEAR / 3;
/** In a table that is merely sorted, the share of steps that may fall, and the usual steps by which a date must be off. */
const SORTED = { falls: 0.01, off: 30 };
/** At the end of a run, a slip must put a cell within so many usual steps of its neighbour. */
const REACH = 10;

/** How a column moves along a series. `sign` turns one that falls into one that rises. */
interface Trend {
  readonly sign: number;
  readonly falls: number;
  /** The share of steps in which it moves, and the median move. */
  readonly moving: number;
  readonly move: number;
}

/** A change in a time of day is taken the short way round the clock. */
function unwrapped({ spec }: ParsedColumn, change: number): number {
  return spec.format.clock ? change - 24 * Math.round(change / 24) : change;
}

function trendOf(column: ParsedColumn, series: Series): Trend | undefined {
  if (series.order?.column === column) return undefined;
  const changes = changesOf(column.values, series.sample);
  const moves = changes.map((change) => unwrapped(column, change)).filter((move) => move !== 0);
  const rises = moves.filter((move) => move > 0).length;
  const falls = Math.min(rises, moves.length - rises);
  const most = MOST_FALLS[column.spec.kind === "datetime" ? "dates" : "numbers"];
  if (moves.length < LEAST_PAIRS || falls > Math.max(2, most * moves.length)) return undefined;
  return {
    sign: rises > falls ? 1 : -1,
    falls: falls / changes.length,
    moving: moves.length / changes.length,
    move: quantile(sorted(moves.map(Math.abs)), 0.5),
  };
}

/** Marks one longest subsequence of `heights` that never falls, by patience sorting. NaN is never in it. */
function longestRising(heights: Float64Array): Uint8Array {
  const [tails, parents]: [number[], Int32Array] = [[], new Int32Array(heights.length)];
  heights.forEach((height, at) => {
    if (Number.isNaN(height)) return;
    let [low, high] = [heights[tails.at(-1)!] <= height ? tails.length : 0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (heights[tails[middle]] <= height) low = middle + 1;
      else high = middle;
    }
    [tails[low], parents[at]] = [at, tails[low - 1] ?? -1];
  });
  const kept = new Uint8Array(heights.length);
  for (let at = tails.at(-1) ?? -1; at >= 0; at = parents[at]) kept[at] = 1;
  return kept;
}

/** Where the heights start again from lower down, as those of a replaced meter do, for over `longest` rows. */
function resetsIn(heights: Float64Array, longest: number): number[] {
  const levelFrom = (start: number): number =>
    quantile(sorted(heights.subarray(start, start + longest + 1)), 0.5);
  const resets: number[] = [];
  for (let at = longest + 1; at + longest < heights.length; at++) {
    const last = heights[at - 1];
    if (heights[at] >= last || heights[at] >= heights[at - longest - 1]) continue;
    const stays = heights[at + longest] < last && levelFrom(at) < levelFrom(at - longest - 1);
    if (stays) resets.push(at);
  }
  return resets;
}

/** Neighbouring cells that are out of order, from `start` up to `end`, in a part of a run. */
interface Stretch {
  readonly rows: Uint32Array;
  readonly heights: Float64Array;
  readonly start: number;
  readonly end: number;
  readonly lead?: number;
}

/** Where dropping either of two cells would restore the order, the one further from its neighbours. */
function likelier(stretch: Stretch, move: number): Stretch {
  const { heights, start, end } = stretch;
  const other = heights[start] > heights[end] ? end : start - 1;
  const [first, second] = [Math.min(start, other), Math.max(start, other)];
  const [before, after] = [heights[first - 1], heights[second + 1]];
  if (end - start > 1 || heights[start] < before || heights[start] > after) return stretch;
  const step = (after - before) / 3;
  const [low, high] = Number.isNaN(step)
    ? before === undefined ? [after - 2 * move, after - move] : [before + move, before + 2 * move]
    : [before + step, after - step];
  const [above, below] = [Math.abs(heights[first] - low), Math.abs(heights[second] - high)];
  const at = above > below ? first : second;
  const lead = (Math.max(above, below) + move / 4) / (Math.min(above, below) + move / 4);
  return { ...stretch, start: at, end: at + 1, lead };
}

function stretchesIn(rows: Uint32Array, heights: Float64Array, kept: Uint8Array): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = kept.indexOf(0); start >= 0;) {
    const next = kept.indexOf(1, start);
    const end = next < 0 ? kept.length : next;
    stretches.push({ rows, heights, start, end });
    start = kept.indexOf(0, end);
  }
  return stretches;
}

/** The stretches that are out of order in a run, and the number of its resets. */
function disorderIn(
  column: ParsedColumn,
  run: Uint32Array,
  { sign, move }: Trend,
): { stretches: Stretch[]; resets: number } {
  const { values, spec: { kind } } = column;
  const heights = new Float64Array(run.length);
  for (let at = 0; at < run.length; at++) {
    const [own, last] = [sign * values[run[at]], heights[at - 1]];
    heights[at] = at > 0 && column.spec.format.clock ? last + unwrapped(column, own - last) : own;
  }
  const isDragged = (at: number): boolean =>
    kind === "datetime" && move < YEAR / 10 && isYearOn(values[run[at - 1]], values[run[at]]);
  const eligible = heights.map((height, at) => isDragged(at) ? NaN : height);
  const starts = [0, ...resetsIn(heights, kind === "datetime" ? LONGEST_SLIP : LONGEST)];
  const stretches = starts.flatMap((start, at) => {
    const part = [start, starts[at + 1]];
    const kept = longestRising(eligible.subarray(...part));
    return stretchesIn(run.subarray(...part), heights.subarray(...part), kept);
  });
  return {
    stretches: stretches.map((one) =>
      one.heights[one.start] > one.heights[one.end] ||
        one.heights[one.start] < one.heights[one.start - 1]
        ? likelier(one, move)
        : one
    ),
    resets: starts.length - 1,
  };
}

/** The slip that puts a cell of a stretch between the cells around that. */
function slipIn(
  column: ParsedColumn,
  { rows, heights, start, end }: Stretch,
  at: number,
  { sign, move }: Trend,
): Slip | undefined {
  const most = column.spec.kind === "datetime" ? WIDEST_GAP / 2 : Infinity;
  const reach = Math.min(most, move * (REACH + Math.min(REACH, end - start)));
  const low = heights[start - 1] ?? heights[end] - reach;
  const high = heights[end] ?? low + reach;
  if (column.spec.kind === "datetime" && heights[end] - heights[start - 1] > WIDEST_GAP) {
    return undefined;
  }
  return slipsOf(column, column.values[rows[at]], [sign * low, sign * high])
    .find(({ meant }) => sign * meant >= low && sign * meant <= high);
}

/** Whether right times may be out of order: a row may be entered late, or end after one that started later. */
function isLoose(column: ParsedColumn, { order }: Series): boolean {
  return order ? holdsTimes(column) && holdsTimes(order.column) : column.spec.kind === "datetime";
}

/** Whether a series is only the order in which rows were stored, with no time and no count within a key. */
function isMerelySorted({ order, key, regularity }: Series): boolean {
  if (order === undefined) return true;
  const restarts = key.columns.length > 0 && order.column.counts.length < 0.8 * order.rows.length;
  return !order.isTime && !(restarts && regularity >= REGULAR);
}

function* breachesOf(column: ParsedColumn, series: Series, trend: Trend): Iterable<Breach> {
  const { name, values } = column;
  const runs = filledRuns(series, values);
  const disorder = runs.map((run) => disorderIn(column, run, trend));
  const stretches = disorder.flatMap(({ stretches }) => stretches);
  const resets = sum(disorder.map(({ resets }) => resets));
  const pairs = sum(runs.map(({ length }) => Math.max(0, length - 1)));
  const verb = trend.sign > 0 ? "fall" : "rise";
  const evidence = `${along(series)}, it does not ${verb} ${
    inSteps(pairs, stretches.length + resets)
  }`;
  for (const stretch of stretches) {
    const { rows, heights, start, end, lead } = stretch;
    const [before, after] = [rows[start - 1], rows[end]];
    const places = Array.from({ length: end - start }, (_, at) => start + at);
    const slips = places.map((at) => slipIn(column, stretch, at, trend));
    const explained = slips.filter(Boolean).length / slips.length;
    const isLevel = heights[start - 1] === heights[end];
    for (const at of places) {
      const [row, slip] = [rows[at], explained > 0.5 ? slips[at - start] : undefined];

      const off = Math.max(heights[start - 1] - heights[at] || 0, heights[at] - heights[end] || 0) /
        trend.move;
      const isUsual = stretches.length > Math.max(1, SORTED.falls * pairs) ||
        (column.spec.kind === "datetime" && off < SORTED.off);
      const needsSlip = places.length > LONGEST || isLoose(column, series) ||
        (isMerelySorted(series) && isUsual);
      if (!slip && needsSlip && !(isLevel && isDraggedYears(heights, start, end))) continue;
      const meant = slip?.meant ?? (isLevel ? values[before] : undefined);
      const summary = slip ? `${name} has ${slip.name}` : `${name} is out of sequence`;
      const around = [before, after].filter((other) => other !== undefined)
        .map((other) => shownCell(column, other));
      const place = around.length > 1 ? "between" : before === undefined ? "before" : "after";

      yield {
        ...{ row, column, candidate: numberValue(column, meant) },
        cause: causeOf({ kind: "sequence", columns: [name], detail: summary, summary, evidence }),
        reason: () =>
          `${name} is ${shownCell(column, row)} ${place} ${around.join(" and ")}${
            slip ? `, as if it had ${slip.name}` : ""
          }; ${evidence}`,
        measurements: {
          ...supportIn(series, pairs, stretches.length),
          chance: 1 - trend.moving / 2,
          off,
          stretch: places.length,
          bothSides: around.length > 1,
          slip: slip !== undefined,
          misfit: around.length > 1
            ? (heights[end] - heights[start - 1]) / trend.move / (places.length + 1)
            : undefined,
          lead,
          precedents: resets / pairs,
          limit: values[row] === 0,
        },
      };
    }
  }
}

/** Whether some heights are years that go up by one each, as when one was dragged down a sheet. */
function isDraggedYears(heights: Float64Array, start: number, end: number): boolean {
  return heights.subarray(start, end).every((height, at) =>
    Math.abs(height) > 1900 && Math.abs(height - heights[start + at - 1]) === 1
  );
}

/** A column that only moves one way. */
export const rising: TableRuleType = function* (table) {
  const { quantities, series } = table;
  const isTimed = series.some(({ order }) => order?.isTime);
  // A balance has a rule of its own, and may well fall for weeks between two payments.
  for (const column of quantities.filter((column) => !ledgerOf(column, table))) {
    const best = cheapest(series, (one) => {
      // Where rows have a time, the order of the file says nothing of their numbers.
      if (!one.order && isTimed && !holdsTimes(column)) return undefined;
      // Where a counter and a time disagree, the time is the likelier to be wrong.
      if (one.order?.isTime && isRegularCounter(column, series)) return undefined;
      const trend = trendOf(column, one);
      // Two times of one row may be wrong together, so another time is the last order to go by.
      const rank = !one.order ? 1 : isLoose(column, one) ? 2 : 0;
      return trend && rank + (one.key.columns.length > 0 ? 2 * trend.falls + 0.002 : trend.falls);
    });
    yield best ? [...breachesOf(column, best, trendOf(column, best)!)] : [];
  }
};
