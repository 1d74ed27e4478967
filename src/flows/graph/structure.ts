/**
 * Learns a directed acyclic graph together with an affine flow (Wehenkel and Louppe 2021, section
 * 4). Each possible edge has a probability, and in training it is switched on and off at random for
 * each row. With `A` those probabilities and `w` the acyclicity penalty, the loss is
 *
 *     −mean log p(x) + λ₁ ‖A‖₁ + λ w(A) + (μ / 2) w(A)²
 *
 * and `λ` and `μ` rise from round to round, as in the augmented Lagrangian method.
 *
 * @module
 */
import { evaluate } from "../../engine/evaluate.ts";
import { constant } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import { type Params, toTensor, type Weights } from "../../engine/weights.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { descendingOrder } from "../../stats/summary.ts";
import type { Parents } from "../factorised/edges.ts";
import { logLikelihoods, mapped } from "../factorised/heads.ts";
import { chowLiuTree } from "../factorised/information.ts";
import type { Layout } from "../factorised/layout.ts";
import { columns } from "../layer.ts";
import { affine } from "../maps/affine.ts";
import { batchesOf, type FlowRun, stageOf } from "../maximum_likelihood.ts";
import { takeFlowRows } from "../rows.ts";
import { dequantised, type TrainingSplit } from "../split.ts";
import { conditioner } from "./conditioner.ts";
import { acyclicityPenalty, closesCycle, topologicalOrder } from "./dag.ts";

/** How a graph is learnt. */
export interface StructureSettings {
  /** The most parents of a node. */
  readonly parents: number;
  /** λ₁: the nats a row that an edge must gain. */
  readonly sparsity: number;
  /** The first μ. At 0, cycles cost nothing in training. */
  readonly penalty: number;
  /** The steps of both runs together. */
  readonly steps: number;
}

/** The weights of the terms that are added to the negative log-likelihood. */
export interface Penalties {
  readonly sparsity: number;
  readonly lambda: number;
  readonly mu: number;
}

/** The penalty costs the cube of the columns. A wider table gets {@linkcode orderedParents}. */
export const MAX_LEARNT_COLUMNS = 64;

/** The hidden units of each target's network, and the learning rate. */
const HIDDEN = 12;
const RATE = 0.02;
/** An edge's logit is its weight times this, so that edges move faster than the networks. */
const LOGIT_GAIN = 10;
/** The temperature of the Gumbel-softmax. */
const TEMPERATURE = 0.5;
/** In each round μ grows by `growth`, unless `w` has fallen to `progress` of what it was. */
const LAGRANGIAN = {
  rounds: 12,

  growth: 4,
  progress: 0.25,
};
/** On few rows any edge gains a little by chance: about this many nats, over all the rows. */
const CHANCE_GAIN = 4;

/**
 * Learns each node's parents, from among the nodes that share the most `information` with it. The
 * penalty settles which way edges point, but in a short run it also removes useful ones. So a second
 * run chooses again, among edges that follow the order of the first graph and so have no cycle.
 */
export async function learnParents(
  layout: Layout,
  information: Matrix,
  split: TrainingSplit,
  settings: StructureSettings,
  run: FlowRun,
): Promise<Parents> {
  const nodes = columns(layout.columns.length);
  const anyWay = nodes.map((node) => strongest(information, node, nodes, settings.parents));
  const first = await selectEdges(layout, anyWay, split, settings, stageOf(run, 0, 2));
  const oneWay = earlierNodes(information, topologicalOrder(first), settings.parents);
  return await selectEdges(layout, oneWay, split, settings, stageOf(run, 1, 2));
}

/** Trains the probabilities of the `candidates`, and keeps the likely ones. */
async function selectEdges(
  layout: Layout,
  candidates: Parents,
  split: TrainingSplit,
  settings: StructureSettings,
  { random, signal, onProgress }: FlowRun,
): Promise<Parents> {
  const edges = candidates.flat().length;
  if (edges === 0) return candidates;
  const steps = Math.ceil(settings.steps / 2);
  const problem = structureProblem(layout, candidates);
  using batches = batchesOf(split, random);
  const noise = logisticNoise(edges, batches.size, random);
  const sparsity = settings.sparsity + CHANCE_GAIN / split.training[0].rows;
  let penalties: Penalties = { sparsity, lambda: 0, mu: settings.penalty };
  let before = Infinity;

  const { logits } = await train({
    weights: problem.init(random),
    steps,
    optimizer: { rate: constant(RATE), clip: 10 },
    loss(params) {
      const rows = dequantised(
        takeFlowRows(split.training, batches.nextRows()),
        split.noise,
        random,
      );
      return problem.loss(params, rows.map(toTensor), toTensor(noise()), penalties);
    },
    checkpointEvery: Math.ceil(steps / LAGRANGIAN.rounds),
    async onCheckpoint({ weights }) {
      const cycles = await problem.cycles(weights);
      penalties = nextPenalties(penalties, cycles, before);
      before = cycles;
    },
    signal,
    onProgress,
  });
  return likelyEdges(candidates, logits.values);
}

/** The augmented Lagrangian's update, given the acyclicity penalty now and a round `before`. */
export function nextPenalties(penalties: Penalties, cycles: number, before: number): Penalties {
  const { lambda, mu } = penalties;
  const stalled = cycles > LAGRANGIAN.progress * before;
  return { ...penalties, lambda: lambda + mu * cycles, mu: stalled ? mu * LAGRANGIAN.growth : mu };
}

/** What is trained in order to choose among some candidate edges. */
export interface StructureProblem {
  /** The networks' first weights, and `logits` that give each edge a probability of one half. */
  init(random: Random): Weights;
  /** The loss of some rows. `noise` is edges by rows, and standard logistic. */
  loss(params: Params, rows: tf.Tensor2D[], noise: tf.Tensor2D, penalties: Penalties): tf.Scalar;
  /** The acyclicity penalty. */
  cycles(weights: Weights): Promise<number>;
}

/** The problem of choosing among the edges of `candidates`, which may have cycles. */
export function structureProblem(layout: Layout, candidates: Parents): StructureProblem {
  const density = mapped(affine);
  const networks = conditioner(layout, candidates, density, HIDDEN);
  const size = candidates.length;
  const places = candidates.flatMap((own, child) => own.map((parent) => child * size + parent));
  /** For each entry of the adjacency matrix, its edge; one past the edges if it has none. */
  const entries = new Int32Array(size * size).fill(places.length);
  places.forEach((place, edge) => entries[place] = edge);
  const logitsOf = (params: Params): tf.Tensor => tf.mul(params.logits, LOGIT_GAIN);
  const cyclesOf = (chances: tf.Tensor): tf.Scalar => {
    const flat = tf.gather(tf.pad(chances, [[0, 1], [0, 0]]), tf.tensor1d(entries, "int32"));
    return acyclicityPenalty(tf.reshape(flat, [size, size]));
  };
  return {
    init: (random) => ({
      ...networks.init(random),
      logits: { shape: [places.length, 1], values: new Float32Array(places.length) },
    }),
    loss(params, rows, noise, { sparsity, lambda, mu }) {
      const logits = logitsOf(params);
      const gates = tf.sigmoid(tf.mul<tf.Tensor2D>(tf.add(noise, logits), 1 / TEMPERATURE));
      const targets = logLikelihoods(layout, density, networks.run(params, rows[0], gates), rows);
      const chances = tf.sigmoid(logits);
      const cycles = cyclesOf(chances);
      return tf.addN([
        tf.neg(tf.mean(tf.sum(targets, 1))),
        tf.mul(tf.sum(chances), sparsity),
        tf.mul(cycles, lambda),
        tf.mul(tf.square(cycles), mu / 2),
      ]) as tf.Scalar;
    },
    async cycles({ logits }) {
      const [{ values }] = await evaluate({ logits }, [zeros(1, 1)], (params) => [
        cyclesOf(tf.sigmoid(logitsOf(params))),
      ]);
      return values[0];
    },
  };
}

/** The edges that are likelier than not, from the likeliest down, but for any that closes a cycle. */
export function likelyEdges(candidates: Parents, logits: Float32Array): Parents {
  const edges = candidates.flatMap((own, child) => own.map((parent) => ({ parent, child })));
  const parents = candidates.map((): number[] => []);
  for (const edge of descendingOrder(logits).filter((edge) => logits[edge] > 0)) {
    const { parent, child } = edges[edge];
    if (!closesCycle(parents, parent, child)) parents[child].push(parent);
  }
  return parents;
}

/** A graph without training: each node's strongest links to those before it in the Chow–Liu tree. */
export function orderedParents(
  information: Matrix,
  { parents: most, sparsity }: StructureSettings,
): Parents {
  const order = chowLiuTree(information).map(({ node }) => node);
  return earlierNodes(information, order, most)
    .map((own, node) => own.filter((other) => rowOf(information, node)[other] > sparsity));
}

/** For each node, up to `count` of those before it in `order`, by the information that they share. */
function earlierNodes(information: Matrix, order: readonly number[], count: number): Parents {
  const parents: number[][] = order.map(() => []);
  order.forEach((node, place) => {
    parents[node] = strongest(information, node, order.slice(0, place), count);
  });
  return parents;
}

/** Up to `count` of the `others` that share the most information with `node`. */
function strongest(
  information: Matrix,
  node: number,
  others: readonly number[],
  count: number,
): number[] {
  const nats = rowOf(information, node);
  return others.filter((other) => other !== node).sort((a, b) => nats[b] - nats[a]).slice(0, count);
}

/**
 * A source of standard logistic noise, which is the difference of two Gumbel draws. Fresh numbers
 * would cost more than the rest of a step, so each batch is a random window on one pool.
 */
function logisticNoise(rows: number, columns: number, random: Random): () => Matrix {
  const size = rows * columns;
  const pool = new Float32Array(2 * size).map(() => Math.log(1 / random.uniform() - 1));
  return () => {
    const start = random.integer(size);
    return { rows, columns, values: pool.slice(start, start + size) };
  };
}
