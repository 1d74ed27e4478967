import { logSimes } from "../stats/combine.ts";
import { clamp, countBelow, deviation, mean, quantile, sorted } from "../stats/summary.ts";
import { exactShares, kolmogorovSmirnov } from "../stats/two_sample.ts";
import { formatNumber } from "../text/numbers.ts";
import { compareLevels, shareChange } from "./levels.ts";
import type { DriftBin, Finding } from "./report.ts";

/** A column with no more values than this is compared level by level. */
const MAX_LEVELS = 6;
/** The share of both tables' values that counts as a tail. */
const TAIL = 0.01;
const BINS = 24;

/**
 * Compares the values of a column: by the Kolmogorov-Smirnov test, and since that is blind to a few
 * extreme values, by the share of each table in each tail.
 */
export function compareNumbers(
  valuesBefore: Float64Array,
  valuesAfter: Float64Array,
): Finding | undefined {
  const [before, after] = [sorted(valuesBefore), sorted(valuesAfter)];
  if (before.length === 0 || after.length === 0) return undefined;
  const both = sorted([...before, ...after]);
  const distinct = [...both.filter((value, i) => value !== both[i - 1])];
  if (distinct.length <= MAX_LEVELS) {
    return compareLevels(distinct.map((value) => ({
      label: formatNumber(value),
      before: countUpTo(before, value) - countBelow(before, value),
      after: countUpTo(after, value) - countBelow(after, value),
    })));
  }

  const [low, high] = [quantile(both, TAIL), quantile(both, 1 - TAIL)];
  const show = formatter(high - low || both[both.length - 1] - both[0]);
  const { distance, logP } = kolmogorovSmirnov(before, after);
  const tail = (words: string, count: (values: Float64Array) => number) => {
    const shares = [count(before) / before.length, count(after) / after.length] as const;
    return {
      logP: exactShares(count(before), before.length, count(after), after.length),
      size: Math.abs(shares[1] - shares[0]),
      summary: `${words} in ${shareChange(...shares)}`,
    };
  };
  const tails = [
    tail(`below ${show(low)}`, (values) => countBelow(values, low)),
    tail(`above ${show(high)}`, (values) => values.length - countUpTo(values, high)),
  ].sort((a, b) => a.logP - b.logP);
  const body = { logP, size: distance, summary: describeShift(before, after, show) };
  const range = high > low ? [low, high] : [both[0], both[both.length - 1]];
  return {
    change: "numbers",
    ...tails[0].logP < body.logP ? tails[0] : body,
    logP: logSimes([body.logP, logSimes(tails.map((tail) => tail.logP))]),
    histogram: histogram(before, after, edges(range, distinct), show),
  };
}

function describeShift(
  before: Float64Array,
  after: Float64Array,
  show: (value: number) => string,
): string {
  const [from, to] = [mean(before), mean(after)];
  const [spread, newSpread] = [deviation(before), deviation(after)];
  const shift = (to - from) / spread;
  const sign = shift < 0 ? "-" : "+";
  const inSpreads = Number.isFinite(shift)
    ? ` (${sign}${formatNumber(Number(Math.abs(shift).toFixed(2)))} sd)`
    : "";
  return `mean ${show(from)} → ${show(to)}${inSpreads}, sd ${show(spread)} → ${show(newSpread)}`;
}

/** Where each bin starts. Bins of whole numbers hold equally many of them, or they would look ragged. */
function edges([low, high]: readonly number[], distinct: readonly number[]): number[] {
  const whole = distinct.every(Number.isInteger);
  const first = whole ? Math.floor(low) : low;
  const step = whole ? Math.ceil((high - first + 1) / BINS) : (high - low) / BINS;
  const count = whole ? Math.min(BINS, Math.floor((high - first) / step) + 1) : BINS;
  return Array.from({ length: count }, (_, bin) => first + bin * step);
}

function histogram(
  before: Float64Array,
  after: Float64Array,
  starts: readonly number[],
  show: (value: number) => string,
): DriftBin[] {
  return starts.map((start, bin) => {
    const [from, to] = [bin === 0 ? -Infinity : start, starts[bin + 1] ?? Infinity];
    const share = (values: Float64Array): number =>
      (countBelow(values, to) - countBelow(values, from)) / values.length;
    return { label: show(start), before: share(before), after: share(after) };
  });
}

/** Writes numbers with enough digits to tell apart those that lie within `span` of each other. */
function formatter(span: number): (value: number) => string {
  return (value) =>
    formatNumber(value, clamp(3 + Math.ceil(Math.log10(Math.abs(value) / span)), 3, 15));
}

function countUpTo(ascending: Float64Array, value: number): number {
  return ascending.findLastIndex((other) => other <= value) + 1;
}
