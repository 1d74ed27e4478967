/**
 * Metrics: numbers that are measured in each batch, and compared with their forecasts.
 *
 * @module
 */
import { listed } from "../../text/list.ts";
import { formatPercent } from "../../text/numbers.ts";
import { forecast, LEAST_BATCHES, MOST_BATCHES, type Observation } from "../forecast.ts";
import type { Count, Estimate, Summary } from "../history/summary.ts";
import type { CheckFinding, CheckKind, Outcome } from "../report.ts";

/** A value and its forecast, on the metric's own scale. */
export interface Comparison {
  readonly value: number;
  readonly expected: number;
  /** The usual range: two standard deviations either side. */
  readonly low: number;
  readonly high: number;
  /** "Tuesdays", if the forecast is for that weekday. */
  readonly weekdays?: string;
}

/** One thing that is measured in each batch. */
export interface Metric {
  /** Its name in a history, which must never change. */
  readonly key: string;
  readonly kind: CheckKind;
  readonly column: string | null;
  /** Its value, on a scale on which errors are about normal; undefined where it does not apply. */
  measure(batch: Summary): Estimate | undefined;
  /** Whether only a rise is a fault. */
  readonly rising?: boolean;
  /** Given if it may vary less than sampling would make it, as the rows of a full export do. */
  readonly leastVariance?: number;
  /** Whether a change is large enough to fail a batch. A smaller one only warns. */
  isLarge(comparison: Comparison): boolean;
  describe(comparison: Comparison): string;
}

/** What a share is, besides its count in each batch. */
interface Share extends Pick<Metric, "key" | "kind" | "column" | "rising"> {
  count(batch: Summary): Count | undefined;
  isLarge(share: number, expected: number): boolean;
  /** The finding, without what is usual. `share` is a percentage. */
  describe(share: string): string;
}

/** A share as a metric, by Anscombe's arcsine transform, which gives all shares one variance. */
export function shareMetric(now: Summary, { count, isLarge, describe, ...names }: Share): Metric {
  const { hits = 0, of = 1 } = count(now) ?? {};
  const shareAt = (angle: number): number => {
    const smoothed = Math.sin(Math.min(Math.PI / 2, Math.max(0, angle))) ** 2;
    return Math.min(1, Math.max(0, Math.round(smoothed * (of + 3 / 4) - 3 / 8) / of));
  };
  return {
    ...names,
    measure(batch) {
      const { hits = 0, of = 0 } = count(batch) ?? {};
      if (of === 0) return undefined;
      const value = Math.asin(Math.sqrt((hits + 3 / 8) / (of + 3 / 4)));
      return { value, variance: 1 / (4 * of + 2) };
    },
    isLarge: ({ expected }) => isLarge(hits / of, shareAt(expected)),
    describe: ({ low, high }) =>
      `${describe(formatPercent(hits / of))}; usually ${
        formatRange(formatPercent(shareAt(low)), formatPercent(shareAt(high)))
      }`,
  };
}

/** "3 to 5", or "3" if the ends are the same. */
export function formatRange(low: string, high: string): string {
  return low === high ? low : `${low} to ${high}`;
}

/** The part of the false-alarm rate that the row count has to itself. The rest share the remainder. */
const VOLUME_PART = 0.25;

/** The outcome of some metrics, and the keys of those that are out of their range. */
export type Judged = Outcome & { readonly keys: readonly string[] };

/** Compares each metric with its forecast. By Bonferroni's bound, `alpha` covers them all. */
export function judgeMetrics(
  metrics: readonly Metric[],
  now: Summary,
  earlier: readonly Summary[],
  alpha: number,
): Judged {
  const recent = earlier.slice(-MOST_BATCHES);
  const measured = metrics.flatMap((metric) => {
    const observe = (batch: Summary): Observation[] => {
      const estimate = metric.measure(batch);
      const accepted = batch.accepted?.includes(metric.key);
      return estimate ? [{ ...estimate, date: batch.date, accepted }] : [];
    };
    return observe(now).map((observed) => ({
      metric,
      value: observed.value,
      forecast: forecast(recent.flatMap(observe), observed, metric.leastVariance),
    }));
  });
  const judged = measured.flatMap(({ forecast, ...rest }) =>
    forecast ? { ...rest, ...forecast } : []
  );
  const others = judged.filter(({ metric }) => metric.kind !== "volume").length;
  const weekday = new Date(now.date).toLocaleDateString("en", { weekday: "long", timeZone: "UTC" });

  const unusual = judged.filter(({ metric, value, expected, p }) => {
    const level = alpha * (metric.kind === "volume" ? VOLUME_PART : (1 - VOLUME_PART) / others);
    return metric.rising ? value > expected && p / 2 < level : p < level;
  }).map(({ metric, value, expected, deviation, byWeekday }) => {
    const comparison = {
      ...{ value, expected, low: expected - 2 * deviation, high: expected + 2 * deviation },
      weekdays: byWeekday ? `${weekday}s` : undefined,
    };
    const finding: CheckFinding = {
      kind: metric.kind,
      severity: metric.isLarge(comparison) ? "fail" : "warn",
      column: metric.column,
      message: metric.describe(comparison),
    };
    return { key: metric.key, finding, distance: Math.abs(value - expected) / deviation };
  });

  const checked = [...new Set(judged.map(({ metric }) => metric.kind))];
  const volume = judged.find(({ metric }) => metric.kind === "volume");
  return {
    keys: unusual.map(({ key }) => key),
    findings: onePerColumn(unusual),
    checked,
    unjudged: [
      ...tooShort(
        measured.filter(({ forecast }) => !forecast).map(({ metric }) => metric),
        checked,
      ),
      ...volume?.byWeekday === false
        ? [`What is usual on a ${weekday}: that takes about two weeks, so all days count alike.`]
        : [],
    ],
  };
}

/** One cause moves several metrics of a column's distribution, so only the clearest is reported. */
function onePerColumn(unusual: { finding: CheckFinding; distance: number }[]): CheckFinding[] {
  const groups = Map.groupBy(
    unusual,
    ({ finding }, at) => finding.kind === "distribution" ? finding.column : at,
  );
  return Array.from(groups.values(), (group) => {
    const failures = group.filter(({ finding }) => finding.severity === "fail");
    return (failures.length > 0 ? failures : group).sort((a, b) => b.distance - a.distance)[0]
      .finding;
  });
}

const SUBJECTS: Partial<Record<CheckKind, string>> = {
  volume: "the row count",
  freshness: "the usual age of the rows",
  repeat: "the usual share of repeats",
  duplicate: "the usual share of duplicates",
  missing: "gaps",
  invalid: "invalid cells",
  distribution: "distributions",
  problems: "the rate of problems",
  reference: "the usual share of orphans",
};

function tooShort(metrics: readonly Metric[], checked: readonly CheckKind[]): string[] {
  const subjects = new Set(
    metrics.map(({ kind, column }) =>
      checked.includes(kind) && column ? `"${column}"` : SUBJECTS[kind]!
    ),
  );
  if (subjects.size === 0) return [];
  const list = listed([...subjects]).replace(/^./, (letter) => letter.toUpperCase());
  return [`${list}: that takes ${LEAST_BATCHES} earlier measurements.`];
}
