import type { Detector, FieldGroup, FitRun, Scores } from "../../detector/contract.ts";
import { choice, integer, real, type ValuesOf } from "../../detector/options.ts";
import { optimizerOf } from "../../detector/training.ts";
import { Batches } from "../../engine/batches.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { initMlp } from "../../engine/layers.ts";
import { randomNormal } from "../../engine/random.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import type { Weights } from "../../engine/weights.ts";
import { type Matrix, sliceRows, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { filledIn, orPreset, override, type Preset } from "../../detector/presets.ts";
import { overDraws, type Vae } from "./draws.ts";
import { groupOfInputs } from "./groups.ts";
import { balanceGroups, groupShares, layOut, weighErrors } from "./layout.ts";
import { fitTest, type LikelihoodTest, SCORES, testScores } from "./likelihood_scores.ts";
import { layerSizes } from "./network.ts";
import { layersOption, type Plan, planFor, SHARED_OPTIONS } from "./options.ts";
import { initSubEncoders } from "./sub_encoders.ts";
import { infer, lowerBound, meanErrors } from "./variational.ts";

const OPTIONS = {
  ...SHARED_OPTIONS,
  decoderLayers: layersOption("the decoder"),
  samples: integer("Draws of the latent code that a row's score averages", 10, 1, 1000),
  kl: orPreset(real("The weight of the KL term; higher keeps less detail", 1, 0.001, 1000)),
  score: choice("The rebuilding error, or a test that also finds too likely rows", SCORES),
};

type MivaeValues = ValuesOf<typeof OPTIONS>;

/** A fitted multiple-input variational autoencoder. */
export interface MivaeState extends Vae {
  readonly scaling: Scaling;
  readonly groups: readonly FieldGroup[];
  /** Each input's weight in the score. */
  readonly inputWeights: Float32Array;
  /** The test that scores rows in place of their error, if one was asked for. */
  readonly test: LikelihoodTest | null;
}

/** What a preset decides for MIVAE alone. The layers' sizes are shares of the width. */
interface Design {
  readonly layers: string;
  readonly decoderLayers: string;
  readonly kl: number;
}

function designOf(preset: Preset, clean: boolean): Design {
  // The paper's decoder ends in ReLU, which implies inputs from 0 to 1. Ours span four times that,
  // so their squared errors are 16 times as large, and the KL term must be too.
  if (preset === "paper") return { layers: "0.9+0.8", decoderLayers: "0.8+0.9", kl: 16 };
  // A coarser code has no room for the anomalies that trimming left in a dirty file.
  return { layers: "1+0.5", decoderLayers: "1", kl: clean ? 0.25 : 3 };
}

function planOf(values: MivaeValues, data: Encoded, clean: boolean): Plan & Design {
  return { ...override(designOf(values.preset, clean), values), ...planFor(values, data) };
}

/** Training rows enough to measure the usual errors and statistics. */
const SUMMARY_ROWS = 4096;
/** The share of rows kept from training, for the null distributions of the combined test. */
const HELD_OUT = 0.2;

/**
 * The multiple-input variational autoencoder (Dinh et al., section 3.3). Each group of columns has
 * its own sub-encoder; they share one Gaussian code and one decoder. A group's score is its mean
 * squared error over L draws of the code (eq. 9), and a row's is their β-weighted sum (eq. 10).
 */
export const mivae: Detector<MivaeValues, MivaeState> = {
  name: "mivae",
  paperNames: ["MIVAE"],
  about: "A variational autoencoder over groups of columns; says which group is at fault",
  options: OPTIONS,
  learnsFrom: "ordinary",
  fit,
  valuesUsed: (values, data, { clean }) => filledIn(values, planOf(values, data, clean)),
  score,
  groups: (state) => state.groups,
};

async function learn(
  rows: Matrix,
  groupOf: Uint32Array,
  plan: Plan & Design,
  run: FitRun,
  random: Random,
): Promise<Weights> {
  const { layers, decoderLayers, kl, latent, width, steps, batch } = plan;
  const encoders = initSubEncoders(groupOf, layerSizes(layers, width), random);
  using batches = new Batches(rows, batch, random);
  const weights = await train({
    weights: {
      ...encoders.weights,
      ...initMlp("mean", [encoders.outputs, latent], random),
      ...initMlp("spread", [encoders.outputs, latent], random, { lastScale: 0.1 }),
      ...initMlp("decoder", [latent, ...layerSizes(decoderLayers, width), rows.columns], random),
    },
    frozen: encoders.masks,
    steps,
    optimizer: optimizerOf(plan),
    loss(params) {
      const noise = randomNormal([batches.size, latent], random);
      return tf.neg(tf.mean(lowerBound(params, batches.next(), noise, kl)));
    },
    signal: run.signal,
    onProgress: run.onProgress,
    ...run.resumable,
  });
  return { ...weights, ...encoders.masks };
}

async function fit(data: Encoded, values: MivaeValues, run: FitRun): Promise<MivaeState> {
  const random = new Random(run.seed);
  const { scaling, groups, groupOf } = await layOut(data, values, random);
  const plan = planOf(values, data, run.clean);
  const rows = rescale(scaling, takeRows(data.inputs, random.sample(data.rows, data.rows)));
  const kept = rows.rows - (values.score === "combined" ? Math.ceil(HELD_OUT * rows.rows) : 0);
  const [training, heldOut] = [sliceRows(rows, 0, kept), sliceRows(rows, kept, rows.rows)];
  const weights = await learn(training, groupOf, plan, run, random);
  const vae = { weights, latent: plan.latent, samples: values.samples, kl: plan.kl };
  const sample = sliceRows(training, 0, SUMMARY_ROWS);
  const errors = await overDraws(vae, sample, meanErrors, run.signal);
  const test = await fitTest(values.score, vae, sample, heldOut);
  return { ...vae, scaling, groups, inputWeights: balanceGroups(groupOf, errors), test };
}

async function score(state: MivaeState, data: Encoded): Promise<Scores> {
  const rows = rescale(state.scaling, data.inputs);
  const { scores, blame } = weighErrors(
    state.inputWeights,
    await overDraws(state, rows, meanErrors),
  );
  return { scores: state.test ? await testScores(state.test, state, rows) : scores, blame };
}

/** The mean and the standard deviation of each row's latent code. */
export async function latentCodes(
  state: MivaeState,
  data: Encoded,
): Promise<Record<"mean" | "deviation", Matrix>> {
  const rows = rescale(state.scaling, data.inputs);
  const [mean, deviation] = await evaluate(state.weights, [rows], (params, [x]) => {
    const posterior = infer(params, x);
    return [posterior.mean, posterior.deviation];
  });
  return { mean, deviation };
}

/** Rows by groups: each group's mean squared error (eq. 9), before it is weighted. */
export async function groupScores(state: MivaeState, data: Encoded): Promise<Matrix> {
  const errors = await overDraws(state, rescale(state.scaling, data.inputs), meanErrors);
  const groupOf = groupOfInputs(data, state.groups);
  const shares = groupShares(groupOf);
  const scores = zeros(data.rows, state.groups.length);
  errors.values.forEach((error, at) => {
    const [row, input] = [Math.floor(at / errors.columns), at % errors.columns];
    scores.values[row * scores.columns + groupOf[input]] += error * shares[input];
  });
  return scores;
}
