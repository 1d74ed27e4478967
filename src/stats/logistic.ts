/**
 * Bayesian logistic regression on sparse features, with an offset for each example. The weights have
 * independent normal priors around 0, so without evidence an example keeps its offset.
 *
 * @module
 */
import type { Work } from "../work.ts";
import { clamp } from "./summary.ts";

/** One term of a linear model. */
export interface Feature {
  /** The standard deviation of its weight's prior. */
  readonly spread: number;
}

/** A point: log-odds to start from, and the features that are not 0 there, with their sizes. */
export interface Point {
  readonly offset: number;
  readonly features: readonly Feature[];
  readonly sizes: readonly number[];
}

/** A point with its class, and the number of observations that it counts for. */
export interface Example {
  readonly point: Point;
  readonly positive: boolean;
  readonly weight: number;
}

/** The posterior of a weight, by Laplace's approximation with a diagonal covariance. */
export interface Estimate {
  readonly mode: number;
  readonly variance: number;
}

/** The weights that examples say anything of. */
export type Posterior = ReadonlyMap<Feature, Estimate>;

const MOST_SWEEPS = 60;
/** The fit ends when no weight moves by this much in a sweep. */
const TOLERANCE = 1e-3;

/** The probability that has these log-odds. */
export function sigmoid(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** The log-odds of a probability. */
export function logit(probability: number): number {
  return Math.log(probability / (1 - probability));
}

/** What the weights add to a point's offset. */
export function shiftOf({ features, sizes }: Point, posterior: Posterior): number {
  return features.reduce(
    (total, one, at) => total + sizes[at] * (posterior.get(one)?.mode ?? 0),
    0,
  );
}

/** Finds the posterior's mode by cyclic coordinate descent, with Newton steps of bounded length. */
export function* fitLogistic(examples: readonly Example[]): Work<Posterior> {
  const logOdds = examples.map(({ point }) => point.offset);
  const uses = new Map<Feature, { at: number; size: number }[]>();
  examples.forEach(({ point: { features, sizes } }, at) =>
    features.forEach((one, place) => uses.getOrInsert(one, []).push({ at, size: sizes[place] }))
  );
  const posterior = new Map<Feature, Estimate>();
  for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > TOLERANCE; sweep++) {
    moved = 0;
    for (const [feature, own] of uses) {
      const mode = posterior.get(feature)?.mode ?? 0;
      let curvature = 1 / feature.spread ** 2;
      let gradient = -mode * curvature;
      for (const { at, size } of own) {
        const [{ positive, weight }, chance] = [examples[at], sigmoid(logOdds[at])];
        gradient += weight * size * (+positive - chance);
        curvature += weight * size ** 2 * chance * (1 - chance);
      }
      const step = clamp(gradient / curvature, -1, 1);
      for (const { at, size } of own) logOdds[at] += step * size;
      posterior.set(feature, { mode: mode + step, variance: 1 / curvature });
      moved = Math.max(moved, Math.abs(step));
    }
    yield;
  }
  return posterior;
}
