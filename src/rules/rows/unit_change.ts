/**
 * A series that is written in another unit from some row on, or for a while: it jumps by far more than
 * it otherwise does, and a known conversion undoes the jump.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { argmax, quantile, sorted, sum } from "../../stats/summary.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { convert } from "../../text/units.ts";
import { causeOf } from "../contract.ts";
import { conversionsFor } from "../repairs/conversions.ts";
import { shownCell } from "../wording.ts";
import { numberValue } from "../writer.ts";
import { type Breach, supportIn, type TableRuleType } from "./breach.ts";
import { along, changesOf, filledRuns, LEAST_PAIRS, type Series, smoothest } from "./series.ts";

/** What turns a number into the unit of the rest of its series. */
interface Conversion {
  /** What the number looks like: "100 times too small". */
  readonly name: string;
  readonly isPowerOfTen: boolean;
  apply(value: number): number;
}

/** A jump is measured on some scale, and explained by the conversions that suit that. */
interface Scale {
  readonly conversions: readonly Conversion[];
  place(value: number): number;
}

const POWERS = [10, 100, 1000, 1e6].flatMap((factor): Conversion[] =>
  ["small", "large"].map((way) => ({
    name: `${formatNumber(factor)} times too ${way}`,
    isPowerOfTen: true,
    apply: (value) => way === "small" ? value * factor : value / factor,
  }))
);

/** Ratios, for a column that keeps its sign, and differences, for one of temperatures. */
function scalesOf(column: ParsedColumn): Scale[] {
  const named = conversionsFor(column).map(({ from, to }): Conversion => ({
    name: `in ${from.name} and not ${to.name}`,
    isPowerOfTen: false,
    apply: (value) => convert(value, from.symbol, to.symbol)!,
  }));
  const { ratios = [], shifts = [] } = Object.groupBy(
    named,
    ({ apply }) => apply(0) === 0 ? "ratios" : "shifts",
  );
  const keepsSign = quantile(column.ascending, 0.02) * quantile(column.ascending, 0.98) > 0;
  const scales: Scale[] = [
    { conversions: shifts, place: (value) => value },
    {
      conversions: keepsSign ? [...POWERS, ...ratios] : [],
      place: (value) => Math.log(Math.abs(value) || NaN),
    },
  ];
  return scales.filter(({ conversions }) => conversions.length > 0);
}

/** A jump is at least so many large steps. A large step is one that nine in ten stay under. */
const JUMP = 2.5;
/** A conversion must leave less than so many large steps of a jump, and less than this share of it. */
const LEFT = { steps: 2, share: 0.25 };
/** The rows on each side from which a level is taken, and the fewest that have another unit. */
const WINDOW = 3;

/** The rows on each side whose steps a jump must stand out from. */
const NEARBY = 12;

/** The rows of a run between two jumps, with their levels at both ends. */
interface Segment {
  readonly rows: Uint32Array;
  readonly first: number;
  readonly last: number;
  /** The same over more rows. */
  readonly wide: { readonly first: number; readonly last: number };
}

/** A segment in another unit. */
interface Converted {
  readonly rows: Uint32Array;
  readonly conversion: Conversion;
  readonly off: number;
  readonly misfit: number;
  readonly isInner: boolean;
  readonly lead: number;
}

function segmentsOf(
  run: Uint32Array,
  values: Float64Array,
  places: Float64Array,
  least: number,
): Segment[] {
  const median = (of: Float64Array, rows: Uint32Array): number =>
    quantile(sorted(Array.from(rows, (row) => of[row])), 0.5);
  const starts = [0];
  for (let at = WINDOW; at + WINDOW <= run.length; at++) {
    const jump = places[run[at]] - places[run[at - 1]];
    if (Math.abs(jump) <= least || at - starts.at(-1)! < WINDOW) continue;
    const lasting = median(places, run.subarray(at, at + WINDOW)) -
      median(places, run.subarray(at - WINDOW, at));
    const nearby = run.subarray(Math.max(0, at - NEARBY), at + NEARBY);
    // A series may be far more restless in one part, as ratios are near zero.
    const steps = sorted(
      Array.from(nearby, (row, at) => Math.abs(places[row] - places[nearby[at - 1]])),
    );
    const isAlone = Math.abs(jump) > JUMP * steps[Math.max(0, steps.length - 4)];
    if (isAlone && Math.sign(jump) * lasting > least) starts.push(at);
  }
  return starts.length === 1 ? [] : starts.map((start, at) => {
    const rows = run.subarray(start, starts[at + 1]);
    const ends = (width: number): Segment["wide"] => ({
      first: median(values, rows.subarray(0, width)),
      last: median(values, rows.subarray(-width)),
    });
    return { rows, ...ends(WINDOW), wide: ends(4 * NEARBY) };
  });
}

/** Walks both ways from the segment that sets the unit: the first, unless another is twice as long. */
function convertedAmong(segments: readonly Segment[], scale: Scale, large: number): Converted[] {
  const home = argmax(segments.map(({ rows }, at) => rows.length * (at === 0 ? 2 : 1)));
  const found: Converted[] = [];
  for (const [way, near, far] of [[1, "first", "last"], [-1, "last", "first"]] as const) {
    let [level, usual] = [segments[home][far], segments[home].wide[far]];
    for (let at = home + way; at in segments; at += way) {
      const { rows, wide, [near]: own, [far]: other } = segments[at];
      const distance = (value: number): number =>
        Math.abs(scale.place(value) - scale.place(level)) / large;
      const misfits = scale.conversions.map(({ apply }) => distance(apply(own)));
      const best = argmax(misfits.map((misfit) => -misfit));
      const [conversion, misfit, off] = [scale.conversions[best], misfits[best], distance(own)];
      // A real jump fades or runs on, so the conversion must also bring the wider levels together.
      const apart = (value: number): number => Math.abs(scale.place(value) - scale.place(usual));
      const holds = apart(conversion.apply(wide[near])) < 2 * LEFT.share * apart(wide[near]);
      const fits = off > JUMP && holds &&
        misfit < Math.min(LEFT.steps, LEFT.share * off);
      const lead = segments[home].rows.length / rows.length;
      if (fits) found.push({ rows, conversion, off, misfit, lead, isInner: at + way in segments });
      [level, usual] = [other, wide[far]].map((value) => fits ? conversion.apply(value) : value);
    }
  }
  return found;
}

function* breachesOf(column: ParsedColumn, series: Series, scale: Scale): Iterable<Breach> {
  const { name, values } = column;
  const places = values.map(scale.place);
  const steps = sorted(changesOf(places, series.sample).map(Math.abs));
  const large = quantile(steps, 0.9);
  if (steps.length < LEAST_PAIRS || !(quantile(steps, 0.5) > 0)) return;
  const runs = filledRuns(series, places);
  const jumping = runs.map((run) => segmentsOf(run, values, places, JUMP * large))
    .filter(({ length }) => length > 0);
  const found = jumping.flatMap((segments) => convertedAmong(segments, scale, large));
  const pairs = sum(runs.map(({ length }) => Math.max(0, length - 1)));
  const jumps = sum(jumping.map(({ length }) => length - 1));
  const explained = sum(found.map(({ isInner }) => 1 + +isInner));
  // A series that jumps for other reasons will sometimes jump by a known factor.
  if (jumps > 3 * explained) return;
  const summary = `${name} changes its unit`;
  const evidence = `${along(series)}, it jumps so in only ${formatNumber(jumps)} of ${
    counted(pairs, "step")
  }`;
  const cause = causeOf({ kind: "sequence", columns: [name], detail: "unit", summary, evidence });
  for (const { rows, conversion, off, misfit, isInner, lead } of found) {
    // Between small counts, such as 1 and 10, a power of ten comes by chance.
    if (rows.every((row) => Number.isInteger(values[row]) && Math.abs(values[row]) < 10)) continue;
    const measurements = {
      ...supportIn(series, pairs, found.length),
      ...{ off, misfit, lead, stretch: rows.length, bothSides: isInner },
      // About the share of real jumps of this size that the conversion would fit as well.
      chance: (misfit + 0.5) / off,
      slip: conversion.isPowerOfTen,
      precedents: Math.max(0, jumps - explained) / pairs,
    };
    const from = series.order!.column;
    for (const row of rows) {
      const decimals = conversion.isPowerOfTen ? undefined : column.decimals;
      yield {
        ...{ row, column, cause, measurements },
        candidate: numberValue(column, conversion.apply(values[row]), decimals),
        namesOrigin: true,
        reason: () =>
          `${name} is ${shownCell(column, row)}, as if it were ${conversion.name}, in ${
            counted(rows.length, "row")
          } from ${from.name} ${shownCell(from, rows[0])}; ${evidence}`,
      };
    }
  }
}

/** A column of measurements in one unit. */
export const unitChange: TableRuleType = function* ({ numbers, series }) {
  for (const column of numbers) {
    const best = smoothest(series, column);
    for (const scale of best ? scalesOf(column) : []) yield [...breachesOf(column, best!, scale)];
  }
};
