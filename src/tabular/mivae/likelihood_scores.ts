import {
  combinedScores,
  type CombinedTest,
  fitCombined,
  type LikelihoodModel,
} from "../../detector/likelihood/combined.ts";
import { type Dose, doseScores, fitDose } from "../../detector/likelihood/dose.ts";
import { rowNoise } from "../../detector/row_noise.ts";
import type { Matrix } from "../../stats/matrix.ts";
import { overDraws, type Vae } from "./draws.ts";
import { doseStatistics, lowerBound } from "./variational.ts";

/** What a row's score can be: its error, or one of two tests that also flag too good a fit. */
export const SCORES = ["error", "dose", "combined"] as const;

/** One of the two tests, fitted. */
export type LikelihoodTest = { readonly dose: Dose } | { readonly combined: CombinedTest };

function statisticsOf(vae: Vae, rows: Matrix): Promise<Matrix> {
  return overDraws(vae, rows, (params, x, noises) => doseStatistics(params, x, noises, vae.kl));
}

function likelihoodOf({ weights, kl }: Vae): LikelihoodModel {
  return {
    weights,
    logDensity: (params, [x, noise], dense) => lowerBound(params, x, noise, kl, dense),
  };
}

function withNoise({ latent }: Vae, rows: Matrix): Matrix[] {
  return [rows, rowNoise(rows, latent)];
}

/** Fits the test that `score` names, if it names one. Only `combined` reads `heldOut`. */
export async function fitTest(
  score: typeof SCORES[number],
  vae: Vae,
  training: Matrix,
  heldOut: Matrix,
): Promise<LikelihoodTest | null> {
  if (score === "error") return null;
  if (score === "dose") return { dose: fitDose(await statisticsOf(vae, training)) };
  const model = likelihoodOf(vae);
  return { combined: await fitCombined(model, withNoise(vae, training), withNoise(vae, heldOut)) };
}

/** Each row's score under a fitted test. */
export async function testScores(
  test: LikelihoodTest,
  vae: Vae,
  rows: Matrix,
): Promise<Float32Array> {
  return "dose" in test
    ? doseScores(test.dose, await statisticsOf(vae, rows))
    : await combinedScores(test.combined, likelihoodOf(vae), withNoise(vae, rows));
}
