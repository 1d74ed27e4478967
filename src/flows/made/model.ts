/**
 * A masked autoencoder for distribution estimation: one pass of one network gives the distribution
 * of every column given those before it. Several sets of masks share its weights.
 *
 * @module
 */
import { evaluate } from "../../engine/evaluate.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import { logMeanExp } from "../../stats/log_mean_exp.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { mean, sum } from "../../stats/summary.ts";
import { headSize, logLikelihoods, mapped, mixture, withinRange } from "../factorised/heads.ts";
import type { Layout } from "../factorised/layout.ts";
import { fieldSurprises } from "../factorised/scores.ts";
import { columns } from "../layer.ts";
import { affine } from "../maps/affine.ts";
import { fastTraining, type FlowRun, maximiseLikelihood } from "../maximum_likelihood.ts";
import { chunkRowsFor, initNetworks, masksOf, type Network, runNetwork } from "../network.ts";
import { type FlowRows, matricesOf } from "../rows.ts";
import type { TrainingSplit } from "../split.ts";
import { feeds, type MaskSet } from "./masks.ts";

/** The shape of a model, as plain data. */
export interface MadePlan {
  readonly layout: Layout;
  /** The Gaussians in each number's mixture. */
  readonly components: number;
  readonly maskSets: readonly MaskSet[];
}

/** A trained model. */
export interface Made extends MadePlan {
  readonly weights: Weights;
}

/** The peak learning rate. It falls in proportion below `rows`, since few are soon memorised. */
const RATE = { peak: 0.01, rows: 500 };
/** Inputs link straight to outputs unless that takes more weights than this. */
const MAX_DIRECT_WEIGHTS = 2 ** 19;

/** Trains by maximum likelihood, with the next set of masks at each step. */
export async function fitMade(
  plan: MadePlan,
  split: TrainingSplit,
  steps: number,
  run: FlowRun,
): Promise<Made> {
  const sets = columns(plan.maskSets.length);
  const { masks, network, targets } = assemble(plan);
  const underSet = (params: Params, rows: tf.Tensor2D[], set: number): tf.Tensor1D =>
    tf.sum(targets(params, rows, set), 1);
  const logLikelihood = (params: Params, rows: tf.Tensor2D[], step?: number): tf.Tensor1D =>
    step === undefined
      ? tf.sub(
        tf.logSumExp(tf.stack(sets.map((set) => underSet(params, rows, set))), 0),
        Math.log(sets.length),
      )
      : underSet(params, rows, step % sets.length);
  const weights = initNetworks([network], run.random);
  const rate = RATE.peak * Math.min(1, split.training[0].rows / RATE.rows);
  const training = fastTraining(steps, rate, split.training[0].columns);
  const trainable = { weights, frozen: masks, plan: training, logLikelihood };
  return { ...plan, weights: await maximiseLikelihood(trainable, split, run) };
}

/**
 * Rows by fields: surprises that add up to `−log p(x)`, where `p` is the mean over the mask sets.
 * Each is the field's mean over the sets. The mean of the densities is above the density
 * that those add up to, and the fields share that difference equally.
 */
export async function madeSurprises(model: Made, rows: FlowRows): Promise<Matrix> {
  const { layout, maskSets, weights } = model;
  const { masks, network, targets } = assemble(model);
  const outputs = await evaluate(
    { ...weights, ...masks },
    matricesOf(rows),
    (params, chunk) => maskSets.map((_, set) => targets(params, chunk, set)),
    { chunkRows: chunkRowsFor(Math.max(...network.sizes)) },
  );
  const bySet = outputs.map((output) => fieldSurprises(layout, output));
  const surprises = zeros(rows[0].rows, layout.fieldNodes.length);
  for (let row = 0; row < surprises.rows; row++) {
    const own = bySet.map((matrix) => rowOf(matrix, row));
    const logs = own.map((nats) => -sum(nats));
    const gap = (logMeanExp(logs) - mean(logs)) / surprises.columns;
    rowOf(surprises, row).forEach((_, field, result) => {
      result[field] = mean(own.map((nats) => nats[field])) - gap;
    });
  }
  return surprises;
}

interface Assembled {
  readonly network: Network;
  /** The masks of every set, each name prefixed by its set's number. */
  readonly masks: Weights;
  /** Rows by targets: the log-likelihoods under one set of masks. */
  targets(params: Params, rows: tf.Tensor2D[], set: number): tf.Tensor2D;
}

function assemble({ layout, components, maskSets }: MadePlan): Assembled {
  const { heads, inputNodes, fieldNodes } = layout;
  const density = mapped(affine, mixture(components));
  const headNodes = heads.map((head) =>
    columns(headSize(head, density)).flatMap(() => head.fields.map((field) => fieldNodes[field]))
  );
  const outputNodes = headNodes.flat();
  const hidden = maskSets[0].labels.slice(1, -1).map(({ length }) => length);
  const network: Network = {
    name: "made",
    sizes: [inputNodes.length, ...hidden, outputNodes.length],
    direct: inputNodes.length * outputNodes.length <= MAX_DIRECT_WEIGHTS,
  };
  const masksBySet = maskSets.map((set) => {
    const connects: Network["connects"] = (depth, from, next, to) =>
      feeds(
        set,
        depth,
        depth === 0 ? inputNodes[from] : from,
        next,
        next > hidden.length ? outputNodes[to] : to,
      );
    return Object.entries(masksOf([{ ...network, connects }]));
  });
  return {
    network,
    masks: Object.fromEntries(
      masksBySet.flatMap((masks, set) => masks.map(([name, mask]) => [`${set}/${name}`, mask])),
    ),
    targets(all, rows, set) {
      const own = masksBySet[set].map(([name]) => [name, all[`${set}/${name}`]]);
      const params = { ...all, ...Object.fromEntries(own) };
      const theta = runNetwork(network, { params }, withinRange(layout, rows[0]));
      const thetas = tf.split<tf.Tensor2D>(theta, headNodes.map(({ length }) => length), 1);
      return logLikelihoods(layout, density, thetas, rows);
    },
  };
}
