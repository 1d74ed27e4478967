/**
 * Two units in one column, with nothing written to tell them apart: the numbers form two groups, and
 * a usual conversion lays one over the other.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { countBelow, deviation, quantile } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { conversionsFor } from "../repairs/conversions.ts";
import { rowShare, shownCell, type Support, supportOf } from "../wording.ts";
import { numberValue } from "../writer.ts";

/** The larger number is the smaller one times `factor`, plus `offset`. */
interface Conversion {
  readonly factor: number;
  readonly offset: number;
  /** The two units, the one of the larger numbers first. */
  readonly units?: readonly [string, string];
}

const CONVERSIONS: readonly Conversion[] = [
  ...[100, 1e3, 1e6].map((factor) => ({ factor, offset: 0 })),
  { factor: 2.20462, offset: 0, units: ["pounds", "kilograms"] },
  { factor: 2.54, offset: 0, units: ["centimetres", "inches"] },
  { factor: 3.28084, offset: 0, units: ["feet", "metres"] },
  { factor: 1.8, offset: 32, units: ["°F", "°C"] },
];

interface ScaleRule extends Support {
  readonly conversion: Conversion;
  /** The number between the two groups, and whether the smaller group lies above it. */
  readonly threshold: number;
  readonly above: boolean;
  /** Of the logarithms: the larger group's deviation, and in those the distance between the groups. */
  readonly spread: number;
  readonly separation: number;
  /** Once the smaller group is converted, how far its median is off, and its relative spread. */
  readonly mismatch: number;
  readonly spreadRatio: number;
  /** The rows within a deviation of the threshold, for each row of the smaller group. */
  readonly valley: number;
}

/** The order statistics that are split. */
const POINTS = 1000;
/** The least different values in either group. */
const LEAST_VALUES = 5;
/** Groups that are nearer than this, or that no conversion makes so alike, are not examined. */
const LOOSE = { separation: 4, mismatch: 0.8, spreadRatio: 2 };

/**
 * How many of some ascending numbers are in the lower of two normal groups of one variance, by minimum
 * error thresholding (Kittler and Illingworth, 1986). It is 0 if one group fits as well.
 */
function bestSplit(points: Float64Array): number {
  const { length } = points;
  const [total, variance] = [points.reduce((a, b) => a + b), deviation(points) ** 2];
  let [best, least, below] = [0, Math.log(variance) / 2, 0];
  for (let count = 1; count < length; count++) {
    below += points[count - 1];
    const [share, shift] = [count / length, (total - below) / (length - count) - below / count];
    const within = variance - share * (1 - share) * shift ** 2;
    const cost = Math.log(within) / 2 - share * Math.log(share) - (1 - share) * Math.log(1 - share);
    if (cost < least && points[count] > points[count - 1]) [best, least] = [count, cost];
  }
  return best;
}

function converted(value: number, { factor, offset }: Conversion, down: boolean): number {
  return down ? (value - offset) / factor : value * factor + offset;
}

/**
 * Any two groups are some factor apart, as weekdays and weekends are. So the factor between two units is
 * tried only where the column's name or cells suit them. `above` says that the larger numbers are the odd ones.
 */
function conversionsSuiting(column: ParsedColumn, above: boolean): Conversion[] {
  return CONVERSIONS.filter(({ units }) => {
    const [own, usual] = above ? units ?? [] : units?.toReversed() ?? [];
    return units === undefined ||
      conversionsFor(column).some(({ from, to }) => from.name === own && to.name === usual);
  });
}

/** A column of numbers keeps to one unit. */
export const scale: CellRuleType<ScaleRule> = {
  learn(column, _, clean) {
    const { spec: { role, format }, ascending } = column;
    if (clean || role !== "number" || format.clock || format.unit) return undefined;
    const positive = ascending.subarray(countBelow(ascending, Number.MIN_VALUE));
    const rows = positive.length;
    if (rows < 4 * LEAST_VALUES || countBelow(ascending, 0) > rows / 20) return undefined;
    const step = Math.ceil(rows / POINTS);
    const logs = positive.filter((_, at) => at % step === step >> 1).map(Math.log);
    const split = bestSplit(logs);
    const above = 2 * split >= logs.length;
    const groups = [logs.subarray(0, split), logs.subarray(split)];
    const [usual, other] = above ? groups : groups.reverse();
    if (groups.some((group) => new Set(group).size < LEAST_VALUES)) return undefined;

    const [centre, spread] = [quantile(usual, 0.5), deviation(usual)];
    const [{ conversion, mismatch, moved }] = conversionsSuiting(column, above).map(
      (conversion) => {
        const moved = other.map((log) => Math.log(converted(Math.exp(log), conversion, above)));
        return { conversion, moved, mismatch: Math.abs(quantile(moved, 0.5) - centre) / spread };
      },
    ).filter(({ moved }) => moved.every(Number.isFinite)).sort((a, b) => a.mismatch - b.mismatch);
    const separation = Math.abs(quantile(other, 0.5) - centre) / spread;
    const spreadRatio = deviation(moved) / spread;
    const alike = mismatch <= LOOSE.mismatch &&
      Math.max(spreadRatio, 1 / spreadRatio) <= LOOSE.spreadRatio;
    if (separation < LOOSE.separation || !alike) return undefined;
    const middle = (logs[split - 1] + logs[split]) / 2;
    const lower = countBelow(positive, Math.exp(middle));
    return {
      ...{ conversion, above, spread, separation, mismatch, spreadRatio, rows },
      threshold: Math.exp(middle),
      holds: above ? lower : rows - lower,
      valley: logs.filter((log) => Math.abs(log - middle) < spread).length / other.length,
    };
  },

  *check(rule, column) {
    const { conversion, threshold, above, spread, separation, mismatch, spreadRatio, valley } =
      rule;
    const { name, values } = column;
    const { factor, units } = conversion;
    const [own, usual] = above ? units ?? [] : units?.toReversed() ?? [];
    const times = `${factor.toLocaleString("en")} times too ${above ? "large" : "small"}`;
    const look = units ? `like ${own} among ${usual}` : times;
    const evidence = `${
      rowShare(rule)
    } form one group, which the others fit once they are converted`;
    const summary = `${name} is in two units`;
    const cause = causeOf({ kind: "range", columns: [name], detail: "units", summary, evidence });
    const shared = {
      broken: supportOf(rule).broken,
      separation,
      mismatch,
      spreadRatio,
      valley,
      factor,
    };
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (!(value > 0) || value > threshold !== above) continue;
      const decimals = units === undefined ? undefined : column.decimals;
      yield [row, {
        cause,
        reason: () => `${name} is ${shownCell(column, row)}, which looks ${look}; ${evidence}`,
        candidate: numberValue(column, converted(value, conversion, above), decimals),
        measurements: { ...shared, margin: Math.abs(Math.log(value / threshold)) / spread },
      }];
    }
  },
};
