/**
 * Splits observations into trends, seasons and residuals by backfitting: each part in turn is fitted
 * to what the others leave, and kept only if it pays for its parameters.
 *
 * @module
 */
import { mean, quantile, sorted } from "../../stats/summary.ts";
import { WEEK, YEAR } from "../../text/time.ts";
import type { Work } from "../../work.ts";
import { CYCLES } from "../time/calendar.ts";
import type { Observations } from "./observations.ts";
import { lossOf, noiseOf } from "./robust.ts";
import { effectsAt, fitEffects, type PossibleSeason } from "./seasons.ts";
import { forward, slopeAt, type Transform } from "./transform.ts";
import { fitKnots, type Knots, LEAST_BLOCK, levelsAt } from "./trend.ts";

/** One term of the sum: what it adds to each observation, and how many parameters that takes. */
interface Term {
  readonly fitted?: Float64Array;
  readonly parameters: number;
}

interface TrendTerm extends Term {
  readonly knots: Knots;
}

interface SeasonTerm extends Term {
  readonly season?: { readonly candidate: PossibleSeason; readonly effects: Float64Array };
}

/** Observations explained. */
export interface Decomposition {
  readonly transform: Transform;
  readonly knots: Knots;
  readonly seasons: readonly NonNullable<SeasonTerm["season"]>[];
  readonly residuals: Float64Array;
  /** The standard deviation of ordinary residuals. */
  readonly noise: number;
  /** The penalised negative log-likelihood of a row, in nats. It compares across transforms. */
  readonly cost: number;
}

/**
 * The penalty for each parameter, in nats of log-likelihood. A useless one gains ½ on average, and
 * AIC charges 1.
 */
const PARAMETER_COST = 1.5;
/** An effect that was picked from many as the largest counts as this many parameters. */
const PICKED_EFFECT = 3;
/** Having a trend or a season at all counts as this many, so that chance seldom makes one. */
const NEW_TERM = 3;
/**
 * In each round, the shortest time between a trend's knots. The trend starts stiff so that it leaves
 * the seasons to be found: unlike its own bends, they carry forward to later rows.
 */
const ROUNDS = [YEAR, WEEK, 0, 0];
/** A season of the year must leave less than this share of the variance that chance would leave. */
const CLEAR_YEAR = 0.5;

function added(values: Float64Array, term: Term, sign: number): Float64Array {
  const { fitted } = term;
  if (!fitted) return values;
  const total = new Float64Array(values.length);
  for (let i = 0; i < total.length; i++) total[i] = values[i] + sign * fitted[i];
  return total;
}

/** The 90th percentile of the series' lengths, in rows and in time. */
function typicalSeries({ starts, times, labels }: Observations): { rows: number; span: number } {
  const upper = (of: (from: number, to: number) => number): number =>
    quantile(sorted(labels.map((_, i) => of(starts[i], starts[i + 1]))), 0.9);
  if (!times) return { rows: 0, span: 0 };
  return {
    rows: upper((from, to) => to - from),
    span: upper((from, to) => times[to - 1] - times[from]),
  };
}

/** No trend, then a straight line, then ever shorter blocks down to `least` rows. */
function blockSizes(rows: number, least: number): number[] {
  const sizes = [Infinity];
  for (let size = rows / 2; size >= least; size /= 2) sizes.push(size);
  return least === LEAST_BLOCK && rows >= 2 * least ? [...sizes, least] : sizes;
}

/** Decomposes observations on the scale of `transform`. `candidates` are the seasons to try. */
export function* decomposing(
  observations: Observations,
  transform: Transform,
  candidates: readonly (readonly PossibleSeason[])[],
): Work<Decomposition> {
  const values = observations.values.map((value) => forward(transform, value));
  const logSlope = mean(values.map((level) => Math.log(slopeAt(transform, level))));
  const rounding = transform.step * Math.exp(logSlope) / 2;
  const typical = typicalSeries(observations);
  let [residuals, noise, parameters, cost]: [Float64Array, ...number[]] = [values, 0, 0, Infinity];

  /** Replaces the term `old` by the best of its alternatives, which `make` fits to the rest. */
  function refit<T extends Term>(old: Term, make: (rest: Float64Array) => T[], margin = 0): T {
    const rest = added(residuals, old, 1);
    const others = parameters - old.parameters;
    const trials = make(rest).map((term) => {
      const left = added(rest, term, -1);
      const spread = Math.max(rounding, noiseOf(left));
      const free = Math.max(Number.EPSILON, 1 - (others + term.parameters) / values.length);
      const loss = lossOf(left, spread) - PARAMETER_COST * Math.log(free) - logSlope;
      return { term, left, loss, spread: spread / Math.sqrt(free) };
    });
    const charged = ({ term, loss }: typeof trials[0]): number => loss + (term.fitted ? margin : 0);
    const best = trials.reduce((a, b) => charged(b) < charged(a) ? b : a);
    [residuals, noise, cost] = [best.left, best.spread, best.loss];
    parameters = others + best.term.parameters;
    return best.term;
  }

  const trendOf = (rest: Float64Array, block: number): TrendTerm => {
    const knots = fitKnots(observations, rest, block, noise);
    const count = knots.reduce((total, { length }) => total + length, 0);
    const parameters = count > knots.length ? count + NEW_TERM : count;
    return { knots, fitted: levelsAt(observations, knots), parameters };
  };
  const seasonOf = (rest: Float64Array, candidate: PossibleSeason): SeasonTerm => {
    const effects = fitEffects(candidate, rest, noise);
    const each = CYCLES[candidate.cycle].sparse ? PICKED_EFFECT : 1;
    const count = NEW_TERM + each * effects.filter((effect) => effect !== 0).length;
    return {
      season: { candidate, effects },
      fitted: effectsAt(candidate, effects),
      parameters: count,
    };
  };

  const none: SeasonTerm = { parameters: 0 };
  let trend = refit(none, (rest) => [trendOf(rest, Infinity)]);
  const seasons = candidates.map(() => none);
  const hasYear = candidates.some(([{ cycle }]) => CYCLES[cycle].period === YEAR);
  for (const shortest of candidates.length === 0 ? [0] : ROUNDS.slice(hasYear ? 0 : 1)) {
    const least = Math.max(LEAST_BLOCK, typical.rows * shortest / typical.span || 0);
    const blocks = blockSizes(
      typical.rows,
      Math.min(least, Math.max(LEAST_BLOCK, typical.rows / 2)),
    );
    trend = refit(trend, (rest) => blocks.map((block) => trendOf(rest, block)));
    for (const [i, alternatives] of candidates.entries()) {
      yield;
      const yearly = CYCLES[alternatives[0].cycle].period === YEAR;
      // Any slow wandering passes for a season of the year, so that is judged once, and strictly.
      if (yearly && shortest !== YEAR && seasons[i] === none) continue;
      const chance = Math.max(0.5, 1 - YEAR / typical.span);
      const margin = yearly && shortest === YEAR ? -Math.log(CLEAR_YEAR * chance) / 2 : 0;
      const make = (rest: Float64Array): SeasonTerm[] => [
        none,
        ...alternatives.map((candidate) => seasonOf(rest, candidate)),
      ];
      seasons[i] = refit(seasons[i], make, margin);
    }
    if (shortest === 0 && seasons.every((season) => season === none)) break;
  }
  const kept = seasons.flatMap(({ season }) => season ?? []);
  return { transform, knots: trend.knots, seasons: kept, residuals, noise, cost };
}
