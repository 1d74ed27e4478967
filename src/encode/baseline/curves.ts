/**
 * Trends as a model stores them: piecewise linear, with each segment's standard error, and their
 * extrapolation to later rows.
 *
 * @module
 */
import type { Observations } from "./observations.ts";
import type { Centre } from "./robust.ts";
import { type Knots, median, slopeBetween } from "./trend.ts";

/** The trends of all series. Series i has the knots from `starts[i]` up to `starts[i + 1]`. */
export interface Curves {
  readonly starts: Uint32Array;
  readonly times: Float64Array;
  readonly levels: Float64Array;
  /** By knot, the standard error of the level between it and the next. */
  readonly errors: Float64Array;
  /** By series, the slope at which it runs on beyond its knots. */
  readonly slopes: Float64Array;
  /** By series, the variance that it gains in a unit of time, as a random walk would. */
  readonly drifts: Float64Array;
}

/** A level, and the variance of its error. */
export interface Estimate {
  level: number;
  variance: number;
}

/** A change of level is a step once it is this many times the median change. */
const STEP = 3;
/** A slope is carried forward if it is this many standard errors from flat. */
const CLEAR_SLOPE = 2;
/** The relative standard error of an extrapolated slope, since no trend lasts for ever. */
const SLOPE_ERROR = 0.2;
/** A slope is carried for at most this many times the span on which it was seen. */
const LONGEST_CARRY = 3;

/**
 * The knots with one more at each end of the series, and each segment's error. Nothing says where
 * in its segment a step came, so rows at the old level and at the new are both ordinary there.
 */
function segments(knots: readonly Centre[], first: number, last: number): [Centre[], number[]] {
  const slopes = knots.slice(1).map((knot, i) => slopeBetween(knots[i], knot));
  const changes = slopes.map((slope, i) => {
    const around = median(slopes.slice(Math.max(0, i - 2), i + 3));
    return Math.abs(slope - around) * (knots[i + 1].time - knots[i].time);
  });
  const usual = median(changes);
  const end = (knot: Centre, time: number, slope: number, next = slope): [Centre, number] => [
    { time, level: knot.level + slope * (time - knot.time) },
    Math.max(usual, Math.abs((slope - next) * (time - knot.time))),
  ];
  const [head, before] = end(knots[0], first, slopes[0], slopes[1]);
  const [tail, after] = end(knots[knots.length - 1], last, slopes.at(-1)!, slopes.at(-2));
  const inner = changes.map((change) => Math.max(0, change - STEP * usual) / 2);
  return [[head, ...knots, tail], [before, ...inner, after, after]];
}

/**
 * The knots as a random walk around a line: its slope, if that is significant, and as `drift` the
 * largest variance per unit of time at any lag.
 */
function extrapolation(knots: readonly Centre[]): { slope: number; drift: number } {
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const slope = slopeBetween(first, last);
  let drift = 0;
  for (let lag = 1; 2 * lag <= knots.length; lag *= 2) {
    let total = 0;
    for (let i = lag; i < knots.length; i++) {
      const elapsed = knots[i].time - knots[i - lag].time;
      total += (slopeBetween(knots[i - lag], knots[i]) - slope) ** 2 * elapsed;
    }
    drift = Math.max(drift, total / (knots.length - lag));
  }
  const walk = slope ** 2 * (last.time - first.time);
  return walk > CLEAR_SLOPE ** 2 * drift
    ? { slope, drift }
    : { slope: 0, drift: Math.max(drift, walk) };
}

/** Turns fitted knots into the stored form. */
export function curvesOf({ starts: rows, times }: Observations, all: Knots): Curves {
  const [knots, errors]: [Centre[], number[]] = [[], []];
  const [slopes, drifts] = [new Float64Array(all.length), new Float64Array(all.length)];
  const starts = new Uint32Array(all.length + 1);
  all.forEach((own, series) => {
    const moves = times !== undefined && own.length > 1;
    const [points, ownErrors] = moves
      ? segments(own, times[rows[series]], times[rows[series + 1] - 1])
      : [own, [0]];
    if (moves) ({ slope: slopes[series], drift: drifts[series] } = extrapolation(own));
    for (const point of points) knots.push(point);
    for (const error of ownErrors) errors.push(error);
    starts[series + 1] = knots.length;
  });
  return {
    starts,
    times: Float64Array.from(knots, ({ time }) => time),
    levels: Float64Array.from(knots, ({ level }) => level),
    errors: new Float64Array(errors),
    slopes,
    drifts,
  };
}

/** The level of a series at any time. Its variance grows with the distance beyond the knots. */
export function levelAt(curves: Curves, series: number, time: number): Estimate {
  const { starts, times, levels, errors } = curves;
  let [left, right] = [starts[series], starts[series + 1] - 1];
  if (left === right) return { level: levels[left], variance: 0 };
  if (time <= times[left] || time >= times[right]) {
    const span = times[right] - times[left];
    const edge = time <= times[left] ? left : right;
    const ahead = Math.abs(time - times[edge]);
    const rate = curves.slopes[series] * Math.sign(time - times[edge]);
    const wander = curves.drifts[series] * ahead * (1 + ahead / span);
    return {
      level: levels[edge] + rate * Math.min(ahead, LONGEST_CARRY * span),
      variance: errors[edge] ** 2 + wander + (SLOPE_ERROR * rate * ahead) ** 2,
    };
  }
  while (right - left > 1) {
    const middle = (left + right) >>> 1;
    if (times[middle] <= time) left = middle;
    else right = middle;
  }
  const part = (time - times[left]) / (times[right] - times[left]);
  return {
    level: levels[left] + part * (levels[right] - levels[left]),
    variance: errors[left] ** 2,
  };
}
