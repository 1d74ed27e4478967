/**
 * Forecasts a metric's next value from its history, with a prediction interval.
 *
 * The forecast is a least-squares fit to the latest values, with a level for each weekday and one
 * slope. Its uncertainty comes from the errors that the same method made on earlier values, each
 * forecast from those before it (the recursive residuals of Brown, Durbin and Evans). So whatever
 * the fit misses, such as a bending trend, widens the interval.
 *
 * @module
 */
import { incompleteBeta } from "../stats/special.ts";
import { mean, sum } from "../stats/summary.ts";
import { DAY } from "../text/time.ts";
import type { Estimate } from "./history/summary.ts";

/** A metric's value in one batch. */
export interface Observation extends Estimate {
  readonly date: number;
  /** Whether it was out of its range and accepted: a single event, or the start of a new level. */
  readonly accepted?: boolean;
}

/** What a value was expected to be, and how it compares. */
export interface Forecast {
  readonly expected: number;
  /** The scale of the t distribution of the forecast's error. */
  readonly deviation: number;
  /** The chance of an error at least this large, in either direction. */
  readonly p: number;
  /** Whether it rests on the earlier values of the same weekday. */
  readonly byWeekday: boolean;
}

/** The values that a forecast is fitted to, and the errors that its interval is taken from. */
const WINDOW = { values: 28, errors: 56 };
const LEAST_ERRORS = 6;
/** Less than this is the rounding of sums. */
const LEAST_VARIANCE = 1e-18;

/** The earlier batches that are of use, and those that a forecast needs at least. */
export const MOST_BATCHES = WINDOW.values + WINDOW.errors;
export const LEAST_BATCHES = LEAST_ERRORS + 1;

/** A fitted value. `leverage` is its variance, in units of that of one observation. */
interface Prediction {
  readonly value: number;
  readonly leverage: number;
}

type Predictor = (past: readonly Observation[], date: number) => Prediction | undefined;

const weekdayOf = (date: number): number => new Date(date).getUTCDay();

const byWeekday: Predictor = (past, date) => {
  const groups = Map.groupBy(past, ({ date }) => weekdayOf(date));
  const own = groups.get(weekdayOf(date));
  if (own === undefined) return undefined;
  const centreOf = (group: readonly Observation[]): [day: number, value: number] => [
    mean(group.map(({ date }) => date / DAY)),
    mean(group.map(({ value }) => value)),
  ];
  let [products, squares] = [0, 0];
  for (const group of groups.values()) {
    const [day, level] = centreOf(group);
    for (const { date, value } of group) {
      products += (date / DAY - day) * (value - level);
      squares += (date / DAY - day) ** 2;
    }
  }
  const [day, level] = centreOf(own);
  const ahead = date / DAY - day;
  // Batches that lie within a day or so of each other say nothing of a trend.
  return squares < 1 ? { value: level, leverage: 1 / own.length } : {
    value: level + ahead * products / squares,
    leverage: 1 / own.length + ahead ** 2 / squares,
  };
};

const byMean: Predictor = (past) =>
  past.length === 0
    ? undefined
    : { value: mean(past.map(({ value }) => value)), leverage: 1 / past.length };

/** From the one that knows most. The first with enough errors to go by is used. */
const PREDICTORS = [byWeekday, byMean];

/** What a pass over the history leaves. */
interface Replay {
  /** The latest values, moved to the present level. */
  readonly past: readonly Observation[];
  /** By predictor, each squared error for a leverage of 0, with its value's sampling variance. */
  readonly errors: readonly (readonly Estimate[])[];
  /** If the last value was accepted, how far off it was. */
  readonly shift?: number;
}

/** An accepted value is a new level if the next one stays with it, and is otherwise left out. */
function replay(history: readonly Observation[]): Replay {
  const errors = PREDICTORS.map((): Estimate[] => []);
  let past: Observation[] = [];
  let accepted: Observation | undefined;
  const errorOf = ({ date, value }: Observation): number =>
    value - (byWeekday(past, date) ?? byMean(past, date))!.value;
  for (const next of history) {
    if (accepted && Math.abs(errorOf(next) - errorOf(accepted)) < Math.abs(errorOf(next))) {
      const step = (errorOf(next) + errorOf(accepted)) / 2;
      past = [...past.map((old) => ({ ...old, value: old.value + step })), accepted];
    }
    accepted = next.accepted && past.length > 0 ? next : undefined;
    if (accepted) continue;
    PREDICTORS.forEach((predict, i) => {
      const predicted = predict(past, next.date);
      if (predicted === undefined) return;
      const value = (next.value - predicted.value) ** 2 / (1 + predicted.leverage);
      errors[i].push({ value, variance: next.variance });
    });
    past = [...past, next].slice(-WINDOW.values);
  }
  return {
    past,
    errors: errors.map((all) => all.slice(-WINDOW.errors)),
    shift: accepted && errorOf(accepted),
  };
}

/**
 * Compares an observation with its forecast; undefined if the history is too short. A series may by
 * chance have varied less than sampling makes it, so that variance is a floor, unless the series
 * may truly be steadier, down to a `leastVariance`.
 */
export function forecast(
  history: readonly Observation[],
  now: Observation,
  leastVariance?: number,
): Forecast | undefined {
  const { past, errors, shift = 0 } = replay(history);
  for (const [i, predict] of PREDICTORS.entries()) {
    const [predicted, freedom] = [predict(past, now.date), errors[i].length];
    if (predicted === undefined || freedom < LEAST_ERRORS) continue;
    const total = sum(errors[i].map(({ value }) => value)) / freedom;
    const sampling = sum(errors[i].map(({ variance }) => variance)) / freedom;
    // The variance from batch to batch, beyond sampling, is the same for a batch of any size.
    const between = Math.max(0, total - sampling);
    const trust = leastVariance === undefined ? 1 : Math.min(1, total / sampling);
    const variance = Math.max(
      leastVariance ?? LEAST_VARIANCE,
      between + trust * now.variance + predicted.leverage * (between + trust * sampling),
    );

    const isShifted = Math.abs(now.value - predicted.value - shift) <
      Math.abs(now.value - predicted.value);
    const expected = predicted.value + (isShifted ? shift : 0);
    // A new level rests on one value, which is as uncertain as this one.
    const deviation = Math.sqrt(isShifted ? 2 * variance : variance);
    const t = (now.value - expected) / deviation;
    const p = incompleteBeta(freedom / (freedom + t * t), freedom / 2, 0.5);
    return { expected, deviation, p, byWeekday: predict === byWeekday };
  }
  return undefined;
}
