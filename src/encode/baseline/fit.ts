import type { Frame, NumberColumn } from "../../schema/frame.ts";
import { outlierLimits } from "../../stats/inliers.ts";
import { sorted } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import type { Level } from "../categories.ts";
import { localTimes } from "../time/calendar.ts";
import type { Axes, Baseline } from "./baseline.ts";
import { curvesOf } from "./curves.ts";
import { decomposing, type Decomposition } from "./decompose.ts";
import { type Observations, observe, thinned } from "./observations.ts";
import { relativeSpread } from "./robust.ts";
import { candidateSeasons, type Season } from "./seasons.ts";
import { inOrder, seriesColumn } from "./series.ts";
import { type Transform, transformsFor } from "./transform.ts";

/** A baseline, and the nats a row by which it predicts better than one level for all rows. */
export interface Fit {
  readonly baseline: Baseline;
  readonly gain: number;
  /** The share of the rows that it predicts exactly, as it does a product's listed weight. */
  readonly exact: number;
}

/** With fewer rows than this in its series, a measurement gets no baseline. */
const LEAST_ROWS = 12;
/** A series is small if it has less than this share of the rows. */
const SMALL_SERIES = 0.01;
/** Rows enough to choose a transform. */
const TRANSFORM_ROWS = 10_000;
/** The variance of noise larger than this, or smaller than its inverse, leaves double precision. */
const SQUARABLE = 1e100;
/** A residual below this share of the noise is only the rounding of doubles. */
const EXACT = 1e-6;

/** The decomposition on the scale that suits the observations best. A sample of them chooses it. */
function* bestDecomposition(
  all: Observations,
  transforms: readonly Transform[],
): Work<Decomposition> {
  const sample = transforms.length > 1 ? thinned(all, TRANSFORM_ROWS) : all;
  const candidates = candidateSeasons(sample);
  const fits: Decomposition[] = [];
  for (const transform of transforms) fits.push(yield* decomposing(sample, transform, candidates));
  const best = fits.reduce((a, b) => b.cost < a.cost ? b : a);
  return sample === all ? best : yield* bestDecomposition(all, [best.transform]);
}

/** The noise of each series, and then what each season's bins multiply it by. */
function fitSpreads(
  { starts, labels }: Observations,
  { residuals, noise, seasons }: Decomposition,
): Pick<Baseline, "spreads" | "seasons"> {
  const scaled = residuals.map((residual) => residual / noise);
  const spreads = Float64Array.from(labels, (_, series) => {
    const [from, to] = [starts[series], starts[series + 1]];
    const spread = relativeSpread(scaled, from, to);
    for (let i = from; i < to; i++) scaled[i] /= spread;
    // The level of a small series is itself uncertain.
    return spread * noise * Math.sqrt(1 + 1 / (to - from));
  });
  return {
    spreads,
    seasons: seasons.map(({ candidate: { cycle, perSeries, order, starts }, effects }): Season => {
      const ordered = inOrder(scaled, order);
      const factors = effects.map((_, bin) => {
        const factor = relativeSpread(ordered, starts[bin], starts[bin + 1]);
        for (let i = starts[bin]; i < starts[bin + 1]; i++) scaled[order[i]] /= factor;
        return factor;
      });
      return { cycle, perSeries, effects, spreads: factors };
    }),
  };
}

/**
 * A small series that is wrong as a whole would excuse its own rows: one whose level is detached
 * from all the others', or one that repeats a single extreme value, as a default would. It loses its
 * label to one that no cell has, so that its rows are judged against all rows.
 */
function trustedLabels(
  { labels, starts, values }: Observations,
  { knots }: Decomposition,
  ascending: Float64Array,
): Level[] {
  const [low, high] = outlierLimits(sorted(knots.map(([{ level }]) => level)));
  const series = labels.map((_, at) => values.subarray(starts[at], starts[at + 1]));
  const isSmall = (own: Float64Array): boolean => own.length < SMALL_SERIES * values.length;
  const repeats = (own: Float64Array, value: number): boolean => own.every((one) => one === value);
  // A value that a large series repeats too is no default: nothing is charged for shipping at a counter.
  const defaults = [ascending[0], ascending[ascending.length - 1]].filter((extreme) =>
    !series.some((own) => !isSmall(own) && repeats(own, extreme))
  );
  return labels.map((label, at) => {
    if (!isSmall(series[at])) return label;
    const [{ level }] = knots[at];
    const stuck = defaults.some((extreme) => repeats(series[at], extreme));
    return stuck || level < low || level > high ? "" : label;
  });
}

/** Fits the baseline of `values`, which has an entry for each row of `frame`. */
export function* fittingBaseline(
  values: Float64Array,
  frame: Frame,
  axes: Axes,
): Work<Fit | undefined> {
  const timeColumn = axes.time === undefined ? undefined : frame.columns[axes.time] as NumberColumn;
  const axis = timeColumn &&
    { times: localTimes(timeColumn), dated: timeColumn.role === "datetime" };
  const observations = observe(values, seriesColumn(frame, axes.keys), axis);
  const ascending = sorted(observations.values);
  if (ascending.length < LEAST_ROWS || ascending[0] === ascending.at(-1)) return undefined;
  const transforms = transformsFor(ascending);
  const best = yield* bestDecomposition(observations, transforms);
  if (!(best.noise > 1 / SQUARABLE && best.noise < SQUARABLE)) return undefined;
  const pooled: Observations = {
    values: observations.values,
    dated: false,
    starts: Uint32Array.of(0, ascending.length),
    labels: [""],
  };
  const flat = yield* bestDecomposition(pooled, transforms);
  const { knots: [[{ level }]], noise } = flat.transform === best.transform
    ? flat
    : yield* bestDecomposition(pooled, [best.transform]);
  const moves = best.seasons.length > 0 || best.knots.some(({ length }) => length > 1);
  return {
    gain: flat.cost - best.cost,
    exact: best.residuals.filter((residual) => Math.abs(residual) < EXACT * best.noise).length /
      ascending.length,
    baseline: {
      keys: axes.keys,
      ...moves && { time: axes.time },
      transform: best.transform,
      labels: trustedLabels(observations, best, ascending),
      curves: curvesOf(observations, best.knots),
      ...fitSpreads(observations, best),
      overall: { level, spread: noise, series: -1 },
    },
  };
}
