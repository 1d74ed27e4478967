import { initMlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { FEATURES } from "./basis.ts";
import { batchOf, type SupportBatch } from "./batch.ts";
import { type Children, UNITS } from "./child.ts";
import { encode, initEncoder, linear, WIDTH } from "./encoder.ts";
import type { Support } from "./support.ts";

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
 * trust each, which columns matter, and what the ReLU units should add.
 */
export function emitChildren(
  params: Params,
  supports: readonly Support[],
  classes: number,
): Children {
  const batch = batchOf(supports, classes);
  const tokens = encode(params, batch);
  const pooled = tf.reshape(tf.mean(tokens, 1), [supports.length, classes, WIDTH]);
  const heads: Heads = {
    byColumn: (name) => tf.reshape(linear(params, name, tokens), [supports.length, classes, -1]),
    byClass: (name) => linear(params, name, pooled),
  };
  return { ...radialUnits(heads, batch), ...reluUnits(heads, batch), ...directPath(heads, batch) };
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
): Pick<Children, "metric" | `radial${"Weight" | "Bias" | "Pool" | "Output"}`> {
  const metric = tf.softmax(tf.mean(heads.byColumn("metric"), 1, true));
  const floor = tf.add(tf.softplus(tf.sub(tf.mean(heads.byClass("floor"), 1, true), 1)), 0.03);
  return {
    metric,
    radialWeight: tf.mul(cells, tf.mul(metric, -2)),
    radialBias: tf.add(tf.matMul(tf.square(cells), metric, false, true), floor),
    radialPool: classMean,
    radialOutput: tf.add(heads.byClass("radialOutput"), 0.3),
  };
}

/** Each unit spreads a fixed budget of attention over the features, whatever their number. */
function reluUnits(
  heads: Heads,
  { shape: { sets, classes }, centre }: SupportBatch,
): Pick<Children, `relu${"Weight" | "Bias" | "Output"}`> {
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

function directPath(
  heads: Heads,
  { discriminants, centre, absent }: SupportBatch,
): Pick<Children, "directWeight" | "bias"> {
  const directWeight = tf.mul(discriminants, tf.add(heads.byColumn("directGate"), 0.3));
  const offset = tf.add(tf.matMul(directWeight, centre), tf.mul(absent, 100));
  return { directWeight, bias: tf.sub(heads.byClass("bias"), offset) };
}
