/** The part of a child that the hypernetwork writes. Its size does not depend on the support set. */
import { initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { classAttention, contrast, seedDistances, unitAttention } from "./attention.ts";
import type { SupportBatch } from "./batch.ts";
import { distances, type Part, partLogits, project, radialUnits, UNITS } from "./child.ts";
import {
  CLASS_WIDTH,
  encode,
  initEncoder,
  type Reading,
  type Tokens,
  UNIT_WIDTH,
} from "./encoder.ts";
import { FEATURES } from "./features.ts";

/** How many times the hypernetwork reads the support set and writes the part. */
const ROUNDS = 3;

/** Each head's name, the width of the tokens that it reads, and its outputs for one. */
const HEADS = [
  ["metric", UNIT_WIDTH, FEATURES],
  ["shrink", UNIT_WIDTH, FEATURES],
  ["shift", UNIT_WIDTH, FEATURES],
  ["slope", UNIT_WIDTH, FEATURES],
  ["unit", UNIT_WIDTH, 4],
  ["gate", CLASS_WIDTH, FEATURES],
  ["direct", CLASS_WIDTH, FEATURES],
  ["class", CLASS_WIDTH, 4],
] as const;

type Head = (typeof HEADS)[number][0];

/** The least that is added to a squared distance. It bounds a radial unit at its centre. */
const MIN_FLOOR = 0.01;
/** The bound on the logarithm of a radial unit's weight within its class. */
const MAX_LOG_WEIGHT = 8;
/** Scales the weight of the radial units' log-density, which spans tens where a logit spans ones. */
const RADIAL_SCALE = 0.3;
/** Keeps a direction finite where the rows do not spread along it. */
const MIN_VARIANCE = 1e-3;

/** Random weights for {@link generate}. */
export function initGenerator(random: Random): Weights {
  const rounds = Array.from({ length: ROUNDS }, (_, round) => [
    initEncoder(round, random),
    ...HEADS.map(([name, width, size]) =>
      initMlp(`${round}/head/${name}`, [width, size], random, { lastScale: 0.1 })
    ),
  ]);
  return Object.assign({}, ...rounds.flat());
}

/**
 * Writes the generated part for each support set. Each round after the first runs the last round's
 * part on the support rows, and looks at where it goes wrong. Weights of zero give a constant.
 */
export function generate(params: Params, batch: SupportBatch): { part: Part; tokens: Tokens } {
  const whole = contrast(batch, { own: batch.classMean, rivals: batch.restMean });
  let [near, classes] = [seedDistances(batch), whole];
  let tokens: Tokens | undefined, part: Part | undefined;
  for (let round = 0; round < ROUNDS; round++) {
    if (part) {
      near = distances(part, batch.cells, batch.squares);
      classes = contrast(batch, classAttention(batch, partLogits(part, batch.cells, near)));
    }
    const attention = unitAttention(batch, near);
    const reading = { classes, units: contrast(batch, attention), attention };
    tokens = encode(params, round, batch, reading, tokens);
    const heads = headsOf(params, round, tokens);
    part = {
      ...hiddenLayer(heads, batch, reading, whole.mean),
      ...outputLayer(heads, batch, reading, part),
    };
  }
  return { part: part!, tokens: tokens! };
}

interface Heads {
  /** A head's outputs for each column in turn: [sets, units or classes, features]. */
  byColumn(name: Head, of: keyof Tokens): tf.Tensor;
  /** A head's outputs for the mean token, each [sets, units or classes, 1]. */
  pooled(name: Head, of: keyof Tokens): tf.Tensor[];
}

function headsOf(params: Params, round: number, tokens: Tokens): Heads {
  const run = (name: Head, x: tf.Tensor): tf.Tensor =>
    mlp(params, `${round}/head/${name}`, x, "linear");
  return {
    byColumn: (name, of) =>
      tf.reshape(run(name, tokens[of]), [...tokens[of].shape.slice(0, 2), -1]),
    pooled(name, of) {
      const outputs = run(name, tf.mean(tokens[of], 2));
      return tf.split(outputs, outputs.shape[2]!, 2);
    },
  };
}

/** A unit's centre is an emitted blend of what it and its class see, plus an emitted shift. */
function hiddenLayer(
  heads: Heads,
  { shape: { sets, classes } }: SupportBatch,
  { units }: Reading,
  classMeans: tf.Tensor,
): Omit<Part, "radialOutput" | "directWeight" | "bias"> {
  const [floor, logWeight, threshold, reluOutput] = heads.pooled("unit", "units");
  const towardsClass = tf.sub(
    tf.reshape(classMeans, [sets * classes, 1, -1]),
    tf.reshape(units.mean, [sets * classes, UNITS, -1]),
  );
  const centres = tf.add(
    tf.add(units.mean, heads.byColumn("shift", "units")),
    tf.mul(tf.reshape(towardsClass, units.mean.shape), heads.byColumn("shrink", "units")),
  );
  // A softmax over the features, so that a unit's total weight ignores the table's width.
  const metric = tf.softmax(heads.byColumn("metric", "units"));
  const reluWeight = tf.mul(metric, heads.byColumn("slope", "units"));
  const weights = tf.exp(tf.mul(tf.tanh(tf.mul(logWeight, 0.5)), MAX_LOG_WEIGHT));
  const ownUnits = Float32Array.from(
    { length: classes * classes * UNITS },
    (_, at) => Number(Math.floor(at / UNITS) % (classes + 1) === 0),
  );
  return {
    ...radialUnits(centres, metric, tf.add(tf.softplus(tf.sub(floor, 1)), MIN_FLOOR)),
    radialPool: tf.mul(
      tf.reshape(weights, [sets, 1, -1]),
      tf.tensor(ownUnits, [1, classes, classes * UNITS]),
    ),
    reluWeight,
    reluBias: tf.sub(threshold, tf.sum(tf.mul(reluWeight, centres), 2, true)),
    reluOutput,
  };
}

/** The direct weights are an emitted share of the last round's, plus a step of emitted length. */
function outputLayer(
  heads: Heads,
  batch: SupportBatch,
  { classes }: Reading,
  earlier?: Part,
): Pick<Part, "radialOutput" | "directWeight" | "bias"> {
  const [radialOutput, length, kept, bias] = heads.pooled("class", "classes");
  const direction = tf.mul(
    tf.softmax(heads.byColumn("gate", "classes")),
    tf.add(classes.gap, heads.byColumn("direct", "classes")),
  );
  const along = project(direction, batch.cells);
  const variance = tf.mean(tf.square(tf.sub(along, tf.mean(along, 2, true))), 2, true);
  const step = tf.mul(direction, tf.mul(length, tf.rsqrt(tf.add(variance, MIN_VARIANCE))));
  const directWeight = earlier ? tf.add(step, tf.mul(earlier.directWeight, tf.add(kept, 1))) : step;
  const offset = tf.mean(project(directWeight, batch.cells), 2, true);
  return {
    radialOutput: tf.mul(radialOutput, RADIAL_SCALE),
    directWeight,
    bias: tf.add(tf.sub(bias, offset), batch.absence),
  };
}
