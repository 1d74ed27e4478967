import { quoteSome } from "../io/names.ts";
import { listed } from "../text/list.ts";
import type { Baseline } from "./baseline/baseline.ts";
import type { Feature } from "./features.ts";
import type { CycleName } from "./time/calendar.ts";

/** The cycles that are spoken of as the simpler ones which they refine. */
const PARTS: Partial<Record<CycleName, readonly string[]>> = {
  "time of day": ["hour"],
  "hour of a workday or weekend": ["hour", "weekday"],
  "hour of the week": ["hour", "weekday"],
};

/** What a baseline over time is made of: `trend and weekday`. */
export function baselineParts({ curves, seasons }: Baseline): string {
  const trend = curves.levels.length > curves.slopes.length ? ["trend"] : [];
  return listed([...new Set([...trend, ...seasons.flatMap(({ cycle }) => PARTS[cycle] ?? cycle)])]);
}

function against(baseline: Baseline, names: readonly string[]): string {
  const { keys, time } = baseline;
  const series = listed(keys.map((key) => `"${names[key]}"`));
  if (time === undefined) return `rows with the same ${series}`;
  return `time in "${names[time]}" (${baselineParts(baseline)})${series && `, for each ${series}`}`;
}

/** `columns`, with a word in the reason of each that has a duration or a baseline. */
export function withFeatureReasons<T extends { readonly name: string; readonly reason: string }>(
  columns: readonly T[],
  features: readonly Feature[],
  names: readonly string[],
): T[] {
  const byName = Map.groupBy(features, ({ column }) => names[column]);
  return columns.map((column) => {
    const remarks = (byName.get(column.name) ?? []).flatMap((feature) => [
      ...feature.of === "duration" ? [`ends a duration from "${names[feature.since]}"`] : [],
      ...feature.baseline ? [`judged against ${against(feature.baseline, names)}`] : [],
    ]);
    return { ...column, reason: [column.reason, ...remarks].join("; ") };
  });
}

/**
 * Sentences on the time columns, series and durations that were found among the columns `names`.
 * `time` is the column that the user named, if any.
 */
export function describeFeatures(
  features: readonly Feature[],
  names: readonly string[],
  time?: string,
): string[] {
  const subject = (feature: Feature): string =>
    feature.of === "duration"
      ? `${names[feature.since]} to ${names[feature.column]}`
      : names[feature.column];
  const judged = Map.groupBy(
    features.filter(({ baseline }) => baseline),
    ({ baseline }) => against(baseline!, names),
  );
  const baselines = [...judged].map(([what, own], i) => {
    const overrule = i === judged.size - 1 ? " --time and --context choose other columns." : "";
    const verb = own.length === 1 ? "is" : "are";
    return `${quoteSome(own.map(subject))} ${verb} judged against ${what}.${overrule}`;
  });
  const intervals = features.flatMap((feature) =>
    feature.of === "duration"
      ? [`from "${names[feature.since]}" to "${names[feature.column]}"`]
      : []
  );
  const lengths = `The time ${listed(intervals)} is judged as a duration.`;
  const followed = features.some(({ baseline }) => baseline?.time !== undefined);
  const unused = `No measurement follows a trend or a season in "${time}".`;
  return [
    ...intervals.length > 0 ? [lengths] : [],
    ...baselines,
    ...time === undefined || followed ? [] : [unused],
  ];
}
