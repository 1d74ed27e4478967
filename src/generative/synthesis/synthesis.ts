/**
 * New anomalies like some confirmed ones, after "STAGE: Segmentation-oriented Industrial Anomaly
 * Synthesis via Graded Diffusion with Explicit Mask Alignment" (2025).
 *
 * @module
 */
import type { FitRun, Labels } from "../../detector/contract.ts";
import { resolveOptions } from "../../detector/options.ts";
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { tf } from "../../engine/tf.ts";
import type { Weights } from "../../engine/weights.ts";
import { type Matrix, rowOf, takeRows } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import { descendingOrder, range } from "../../stats/summary.ts";
import { chunkRows } from "../budget.ts";
import { diffusion } from "../diffusion/diffusion.ts";
import { inputColumns } from "../diffusion/masks.ts";
import { partOf } from "../progress.ts";
import { START_TIME, trainAdapters } from "./branches.ts";
import { blameMasks, similarRows } from "./placement.ts";
import { sampleAnomalies, type SamplerParts } from "./sample.ts";

/** A denoiser that has been adapted to the confirmed anomalies of some data. */
export interface Synthesizer {
  readonly scaling: Scaling;
  readonly weights: Weights;
  /** The confirmed anomalies, as rows of the data. */
  readonly examples: readonly number[];
  /** By example, 1 at the inputs that make it odd. */
  readonly masks: Matrix;
  /** By example, the normal rows into which its like may be written. */
  readonly backgrounds: readonly Uint32Array[];
}

/** Synthetic anomalies. Every part has an entry for each. */
export interface Synthetic {
  /** The confirmed anomaly that it resembles, as a row of the data. */
  readonly examples: Uint32Array;
  /** The normal row that it was written into. */
  readonly backgrounds: Uint32Array;
  readonly masks: Matrix;
  /** As in {@link Encoded.inputs}. Outside the mask, they are the background's. */
  readonly inputs: Matrix;
}

/** The denoiser's training steps, by default. The adapters take half as many. */
const STEPS = 1200;
/** The oddest unlabelled rows may be anomalies too, so this share of them is no background. */
const DOUBTFUL_SHARE = 0.1;

/** Learns the normal rows of `data`, and then what sets its labelled anomalies apart. */
export async function fitSynthesizer(
  data: Encoded,
  { anomalies: examples }: Labels,
  run: Omit<FitRun, "clean">,
  steps = STEPS,
): Promise<Synthesizer> {
  const isExample = new Set(examples);
  const others = range(data.rows).filter((row) => !isExample.has(row));
  const [normal, odd] = [takeEncoded(data, others), takeEncoded(data, examples)];
  const adapting = Math.ceil(steps / 2);
  const values = resolveOptions(diffusion.name, diffusion.options, { highest: START_TIME, steps });
  const state = await diffusion.fit(normal, values, {
    ...partOf(run, 0, steps + adapting),
    clean: false,
  });
  const usual = await diffusion.score(state, normal);
  const { blame } = await diffusion.score(state, odd);
  const masks = blameMasks(blame, usual.blame, inputColumns(data.fields));
  const adapters = await trainAdapters(
    state.weights,
    { anomalies: rescale(state.scaling, odd.inputs), masks },
    adapting,
    new Random(run.seed),
    partOf(run, steps, steps + adapting),
  );

  const ordinary = descendingOrder(usual.scores)
    .subarray(Math.floor(DOUBTFUL_SHARE * normal.rows)).map((at) => others[at]);
  const candidates = takeRows(data.inputs, new Random(run.seed).shuffle(ordinary));
  const backgrounds = examples.map((_, i) =>
    similarRows(candidates, rowOf(odd.inputs, i), rowOf(masks, i)).map((at) => ordinary[at])
  );
  const weights = { ...state.weights, ...adapters };
  return { scaling: state.scaling, weights, examples, masks, backgrounds };
}

/** Makes `count` anomalies in the rows of the `data` that was learnt. The examples take turns. */
export async function drawAnomalies(
  synthesizer: Synthesizer,
  data: Encoded,
  count: number,
  { seed, signal }: Pick<FitRun, "seed" | "signal">,
  parts: SamplerParts = { twoBranches: true, graded: true },
): Promise<Synthetic> {
  const { scaling, weights, examples } = synthesizer;
  const random = new Random(seed);
  const order = random.shuffle(range(examples.length));
  const turns = range(count).map((i) => order[i % order.length]);
  const backgrounds = turns.map((turn) => random.pick(synthesizer.backgrounds[turn]));
  const masks = takeRows(synthesizer.masks, turns);
  const inputs = takeRows(data.inputs, backgrounds);
  const [made] = await evaluate(weights, [rescale(scaling, inputs), masks], (params, [x, mask]) => [
    tf.add(sampleAnomalies(params, x, mask, parts, random), tf.tensor1d(scaling.centres)),
  ], { chunkRows: chunkRows(inputs.columns), signal });
  masks.values.forEach((masked, at) => {
    if (masked) inputs.values[at] = made.values[at];
  });
  return { examples: turns.map((turn) => examples[turn]), backgrounds, masks, inputs };
}

/** What a worker needs to make anomalies. */
export interface SynthesisJob {
  readonly data: Encoded;
  readonly labels: Labels;
  readonly count: number;
  readonly steps?: number;
  readonly seed: number;
}

/** Learns the data, and makes `count` anomalies. */
export async function synthesizeAnomalies(
  { data, labels, count, steps, seed }: SynthesisJob,
  following: Pick<FitRun, "signal" | "onProgress">,
): Promise<Synthetic> {
  const run = { ...following, seed };
  return await drawAnomalies(await fitSynthesizer(data, labels, run, steps), data, count, run);
}
