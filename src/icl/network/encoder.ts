import { initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { type Attention, type Contrast, STATISTICS } from "./attention.ts";
import { ROLES, SIZES, type SupportBatch } from "./batch.ts";
import { UNITS } from "./child.ts";

/** The length of a class's token for a column, and of a unit's. There are more of the second. */
export const CLASS_WIDTH = 80, UNIT_WIDTH = 32;

/** What the hypernetwork holds about each column. No weight belongs to a column or to a class. */
export interface Tokens {
  /** [sets, classes, columns, class width]. */
  readonly classes: tf.Tensor;
  /** [sets, classes · units, columns, unit width]. */
  readonly units: tf.Tensor;
}

/** What one round has seen of the support rows. */
export interface Reading {
  readonly classes: Contrast;
  readonly units: Contrast;
  readonly attention: Attention;
}

/** Random weights for {@link encode} in the given `round`. */
export function initEncoder(round: number, random: Random): Weights {
  const layers: [string, number[]][] = [
    ["class/read", [STATISTICS, CLASS_WIDTH, CLASS_WIDTH]],
    ["class/context", [CLASS_WIDTH + SIZES, CLASS_WIDTH, CLASS_WIDTH]],
    ["class/mix", [CLASS_WIDTH, CLASS_WIDTH, CLASS_WIDTH]],
    ["unit/read", [STATISTICS, UNIT_WIDTH]],
    ["unit/class", [CLASS_WIDTH, UNIT_WIDTH]],
    ["unit/context", [UNIT_WIDTH + 1, CLASS_WIDTH, UNIT_WIDTH]],
    ["unit/mix", [UNIT_WIDTH, UNIT_WIDTH]],
  ];
  layers.push(
    round > 0 ? ["class/units", [UNIT_WIDTH, CLASS_WIDTH]] : ["class/role", [ROLES, CLASS_WIDTH]],
  );
  return Object.assign(
    {},
    ...layers.map(([name, sizes]) => initMlp(`${round}/${name}`, sizes, random, { gain: 1.3 })),
  );
}

/**
 * One round's tokens, from its `reading` and the `earlier` round's tokens. Columns hear of each
 * other through their mean, so the cost is linear in their number and their order does not matter.
 */
export function encode(
  params: Params,
  round: number,
  batch: SupportBatch,
  reading: Reading,
  earlier?: Tokens,
): Tokens {
  const layer = (name: string, x: tf.Tensor, output: "linear" | "relu" = "linear"): tf.Tensor =>
    mlp(params, `${round}/${name}`, x, "relu", { output });
  const context = (name: string, tokens: tf.Tensor, counts: tf.Tensor): tf.Tensor =>
    tf.expandDims(layer(name, tf.concat([tf.mean(tokens, 2), counts], 2)), 2);
  const { sets, classes: count, columns } = batch.shape;
  const byClass = (tokens: tf.Tensor): tf.Tensor =>
    tf.reshape(tokens, [sets * count, -1, columns, UNIT_WIDTH]);

  let classes = layer("class/read", reading.classes.statistics);
  if (earlier) {
    const heard = layer("class/units", tf.mean(byClass(earlier.units), 1));
    classes = tf.add(tf.add(classes, earlier.classes), tf.reshape(heard, classes.shape));
  } else classes = tf.add(classes, layer("class/role", batch.roles));
  const informed = tf.add(classes, context("class/context", classes, batch.sizes));
  classes = tf.add(classes, layer("class/mix", informed));

  const read = layer("unit/read", reading.units.statistics);
  const told = tf.add(byClass(read), byClass(layer("unit/class", classes)));
  const seen = tf.relu(tf.reshape(told, [sets, count * UNITS, columns, UNIT_WIDTH]));
  // Minus the logarithm of the number of rows that the unit in effect looks at.
  const focus = tf.log(tf.sum(tf.square(reading.attention.own), 2, true));
  const units = layer("unit/mix", tf.add(seen, context("unit/context", seen, focus)), "relu");
  return { classes, units };
}
