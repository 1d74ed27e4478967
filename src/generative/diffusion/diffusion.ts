import type { Detector, FitRun, Scores } from "../../detector/contract.ts";
import { choice, integer, real, toggle, type ValuesOf } from "../../detector/options.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { tf } from "../../engine/tf.ts";
import type { Weights } from "../../engine/weights.ts";
import { takeRows } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { fitScaling, rescale, type Scaling } from "../../stats/scaling.ts";
import { chunkRows } from "../budget.ts";
import { partOf } from "../progress.ts";
import { trainDenoiser } from "./denoiser.ts";
import { distil } from "./distil.ts";
import { expectedCells, type LevelInputs, levelInputs } from "./expected.ts";
import { fitLevelErrors, type LevelErrors, meanLevelErrors } from "./level_errors.ts";
import { fitMaskedErrors, type MaskedErrors, withMaskedErrors } from "./masked_errors.ts";
import { inputColumns } from "./masks.ts";
import { levelSquares, type NoisePlan, throughMasks } from "./reconstruct.ts";

const options = {
  levels: integer("Noise levels, evenly spaced up to the highest", 6, 1, 100),
  highest: real("The highest noise level, as a share of the way to pure noise", 0.27, 0.01, 1),
  masking: toggle("Hide random columns in training, and predict each column from the rest", true),
  distil: choice("Distil the denoiser into a generator that needs one noise level", [
    "none",
    "score",
    "adversarial",
  ]),
  width: integer("Units in each hidden layer", 96, 2, 4096),
  steps: integer("Training steps", 1000, 1, 10_000_000),
  rate: real("The highest learning rate", 0.005, 0, 1),
};

/** The values of the options of {@link diffusion}. */
export type DiffusionValues = ValuesOf<typeof options>;

/** A fitted denoiser, with the errors that it makes on its training rows. */
export interface DiffusionState {
  /** Centres the inputs, which keep the encoder's units. */
  readonly scaling: Scaling;
  readonly weights: Weights;
  readonly noise: NoisePlan;
  readonly levelErrors: readonly LevelErrors[];
  /** Null unless the denoiser was trained with masks, and not distilled. */
  readonly maskedErrors: MaskedErrors | null;
  readonly levelInputs: readonly LevelInputs[];
}

/** Training rows enough to measure the usual errors. */
const MEASURED_ROWS = 2000;
/** Distillation's steps, rate and noise level, as shares of the teacher's steps, rate and highest. */
const DISTIL = { steps: 0.2, rate: 0.02, start: 2 / 3 };

/**
 * Multi-level reconstruction ("Denoising Diffusion Models for Out-of-Distribution Detection", 2023),
 * with the masking and distillation of OmiAD (2025). A row is noised to several levels and denoised,
 * and its score is the mean of its standardised distances from the results.
 */
export const diffusion: Detector<DiffusionValues, DiffusionState> = {
  name: "diffusion",
  about: "A network that rebuilds noised rows; finds broken relations, and suggests values",
  options,
  learnsFrom: "all",
  fit,
  score,
};

async function fit(data: Encoded, values: DiffusionValues, run: FitRun): Promise<DiffusionState> {
  const { levels, highest, masking, steps, rate } = values;
  const random = new Random(run.seed);
  const scaling = fitScaling(data.inputs, () => 1);
  const rows = rescale(scaling, data.inputs);
  const columns = inputColumns(data.fields);
  const distilling = values.distil === "none" ? 0 : Math.ceil(steps * DISTIL.steps);
  const after = (done: number): FitRun => partOf(run, done, steps + distilling);

  let weights = await trainDenoiser(rows, columns, values, random, after(0));
  let times = Array.from({ length: levels }, (_, level) => highest * (level + 1) / levels);
  if (distilling > 0) {
    const start = highest * DISTIL.start;
    const adversarial = values.distil === "adversarial";
    const plan = { steps: distilling, rate: rate * DISTIL.rate, start, highest, adversarial };
    weights = await distil(weights, rows, plan, random, after(steps));
    times = [start];
  }

  const noise = { times, seed: random.bits() };
  const masked = masking && distilling === 0;
  const measured = takeRows(rows, random.sample(rows.rows, MEASURED_ROWS));
  const squares = await evaluate(weights, [measured], (params, [x]) => [
    ...levelSquares(params, x, noise),
    ...masked ? [tf.squaredDifference(throughMasks(params, x, columns), x)] : [],
  ], { chunkRows: chunkRows(rows.columns), signal: run.signal });
  return {
    scaling,
    weights,
    noise,
    levelErrors: squares.slice(0, times.length).map(fitLevelErrors),
    maskedErrors: masked ? fitMaskedErrors(squares[times.length], columns) : null,
    levelInputs: levelInputs(data),
  };
}

async function score(state: DiffusionState, data: Encoded): Promise<Scores> {
  const { scaling, weights, noise, levelErrors, maskedErrors } = state;
  const rows = rescale(scaling, data.inputs);
  const [scores, blame, squares, predicted] = await evaluate(weights, [rows], (params, [x]) => {
    const levels = meanLevelErrors(levelSquares(params, x, noise), levelErrors);
    if (!maskedErrors) return levels;
    const rebuilt = throughMasks(params, x, maskedErrors.columns);
    const uncentred = tf.add(rebuilt, tf.tensor1d(scaling.centres));
    return [...levels, tf.squaredDifference(rebuilt, x), uncentred];
  }, { chunkRows: chunkRows(rows.columns) });
  const byLevels = { scores: scores.values, blame };
  // A reconstruction that saw the cell leans towards it, so only the masked one suggests values.
  if (!maskedErrors) return byLevels;
  return {
    ...withMaskedErrors(byLevels, squares, maskedErrors),
    expected: expectedCells(predicted, data.fields, state.levelInputs),
  };
}
