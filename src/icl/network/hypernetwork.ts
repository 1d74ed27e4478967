import { initMlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { FEATURES } from "./features.ts";
import { batchOf, type SupportBatch } from "./batch.ts";
import { type Children, type FixedPart, type GeneratedPart, UNITS } from "./child.ts";
import { encode, initEncoder, linear, WIDTH } from "./encoder.ts";
import type { Support } from "./support.ts";

/** The forms that a child can take. */
export const CHILD_FORMS = ["both", "generated", "fixed"] as const;

/** Which parts a child has: the units that the network writes, the closed-form ones, or both. */
export type ChildForm = (typeof CHILD_FORMS)[number];

/** Each head's name, its outputs for a token, and the size of its first weights. */
const HEADS = [
  ["metric", FEATURES, 0.05],
  ["floor", 1, 0.05],
  ["radialOutput", 1, 0.02],
  ["reluFocus", FEATURES * UNITS, 0.3],
  ["reluValue", FEATURES * UNITS, 0.5],
  ["reluBias", UNITS, 0.05],
  ["reluOutput", UNITS, 0.1],
  ["directGate", FEATURES, 0.02],
  ["bias", 1, 0.02],
] as const;

/** Shifts the `floor` head, so that a zero output adds softplus(−1) ≈ 0.31 to a squared distance. */
const FLOOR_SHIFT = 1;
/** The least that is added to a squared distance. It bounds a radial unit at its own support row. */
const MIN_FLOOR = 0.03;
/** The weight of the nearest-neighbour term in a logit when its head emits zero. */
const BASE_RADIAL_WEIGHT = 0.3;
/** The weight of the linear discriminant in a logit when its head emits zero. */
const BASE_DISCRIMINANT_WEIGHT = 0.3;
/** Taken from the logit of a class with no support row, so that it is never predicted. */
const ABSENT_CLASS_PENALTY = 100;

/** Random weights. Even these emit a fair classifier: see {@link emitChildren}. */
export function initHypernetwork(random: Random): Weights {
  const heads = HEADS.map(([name, size, lastScale]) =>
    initMlp(name, [WIDTH, size], random, { lastScale })
  );
  return Object.assign({}, initEncoder(random), ...heads);
}

/**
 * Writes one child network for each support set in a single forward pass, in the manner of
 * MotherNet (Müller, Curino and Ramakrishnan 2025). The sets must be of one shape.
 *
 * Each token emits its own column's slice of the child's first layer. Heads that emit zeros give
 * the sum of a nearest-neighbour classifier and a linear discriminant; training learns how far to
 * trust each, which columns matter, and what the ReLU units should add. A `fixed` child is
 * that sum, and reads none of `params`.
 */
export function emitChildren(
  params: Params,
  supports: readonly Support[],
  classes: number,
  form: ChildForm,
): Children {
  const batch = batchOf(supports, classes);
  const heads = form === "fixed" ? blankHeads(batch) : headsOf(params, batch);
  const bias = tf.sub(heads.byClass("bias"), tf.mul(batch.absent, ABSENT_CLASS_PENALTY));
  if (form === "generated") return { ...reluUnits(heads, batch), bias };
  const directWeight = discriminantWeights(heads, batch);
  return {
    ...radialUnits(heads, batch),
    ...form === "both" && reluUnits(heads, batch),
    directWeight,
    bias: tf.sub(bias, tf.matMul(directWeight, batch.centre)),
  };
}

function headsOf(params: Params, batch: SupportBatch): Heads {
  const { sets, classes } = batch.shape;
  const tokens = encode(params, batch);
  const pooled = tf.reshape(tf.mean(tokens, 1), [sets, classes, WIDTH]);
  return {
    byColumn: (name) => tf.reshape(linear(params, name, tokens), [sets, classes, -1]),
    byClass: (name) => linear(params, name, pooled),
  };
}

function blankHeads({ shape: { sets, classes, columns } }: SupportBatch): Heads {
  const sizeOf = (name: string): number => HEADS.find(([own]) => own === name)![1];
  return {
    byColumn: (name) => tf.zeros([sets, classes, columns * sizeOf(name)]),
    byClass: (name) => tf.zeros([sets, classes, sizeOf(name)]),
  };
}

/** The outputs of the heads, as [sets, classes, outputs]. */
interface Heads {
  /** A head's outputs for each column in turn. */
  byColumn(name: (typeof HEADS)[number][0]): tf.Tensor;
  /** A head's outputs for the mean token. */
  byClass(name: (typeof HEADS)[number][0]): tf.Tensor;
}

/** Σ m (x − s)² + floor, for each support row s, multiplied out so that it is a layer over x. */
function radialUnits(
  heads: Heads,
  { cells, classMean }: SupportBatch,
): Omit<FixedPart, "directWeight"> {
  const metric = tf.softmax(tf.mean(heads.byColumn("metric"), 1, true));
  const rawFloor = tf.sub(tf.mean(heads.byClass("floor"), 1, true), FLOOR_SHIFT);
  const floor = tf.add(tf.softplus(rawFloor), MIN_FLOOR);
  return {
    metric,
    radialWeight: tf.mul(cells, tf.mul(metric, -2)),
    radialBias: tf.add(tf.matMul(tf.square(cells), metric, false, true), floor),
    radialPool: classMean,
    radialOutput: tf.add(heads.byClass("radialOutput"), BASE_RADIAL_WEIGHT),
  };
}

/** A unit's weights are scaled by a softmax over the features, so their total ignores the width. */
function reluUnits(
  heads: Heads,
  { shape: { sets, classes }, centre }: SupportBatch,
): GeneratedPart {
  const byUnit = (outputs: tf.Tensor): tf.Tensor => {
    const units = tf.transpose(tf.reshape(outputs, [sets * classes, -1, UNITS]), [0, 2, 1]);
    return tf.reshape(units, [sets, classes * UNITS, -1]);
  };
  const focus = tf.softmax(byUnit(heads.byColumn("reluFocus")));
  const reluWeight = tf.mul(focus, byUnit(heads.byColumn("reluValue")));
  const thresholds = tf.reshape(heads.byClass("reluBias"), [sets, -1, 1]);
  return {
    reluWeight,
    reluBias: tf.sub(thresholds, tf.matMul(reluWeight, centre)),
    reluOutput: tf.reshape(heads.byClass("reluOutput"), [sets, -1, 1]),
  };
}

function discriminantWeights(heads: Heads, { discriminants }: SupportBatch): tf.Tensor {
  return tf.mul(discriminants, tf.add(heads.byColumn("directGate"), BASE_DISCRIMINANT_WEIGHT));
}
