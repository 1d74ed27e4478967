/** The part of a child that is not generated: nearest neighbours, and a ridge discriminant. */
import { initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import { rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { dot } from "../../stats/summary.ts";
import { rowsByClass } from "../episode.ts";
import { stack, type SupportBatch } from "./batch.ts";
import { type Part, project, radialUnits } from "./child.ts";
import { CLASS_WIDTH } from "./encoder.ts";
import { FEATURES } from "./features.ts";
import { solveRidge } from "./ridge.ts";
import type { Support } from "./support.ts";

/** Each adjustment that the hypernetwork may make, and its size for one class and column. */
const ADJUSTMENTS = { metric: FEATURES, gate: FEATURES, floor: 1, radialOutput: 1, bias: 1 };

/** Gives an adjustment, as [sets, classes, columns, size]. */
export type Adjuster = (name: keyof typeof ADJUSTMENTS) => tf.Tensor;

/** Shifts `floor`, so that unadjusted it adds softplus(−1) ≈ 0.31 to a squared distance. */
const FLOOR_SHIFT = 1;
/** The least that is added to a squared distance. It bounds a radial unit at its own support row. */
const MIN_FLOOR = 0.03;
/** The unadjusted weights, in a logit, of the nearest-neighbour term and of the discriminant. */
const RADIAL_WEIGHT = 0.3, DISCRIMINANT_WEIGHT = 0.3;
const RIDGE_PENALTY = 0.3;
const RIDGE_ITERATIONS = 8;
/** Keeps a divisor above zero where the class means coincide. */
const SEPARATION_EPSILON = 1e-6;

/** Random weights for {@link adjusterOf}, which adjust almost nothing. */
export function initAdjuster(random: Random): Weights {
  const heads = Object.entries(ADJUSTMENTS).map(([name, size]) =>
    initMlp(`adjust/${name}`, [CLASS_WIDTH, size], random, { lastScale: 0.03 })
  );
  return Object.assign({}, ...heads);
}

/** The adjustments that the hypernetwork reads from its class `tokens`. */
export function adjusterOf(params: Params, tokens: tf.Tensor): Adjuster {
  return (name) => mlp(params, `adjust/${name}`, tokens, "linear");
}

/** A radial unit at each support row, and the discriminant as the direct path. */
export function closedForm(
  supports: readonly Support[],
  { shape: { sets, classes, columns }, cells, classMean, absence }: SupportBatch,
  adjust: Adjuster = (name) => tf.zeros([sets, classes, columns, ADJUSTMENTS[name]]),
): Part {
  const byColumn = (values: tf.Tensor): tf.Tensor => tf.reshape(values, [sets, classes, -1]);
  const metric = tf.softmax(tf.mean(byColumn(adjust("metric")), 1, true));
  const rawFloor = tf.mean(tf.mean(adjust("floor"), 2), 1, true);
  const floor = tf.add(tf.softplus(tf.sub(rawFloor, FLOOR_SHIFT)), MIN_FLOOR);
  const directWeight = tf.mul(
    stack(supports.flatMap((set) => discriminants(set, classes)), [
      sets,
      classes,
      columns * FEATURES,
    ]),
    tf.add(byColumn(adjust("gate")), DISCRIMINANT_WEIGHT),
  );
  const offset = project(directWeight, tf.mean(cells, 1, true));
  return {
    ...radialUnits(cells, metric, floor),
    radialPool: classMean,
    radialOutput: tf.add(tf.mean(adjust("radialOutput"), 2), RADIAL_WEIGHT),
    directWeight,
    bias: tf.add(tf.sub(tf.mean(adjust("bias"), 2), offset), absence),
  };
}

/** Fisher's discriminant of each class, shrunk, and scaled so that rows spread by about 1 along it. */
function discriminants({ cells, labels }: Support, classes: number): Float64Array[] {
  const { rows, columns, values } = cells;
  const centre = new Float64Array(columns), centred = zeros(rows, columns);
  for (let at = 0; at < values.length;) {
    for (let i = 0; i < columns; i++) centre[i] += values[at++];
  }
  for (let at = 0; at < values.length;) {
    for (let i = 0; i < columns; i++, at++) centred.values[at] = values[at] - centre[i] / rows;
  }
  const against = (own: readonly number[]): Float64Array => {
    // Centred rows sum to zero, so the class's sum also gives the mean of the rest.
    const gap = new Float64Array(columns);
    const share = 1 / own.length + 1 / Math.max(1, rows - own.length);
    for (const row of own) rowOf(centred, row).forEach((value, i) => gap[i] += share * value);
    const ridge = solveRidge(centred, gap, RIDGE_PENALTY, RIDGE_ITERATIONS);
    const separation = Math.sqrt(dot(ridge, gap) + SEPARATION_EPSILON);
    return ridge.map((value) => value / separation);
  };
  const members = rowsByClass(labels, classes);
  if (classes > 2) return members.map(against);
  // Of two classes, each is the other's rest, which saves half of the work.
  const second = against(members[1]);
  return [second.map((value) => -value), second];
}
