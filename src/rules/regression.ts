/**
 * Numbers that are far from what another column predicts: a running median over a number, or the
 * median within each label's rows.
 *
 * @module
 */
import type { ParsedColumn } from "../schema/parsed_column.ts";
import { placesIn } from "../schema/vocabulary.ts";
import { groupBy } from "../stats/grouping.ts";
import { Random } from "../stats/random.ts";
import { countBelow, dot, quantile, sorted } from "../stats/summary.ts";
import { formatNumber } from "../text/numbers.ts";
import { compressed, expanded, kneeOf, slipEvidence } from "./cells/range.ts";
import { causeOf, type Changes, doubtedShare, type RelationType } from "./contract.ts";
import { shownCell } from "./wording.ts";
import { writerOf } from "./writer.ts";

/** The target's median and spread in each group of rows, on its compressed scale. */
interface Fit {
  /** The predictor's labels; or else its median in each bin, ascending and compressed. */
  readonly groups: readonly string[] | Float64Array;
  readonly medians: Float64Array;
  readonly spreads: Float64Array;
}

interface RegressionRule extends Fit {
  /** The target, then the predictor. */
  readonly columns: readonly string[];
  /** For each of the two, as in {@link compressed}. */
  readonly knees: readonly number[];
  /** The residuals' spread, as a share of the target's own. */
  readonly unexplained: number;
  /** Quantiles of the training residuals, in spreads: 90%, 97% and 99.5%. */
  readonly tails: readonly number[];
  /** Residuals above this are doubted. */
  readonly limit: number;
}

const LIMITS = { columns: 60, sample: 2000, bins: 20, labels: 300, tried: 3, kept: 2 };
const LEAST_GROUP_ROWS = 5;
const MOST_UNEXPLAINED = 0.7;
/** How many spreads from its prediction a number is doubted. */
const REACH = { doubted: 4, always: 15 };

/** The 70% quantile of the absolute deviations, which for a normal distribution is about its σ. */
function spreadOf(deviations: ArrayLike<number>): number {
  return quantile(sorted(Float64Array.from(deviations, Math.abs)), 0.7);
}

/** Centred ranks of unit length, whose inner product is Spearman's correlation. A gap is 0. */
function unitRanks(values: Float64Array): Float64Array {
  const ascending = sorted(values);
  const descending = ascending.map((value) => -value).reverse();
  const ranks = values.map((value) =>
    Number.isNaN(value) ? 0 : countBelow(ascending, value) - countBelow(descending, -value)
  );
  const length = Math.sqrt(dot(ranks, ranks)) || 1;
  return ranks.map((rank) => rank / length);
}

/** The median and the spread at a value of the predictor, or at the index of a label. */
function predict({ groups, medians, spreads }: Fit, x: number): [median: number, spread: number] {
  if (!(groups instanceof Float64Array)) return [medians[x] ?? NaN, spreads[x]];
  const right = Math.min(groups.length - 1, Math.max(1, countBelow(groups, x)));
  const along = (x - groups[right - 1]) / (groups[right] - groups[right - 1]);
  const step = medians[right] - medians[right - 1];
  // Past the outer bins, the trend may go on or level off, so half of it counts as spread.
  const overshoot = Math.max(0, along - 1, -along) * Math.abs(step) / 2;
  return [medians[right - 1] + along * step, spreads[along < 0.5 ? right - 1 : right] + overshoot];
}

/** A column on the sampled rows. */
interface Sampled {
  readonly column: ParsedColumn;
  readonly knee: number;
  /** Compressed numbers, or the levels of labels. NaN for a gap. */
  readonly values: Float64Array;
  /** By row, its bin or level, or -1. */
  readonly bins: Int32Array;
  readonly binCount: number;
}

function sampled(column: ParsedColumn, rows: Uint32Array): Sampled {
  if (column.spec.kind === "label") {
    const { codes, keys } = column.levels;
    const bins = Int32Array.from(rows, (row) => codes[row]);
    return { column, knee: 0, values: Float64Array.from(bins), bins, binCount: keys.length };
  }
  const knee = kneeOf(column);
  const values = Float64Array.from(rows, (row) => compressed(column.values[row], knee));
  const ascending = sorted(values);
  const binCount = Math.min(LIMITS.bins, Math.ceil(Math.sqrt(ascending.length) / 2));
  const bins = Int32Array.from(
    values,
    (value) =>
      Number.isNaN(value)
        ? -1
        : Math.floor(binCount * countBelow(ascending, value) / ascending.length),
  );
  return { column, knee, values, bins, binCount };
}

function fitRule(target: Sampled, by: Sampled, tableRows: number): RegressionRule | undefined {
  const { values } = target;
  const { order, starts } = groupBy(
    by.bins.map((bin, row) => target.bins[row] < 0 ? -1 : bin),
    by.binCount,
  );
  const groups = Array.from(
    { length: by.binCount },
    (_, bin) => order.subarray(starts[bin], starts[bin + 1]),
  )
    .filter(({ length }) => length >= LEAST_GROUP_ROWS);
  if (groups.length < 2) return undefined;
  const medianOf = (all: Float64Array, rows: ArrayLike<number>): number =>
    quantile(sorted(Float64Array.from(rows, (row) => all[row])), 0.5);
  const isLabel = by.column.spec.kind === "label";
  const curve: Fit = {
    groups: isLabel
      ? groups.map(([row]) => by.column.levels.keys[by.bins[row]])
      : Float64Array.from(groups, (rows) => medianOf(by.values, rows)),
    medians: Float64Array.from(groups, (rows) => medianOf(values, rows)),
    spreads: new Float64Array(groups.length),
  };
  const xOf = (row: number, group: number): number => isLabel ? group : by.values[row];
  const misses = groups.map((rows, group) =>
    Array.from(rows, (row) => values[row] - predict(curve, xOf(row, group))[0])
  );
  const centre = medianOf(values, order);
  const own = spreadOf(Array.from(order, (row) => values[row] - centre));
  const pooled = spreadOf(misses.flat());
  // A label that gives the number exactly is a dependency.
  if (!(pooled < MOST_UNEXPLAINED * own) || (isLabel && pooled === 0)) return undefined;
  // A small group's spread is shrunk towards the pooled one, and none is finer than the rounding.
  const unit = 10 ** -target.column.decimals;
  const spreads = Float64Array.from(misses, (some, group) => {
    const median = curve.medians[group];
    const rounding = compressed(expanded(median, target.knee) + unit, target.knee) - median;
    return (some.length * spreadOf(some) + 10 * pooled) / (some.length + 10) + rounding / 2 +
      own / 500;
  });
  const fit = { ...curve, spreads };
  const residuals = sorted(
    groups.flatMap((rows, group) =>
      Array.from(rows, (row, at) => Math.abs(misses[group][at]) / predict(fit, xOf(row, group))[1])
    ),
  );
  const bound = quantile(residuals, 1 - doubtedShare(tableRows) / 2);
  return {
    ...fit,
    columns: [target.column.name, by.column.name],
    knees: [target.knee, by.knee],
    unexplained: pooled / own,
    tails: [0.9, 0.97, 0.995].map((share) => quantile(residuals, share)),
    limit: Math.max(
      REACH.doubted,
      Math.min(bound, Math.max(REACH.always, quantile(residuals, 0.9))),
    ),
  };
}

/** Numbers that another column predicts. */
export const regression: RelationType<RegressionRule> = {
  *learn({ table, computed }) {
    const rows = new Random(0).sample(table.rows, LIMITS.sample);
    const usable = table.columns.filter(({ spec, vocabulary: { distinct, filled } }) =>
      distinct > 1 && filled >= 4 * LEAST_GROUP_ROWS &&
      (spec.kind !== "label" || distinct <= Math.min(LIMITS.labels, filled / LEAST_GROUP_ROWS))
    );
    const [labels, numbers] = [true, false].map((isLabel) =>
      usable.filter(({ spec }) => (spec.kind === "label") === isLabel)
        .slice(0, isLabel ? LIMITS.columns / 6 : LIMITS.columns).map((column) =>
          sampled(column, rows)
        )
    );
    yield;
    const ranks = numbers.map(({ values }) => unitRanks(values));
    const rules: RegressionRule[] = [];
    for (const [at, target] of numbers.entries()) {
      const { name, spec, vocabulary } = target.column;
      if (computed.has(name) || spec.format.clock || vocabulary.distinct < 6) continue;
      const closeness = ranks.map((other) => Math.abs(dot(ranks[at], other)));
      const closest = [...numbers.keys()].filter((other) => other !== at && closeness[other] > 0.4)
        .sort((a, b) => closeness[b] - closeness[a]).slice(0, LIMITS.tried);
      const fitted: RegressionRule[] = [];
      for (const by of [...closest.map((other) => numbers[other]), ...labels]) {
        const rule = fitRule(target, by, table.rows);
        if (rule !== undefined) fitted.push(rule);
        yield;
      }
      rules.push(...fitted.sort((a, b) => a.unexplained - b.unexplained).slice(0, LIMITS.kept));
    }
    return rules;
  },

  bind(rule, [target, by]) {
    const { groups, knees: [knee, byKnee], tails: [tail90, tail97, tail995], unexplained } = rule;
    const places = groups instanceof Float64Array ? undefined : placesIn(groups);
    const byLevel = places && by.levels.keys.map((key) => places.get(key) ?? -1);
    const predicted = (row: number, changes?: Changes): [number, number] => {
      const changed = changes?.get(by.name);
      if (!byLevel) return predict(rule, compressed(changed?.number ?? by.values[row], byKnee));
      return predict(
        rule,
        (changed ? places.get(changed.key) : byLevel[by.levels.codes[row]]) ?? -1,
      );
    };
    const miss = (row: number, changes?: Changes): [miss: number, spread: number] => {
      const [median, spread] = predicted(row, changes);
      const value = changes?.get(target.name)?.number ?? target.values[row];
      return [Math.abs(compressed(value, knee) - median), spread];
    };
    const cause = causeOf({
      kind: "context",
      columns: [target.name],
      summary: `${target.name} does not fit the rest of its row`,
      evidence: `${by.name} predicts it well`,
    });
    return {
      columns: rule.columns,
      holds(row, changes) {
        const [size, spread] = miss(row, changes);
        return Number.isNaN(size) ? undefined : size <= rule.limit * spread;
      },
      strength: () => 1 - unexplained,
      measure(row) {
        const [size, spread] = miss(row);
        const residual = size / spread;
        return residual <= rule.limit ? { residual, unexplained } : {
          ...{ residual, unexplained, tail90, tail97, labels: places !== undefined },
          beyond97: residual / tail97,
          beyond995: residual / tail995,
          logRatio: knee > 0 ? size : undefined,
        };
      },
      evidence(row, column) {
        if (column !== target.name) return undefined;
        const usual = expanded(predicted(row)[0], knee);
        const reason = (): string =>
          `${column} is ${shownCell(target, row)}; rows with ${by.name} ${places ? "" : "near "}${
            shownCell(by, row)
          } have about ${
            writerOf(target)(usual, knee > 0 ? Math.min(target.decimals, 4) : undefined) ??
              formatNumber(usual, 3)
          }`;
        const far = { cause, reason };
        const slip = slipEvidence(target, row, usual, far);
        return slip && this.holds(row, new Map([[column, slip.candidate!]]))
          ? { ...slip, presumesCandidate: false }
          : far;
      },
    };
  },
};
