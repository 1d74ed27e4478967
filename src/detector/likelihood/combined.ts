/**
 * Typicality and the gradient score test, combined by Fisher's method (Bergamin et al. 2022).
 *
 * @module
 */
import type { Weights } from "../../engine/weights.ts";
import { fisherStatistic } from "../../stats/combine.ts";
import { conformalP } from "../../stats/conformal.ts";
import { type Matrix, takeRows } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { mean, quantile, sorted } from "../../stats/summary.ts";
import { fitPrecisions, gradientScores, type LikelihoodModel } from "./gradient_score.ts";

export type { Dense, LikelihoodModel } from "./gradient_score.ts";

/** The two tests, fitted to one model. */
export interface CombinedTest {
  /** The mean log-density of the training rows. */
  readonly meanLogDensity: number;
  readonly precisions: Weights;
  /** Each statistic over the held-out rows, ascending: its null distribution. */
  readonly distances: Float64Array;
  readonly gradientNorms: Float64Array;
}

/** The most rows behind the Fisher information, and behind each null distribution. */
const MAX_ROWS = 2000;

/** Fits both tests on the model's training rows, and their null distributions on rows that it never saw. */
export async function fitCombined(
  model: LikelihoodModel,
  training: readonly Matrix[],
  heldOut: readonly Matrix[],
): Promise<CombinedTest> {
  const sample = subsample(training);
  const precisions = await fitPrecisions(model, sample);
  const meanLogDensity = mean((await gradientScores(model, precisions, sample)).logDensities);
  const { logDensities, gradientNorms } = await gradientScores(
    model,
    precisions,
    subsample(heldOut),
  );
  const distances = sorted(logDensities.map((logDensity) => Math.abs(logDensity - meanLogDensity)));
  return { meanLogDensity, precisions, distances, gradientNorms: sorted(gradientNorms) };
}

/**
 * Each row's `X² = −2 (ln p₁ + ln p₂)`, where `p₁` is the p-value of `|log p(x) − meanLogDensity|` and `p₂`
 * that of the score statistic. The two are not independent, so X² is a score and not a χ² variate.
 */
export async function combinedScores(
  test: CombinedTest,
  model: LikelihoodModel,
  inputs: readonly Matrix[],
): Promise<Float32Array> {
  const { logDensities, gradientNorms } = await gradientScores(model, test.precisions, inputs);
  return logDensities.map((logDensity, row) =>
    fisherStatistic([
      logP(test.distances, Math.fround(Math.abs(logDensity - test.meanLogDensity))),
      logP(test.gradientNorms, gradientNorms[row]),
    ])
  );
}

/** The conformal p-value, which goes on falling past the last held-out row so that none tie. */
function logP(ascending: Float64Array, value: number): number {
  const largest = ascending[ascending.length - 1];
  const unit = largest - quantile(ascending, 0.5) || 1;
  return Math.log(conformalP(ascending, value)) - Math.log1p(Math.max(0, value - largest) / unit);
}

function subsample(inputs: readonly Matrix[]): Matrix[] {
  const rows = new Random(0).sample(inputs[0].rows, MAX_ROWS);
  return inputs.map((input) => takeRows(input, rows));
}
