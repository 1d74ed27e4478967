import type { Detector, FitRun, Scores } from "../../../detector/contract.ts";
import { choice, integer, real, type ValuesOf } from "../../../detector/options.ts";
import { rangeScaling } from "../../../detector/range_scaling.ts";
import type { Encoded } from "../../../encode/encoded.ts";
import { Batches } from "../../../engine/batches.ts";
import { randomNormal } from "../../../engine/random.ts";
import { cosine } from "../../../engine/schedules.ts";
import type { tf } from "../../../engine/tf.ts";
import { train } from "../../../engine/train.ts";
import type { Weights } from "../../../engine/weights.ts";
import { type Matrix, takeRows } from "../../../stats/matrix.ts";
import { Random } from "../../../stats/random.ts";
import { rescale, type Scaling } from "../../../stats/scaling.ts";
import { argmax, mean, range } from "../../../stats/summary.ts";
import { batchSize } from "../../budget.ts";
import { checkNotCollapsed } from "../collapse.ts";
import {
  GAN_MOMENTUM,
  initNetwork,
  initPair,
  latentSize,
  PAIR_OPTIONS,
  withoutDiscriminators,
} from "../pair.ts";
import {
  drawProposals,
  laplaceLogDensity,
  linearise,
  type Linearised,
  sampledLogDensity,
} from "./density.ts";
import { discriminatorsLoss, pairLoss } from "./losses.ts";

const options = {
  density: choice("How the density is estimated", ["importance", "laplace"]),
  samples: integer("Draws for each row's importance-sampled density", 64, 1, 100_000),
  cycle: real("The weight of the two roundtrip losses", 10, 0, 1000),
  adversarial: real("The weight of the two adversarial losses", 1, 0, 1000),
  ...PAIR_OPTIONS,
};

type Values = ValuesOf<typeof options>;

/** A fitted generator and encoder, and the noise around the generator's surface. */
export interface RoundtripState {
  readonly scaling: Scaling;
  readonly weights: Weights;
  readonly sigma: number;
  /** The standard draws that importance sampling uses for every row; null for Laplace's density. */
  readonly proposals: Matrix | null;
}

/** The paper's choices of σ, and a wider one for tables whose columns are nearly independent. */
const SIGMAS = [0.01, 0.05, 0.1, 0.2, 0.4, 0.5, 1];
/** The rows that are held out to choose σ. */
const HELD_OUT = { share: 0.1, most: 128 };

/**
 * "Roundtrip: A Deep Generative Neural Density Estimator" (2020). Two GANs learn to map codes to
 * rows and rows to codes. A row is taken to be G(z) plus noise, and its score is −log p(x).
 */
export const roundtrip: Detector<Values, RoundtripState> = {
  name: "roundtrip",
  about: "Two GANs that give a density; finds rows away from the surface that most rows lie on",
  options,
  learnsFrom: "ordinary",
  fit,
  score,
};

async function trainPair(
  rows: Matrix,
  latent: number,
  values: Values,
  random: Random,
  { signal, onProgress }: FitRun,
): Promise<Weights> {
  const { width, steps, rate } = values;
  using batches = new Batches(rows, batchSize(rows), random);
  const codes = (): tf.Tensor2D => randomNormal([batches.size, latent], random) as tf.Tensor2D;
  const optimizer = { rate: cosine(rate), momentum: GAN_MOMENTUM };
  const weights = await train({
    weights: {
      ...initPair(rows.columns, latent, width, random),
      ...initNetwork("rowDiscriminator", [rows.columns, width, 1], random),
      ...initNetwork("codeDiscriminator", [latent, Math.ceil(width / 2), 1], random),
    },
    steps,
    updates: [{
      networks: ["rowDiscriminator", "codeDiscriminator"],
      optimizer,
      loss: (params) => discriminatorsLoss(params, batches.next(), codes()),
    }, {
      networks: ["generator", "encoder"],
      optimizer,
      loss: (params) => pairLoss(params, batches.next(), codes(), values),
    }],
    signal,
    onProgress,
  });
  return withoutDiscriminators(weights);
}

async function logDensity(
  { weights, sigma, proposals }: Omit<RoundtripState, "scaling">,
  near: Linearised,
): Promise<Float32Array> {
  if (!proposals) return laplaceLogDensity(near, sigma);
  return await sampledLogDensity(weights, near, sigma, proposals);
}

async function fit(data: Encoded, values: Values, run: FitRun): Promise<RoundtripState> {
  const random = new Random(run.seed);
  const scaling = rangeScaling(data);
  const all = rescale(scaling, data.inputs);
  const order = random.shuffle(range(all.rows));
  const held = Math.min(Math.ceil(all.rows * HELD_OUT.share), HELD_OUT.most);
  const rows = takeRows(all, order.subarray(held));
  const latent = latentSize(values.latent, rows.columns);
  const weights = await trainPair(rows, latent, values, random, run);
  await checkNotCollapsed("roundtrip", weights, rows);

  const sampled = values.density === "importance";
  const proposals = sampled ? drawProposals(values.samples, latent, random) : null;
  const near = await linearise(weights, takeRows(all, order.subarray(0, held)));
  const likelihoods: number[] = [];
  for (const sigma of SIGMAS) {
    likelihoods.push(mean(await logDensity({ weights, sigma, proposals }, near)));
  }
  return { scaling, weights, sigma: SIGMAS[argmax(likelihoods)], proposals };
}

async function score(state: RoundtripState, data: Encoded): Promise<Scores> {
  const near = await linearise(state.weights, rescale(state.scaling, data.inputs));
  return { scores: (await logDensity(state, near)).map((value) => -value), blame: near.blame };
}
