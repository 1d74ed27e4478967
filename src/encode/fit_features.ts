import type { Column, Frame, NumberColumn } from "../schema/frame.ts";
import { sorted } from "../stats/summary.ts";
import { DAY, WEEK } from "../text/time.ts";
import { mapping, type Work } from "../work.ts";
import type { Feature } from "./features.ts";
import { hourOf, localTimes } from "./time/calendar.ts";
import { fitCircle, HOURS, turnOf } from "./time/circle.ts";
import { findIntervals } from "./time/durations.ts";
import { fitTimeline, periodOf } from "./time/timeline.ts";

/** How long a column must run for its weekdays, and its hours, to say more than its instants do. */
const LEAST_SPAN = { weekday: 2 * WEEK, hour: 2 * DAY };

function datetimeFeatures(source: NumberColumn, column: number): Feature[] {
  const times = sorted(localTimes(source));
  if (times.length === 0) return [{ column, of: "value" }];
  const period = periodOf(times);
  const span = period[period.length - 1] - period[0];
  const features: Feature[] = [{ column, of: "time", ...fitTimeline(times) }];
  if (span >= LEAST_SPAN.weekday) features.push({ column, of: "weekday" });
  if (span >= LEAST_SPAN.hour && times.some((time) => (time - times[0]) % DAY !== 0)) {
    const circle = fitCircle(times.map(hourOf), HOURS);
    features.push({ column, of: "hour", ...circle && { circle } });
  }
  return features;
}

function ownFeatures(source: Column, column: number): Feature[] {
  if (source.role === "datetime") return datetimeFeatures(source, column);
  if (source.role === "category") return [{ column, of: "value" }];
  const turn = turnOf(source);
  const circle = turn && fitCircle(source.values, turn);
  return [{ column, of: "value", ...circle && { circle } }];
}

/** Chooses what to draw from each column of the training rows. */
export function* fittingFeatures(frame: Frame): Work<Feature[]> {
  const intervals = findIntervals(frame);
  const features = yield* mapping(frame.columns, (source, column): Feature[] => {
    const interval = intervals.get(column);
    if (!interval) return ownFeatures(source, column);
    const { start, unit, close } = interval;
    return [...close ? [] : ownFeatures(source, column), {
      column,
      of: "duration",
      since: start,
      ratioUnit: unit,
    }];
  });
  return features.flat();
}

/** `feature`, changed so that no instant from the first day of its period on is odder than another. */
export function ignoringTime(feature: Feature): Feature {
  if (feature.of !== "time") return feature;
  const first = feature.ranks?.from[0] ?? feature.later.as;
  return { ...feature, later: { ...feature.later, from: first - DAY } };
}
