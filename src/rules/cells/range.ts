/**
 * Numbers and dates that lie far from the rest of their column, or are more precise than the rest.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { countBelow, quantile, sorted, sum } from "../../stats/summary.ts";
import { decimalsOf, formatNumber } from "../../text/numbers.ts";
import { causeOf, type CellRuleType, doubtedShare, type Evidence } from "../contract.ts";
import { rowShare, shownCell } from "../wording.ts";
import { numberValue, writerOf } from "../writer.ts";

interface RangeRule {
  /** Order statistics of the training values, closer together towards either end, and their ranks. */
  readonly points: Float64Array;
  readonly ranks: Uint32Array;
  /** The size from which {@link compressed} is logarithmic; 0 for dates, which stay as they are. */
  readonly knee: number;
  /** Values outside these are doubted. Those of clean rows never are. */
  readonly limits: readonly [low: number, high: number];
  /** By number of decimals, the share of the values that need so many. */
  readonly decimals: readonly number[];
  /** Values with more decimals than this are doubted. */
  readonly mostDecimals: number;
}

/** How far out a value is doubted, in distances from the median to the quartile on its side. */
const REACH = { doubted: 3, always: 7 };

/** A number on a scale on which a long tail is short: asinh, which is linear near zero. */
export function compressed(value: number, knee: number): number {
  return knee > 0 ? Math.asinh(value / knee) : value;
}

/** The inverse of {@link compressed}. */
export function expanded(value: number, knee: number): number {
  return knee > 0 ? Math.sinh(value) * knee : value;
}

/** The `knee` for a column: the size of its smaller values. */
export function kneeOf({ spec, ascending }: ParsedColumn): number {
  if (spec.kind === "datetime") return 0;
  const step = Math.ceil(ascending.length / 500);
  const sizes = sorted(
    ascending.filter((value, at) => at % step === 0 && value !== 0).map(Math.abs),
  );
  return quantile(sizes, ascending[ascending.length >> 3] < 0 ? 0.75 : 0.1) || 1;
}

/** Ranks that step by 1 at either end, by a fifth of the distance from it, and by 2% in the middle. */
function ranksFor(count: number): Uint32Array {
  const ranks = new Set<number>();
  for (let rank = 0; 2 * rank < count; rank += Math.ceil(Math.min((rank + 1) / 5, count / 50))) {
    ranks.add(rank).add(count - 1 - rank);
  }
  return Uint32Array.from(ranks).sort();
}

function quantileOf({ points, ranks }: RangeRule, share: number): number {
  return points[countBelow(ranks, share * ranks[ranks.length - 1])];
}

/** A number to four digits, or to all of those before its point. */
function rounded(value: number): number {
  return Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4));
}

function limitOf(ascending: Float64Array, knee: number, side: 1 | -1): number {
  const at = (tail: number): number => quantile(ascending, side > 0 ? 1 - tail : tail);
  const beyond = (reach: number, knee: number): number => {
    const [median, quartile] = [at(0.5), at(0.25)].map((value) => compressed(value, knee));
    return side * expanded(median + reach * (quartile - median), knee);
  };
  const doubted = Math.min(beyond(REACH.doubted, knee), beyond(REACH.doubted, 0));
  // Where the quartile is the median, there is no scale, and the share alone bounds the work.
  const always = at(0.5) === at(0.25) ? Infinity : beyond(REACH.always, knee);
  return side * Math.min(always, Math.max(doubted, side * at(doubtedShare(ascending.length) / 2)));
}

/** The evidence that a decimal point has moved, if a power of ten brings a value nearer to `usual`. */
export function slipEvidence(
  column: ParsedColumn,
  row: number,
  usual: number,
  far: Evidence,
): Evidence | undefined {
  const { name, values, spec: { kind, format } } = column;
  const power = Math.round(Math.log10(values[row] / usual));
  if (kind !== "number" || format.clock || format.limits || !power || Math.abs(power) > 6) {
    return undefined;
  }
  const candidate = numberValue(column, values[row] / 10 ** power);
  // Moving the point back must give a number such as the column holds: 3.12 is no count.
  if (!candidate || decimalsOf(candidate.number) > column.decimals) return undefined;
  const summary = `${name} is off by a power of ten`;
  const evidence = "with the decimal point moved, each value is ordinary";
  const size = `${formatNumber(10 ** Math.abs(power))} times too ${power > 0 ? "large" : "small"}`;
  return {
    cause: causeOf({ kind: far.cause.kind, columns: [name], detail: "slip", summary, evidence }),
    reason: () => `${far.reason()}, so it looks ${size}`,
    candidate,
    presumesCandidate: true,
  };
}

/** The widest gap between the median and `value`, as a share of the distance to its outer edge. */
function widestGap({ points }: RangeRule, value: number, knee: number): number {
  const middle = points.length >> 1;
  const side = value < points[middle] ? -1 : 1;
  const centre = compressed(points[middle], knee);
  const from = (point: number): number => side * (compressed(point, knee) - centre);
  const own = from(value);
  let [inner, widest] = [0, 0];
  for (let at = middle + side * (points.length >> 3); inner < own; at += side) {
    const outer = Math.min(own, at >= 0 && at < points.length ? from(points[at]) : Infinity);
    if (inner > 0) widest = Math.max(widest, 1 - inner / outer);
    else if (outer === own) return 1;
    inner = outer;
  }
  return widest;
}

/** How far a number lies outside the middle 80% of a column that has this `rule`, in widths of that. */
export function distanceOff(rule: unknown, number: number): number {
  const [low, high] = [0.1, 0.9].map((share) => quantileOf(rule as RangeRule, share));
  return Math.max(0, low - number, number - high) / (high - low || Math.abs(high) || 1);
}

/**
 * How surprising a number is in a column that has this `rule`, in nats: by Student's t with five degrees
 * of freedom on the compressed scale, and by how few of the column's numbers are as precise.
 */
export function numberSurprise(rule: unknown): (number: number) => number {
  const { knee, decimals, ranks } = rule as RangeRule;
  const at = (share: number): number => compressed(quantileOf(rule as RangeRule, share), knee);
  // Where one value fills much of a column, as 0 does among counts, the deciles say little of the rest.
  const isSpread = at(0.1) < at(0.5) && at(0.5) < at(0.9);
  const [low, high] = isSpread ? [at(0.1), at(0.9)] : [at(0.01), at(0.99)];
  const rarest = Math.log(ranks[ranks.length - 1]);
  const byDecimals = decimals.map((_, count) => -Math.log(sum(decimals.slice(count))));
  return (number) => {
    // The deciles of that distribution are about three of its units apart.
    const t = 3 * (compressed(number, knee) - (low + high) / 2) / (high - low) || 0;
    const ofDecimals = Number.isInteger(number) ? 0 : byDecimals[decimalsOf(number)] ?? rarest;
    return 3 * Math.log1p(t * t / 5) + ofDecimals;
  };
}

/** A column of numbers or dates keeps to its range and its precision. */
export const range: CellRuleType<RangeRule> = {
  learn(column, _, clean) {
    const { kind, format } = column.spec;
    if (kind === "label" || format.boolean || column.ascending.length < 5) return undefined;
    const { ascending } = column;
    const [ranks, knee] = [ranksFor(ascending.length), kneeOf(column)];
    const step = Math.ceil(ascending.length / 1000);
    const places = kind === "number" && !format.clock
      ? ascending.filter((_, at) => at % step === 0).map(decimalsOf)
      : [];
    const decimals = Array.from(
      { length: Math.max(-1, ...places) + 1 },
      (_, count) => places.filter((own) => own === count).length / places.length,
    );
    const most = doubtedShare(ascending.length);
    const mostDecimals = decimals.findIndex((_, at) => sum(decimals.slice(at + 1)) <= most);
    const [low, high] = [limitOf(ascending, knee, -1), limitOf(ascending, knee, 1)];
    return {
      points: Float64Array.from(ranks, (rank) => ascending[rank]),
      ...{ ranks, knee, decimals, mostDecimals: mostDecimals < 0 ? Infinity : mostDecimals },
      limits: clean
        ? [Math.min(low, ascending[0]), Math.max(high, ascending[ascending.length - 1])]
        : [low, high],
    };
  },

  *check(rule, column) {
    const { name, values } = column;
    const { limits: [low, high], mostDecimals, decimals, ranks } = rule;
    const rows = ranks[ranks.length - 1] + 1;
    const usual = (): string =>
      [0.05, 0.95].map((share) => quantileOf(rule, share))
        .map((value) =>
          writerOf(column)(rule.knee > 0 ? rounded(value) : value) ?? formatNumber(value, 4)
        ).join(" to ");
    let cause: Evidence["cause"] | undefined;
    const holds = Math.round(rows * sum(decimals.slice(0, mostDecimals + 1)));
    const precise = causeOf({
      kind: "format",
      columns: [name],
      detail: "decimals",
      summary: `${name} has more decimals than its other values`,
      evidence: `${rowShare({ holds, rows })} have ${
        mostDecimals ? `at most ${mostDecimals}` : "none"
      }`,
    });
    const scale = 10 ** mostDecimals;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (value < low || value > high) {
        const { evidence } = cause ??= causeOf({
          kind: "range",
          columns: [name],
          summary: `${name} is far from its other values`,
          evidence: `nine in ten run from ${usual()}`,
        });
        const far = { cause, reason: () => `${name} is ${shownCell(column, row)}; ${evidence}` };
        const slip = slipEvidence(column, row, quantileOf(rule, 0.5), far);
        yield [row, far];
        if (slip !== undefined) yield [row, slip];
      } else if (mostDecimals < 7 && Math.abs(value * scale - Math.round(value * scale)) > 1e-3) {
        const reason = (): string => `${name} is ${shownCell(column, row)}; ${precise.evidence}`;
        yield [row, { cause: precise, reason }];
      }
    }
  },

  measure(rule, _, { number }) {
    if (Number.isNaN(number)) return undefined;
    const { points, ranks, knee, decimals } = rule;
    const [median, last] = [quantileOf(rule, 0.5), ranks[ranks.length - 1]];
    const above = number >= median;
    const tail = (share: number): number => quantileOf(rule, above ? 1 - share : share);
    /** The distance from the median, in distances to a quantile on the same side. */
    const reach = (value: number, share: number, knee: number): number =>
      (compressed(value, knee) - compressed(median, knee)) /
      Math.abs(compressed(tail(share), knee) - compressed(median, knee)) * (above ? 1 : -1);
    const below = countBelow(points, number);
    const next = points.findIndex((point) => point > number);
    const [before, after] = [points[below - 1], points[next]];
    const spread = quantileOf(rule, 0.9) - quantileOf(rule, 0.1);
    const places = decimals.length > 0 ? decimalsOf(number) : NaN;
    return {
      above,
      // The other rows that are at least as far out.
      beyond: above
        ? last - (ranks[below] ?? last)
        : ranks[(next < 0 ? points.length : next) - 1] ?? 0,
      tailShare: Math.abs(+above - (ranks[below] ?? last) / last),
      quartiles: reach(number, 0.25, 0),
      deciles: reach(number, 0.1, 0),
      percentiles: reach(number, 0.02, 0),
      logQuartiles: reach(number, 0.25, knee),
      logDeciles: reach(number, 0.1, knee),
      logPercentiles: reach(number, 0.02, knee),
      tailWeight: reach(tail(0.05), 0.25, 0),
      logTailWeight: reach(tail(0.05), 0.25, knee),
      gap: widestGap(rule, number, 0),
      logGap: widestGap(rule, number, knee),
      isolation: Math.min(number - (before ?? -Infinity), (after ?? Infinity) - number) / spread,
      ratio: knee > 0 ? number / median : undefined,
      variation: knee > 0 ? spread / Math.abs(median) : undefined,
      zero: number === 0,
      decimalsShare: decimals[places] ?? (places > 0 ? 0 : undefined),
      morePrecise: places >= 0 ? sum(decimals.slice(places)) : undefined,
      wholeShare: decimals[0],
    };
  },
};
