import { maskedDense } from "../../detector/likelihood/gradient_score.ts";
import { initMlp } from "../../engine/layers.ts";
import type { tf } from "../../engine/tf.ts";
import type { Params, Weight, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";

/**
 * One small perceptron for each group, run side by side as a single one whose weights between
 * different groups are zero: a step then costs the same few products however many groups there are.
 */
export interface SubEncoders {
  readonly weights: Weights;
  /** For each weight matrix, 1 within a group and 0 between groups. Only gradients need them. */
  readonly masks: Weights;
  /** How many outputs they have together. */
  readonly outputs: number;
}

const LAYERS = ["encoder/0", "encoder/1"];

/** For each unit of a layer, its group. */
function unitOwners(sizes: readonly number[]): number[] {
  return sizes.flatMap((size, group) => Array<number>(size).fill(group));
}

/** How many of `owners` each group has. */
export function groupSizes(owners: Uint32Array): number[] {
  const sizes: number[] = [];
  for (const group of owners) sizes[group] = (sizes[group] ?? 0) + 1;
  return sizes;
}

/** Sub-encoders for inputs of the groups `owners`, with each group's hidden and output units. */
export function initSubEncoders(
  owners: Uint32Array,
  hidden: readonly number[],
  outputs: readonly number[],
  random: Random,
): SubEncoders {
  const units = [Array.from(owners), unitOwners(hidden), unitOwners(outputs)];
  const weights = { ...initMlp("encoder", units.map((layer) => layer.length), random) };
  const masks: Record<string, Weight> = {};
  LAYERS.forEach((layer, i) => {
    const [from, to] = units.slice(i);
    const fanIn = i === 0 ? groupSizes(owners) : hidden;
    const { shape, values } = weights[`${layer}/weight`];
    const mask = values.map((_, at) =>
      Number(from[Math.floor(at / to.length)] === to[at % to.length])
    );
    // A unit hears its own group alone, so its weights start as large as that fan-in calls for.
    const gain = (at: number): number => Math.sqrt(from.length / fanIn[to[at % to.length]]);
    weights[`${layer}/weight`] = { shape, values: values.map((w, at) => w * mask[at] * gain(at)) };
    masks[`${layer}/mask`] = { shape, values: mask };
  });
  return { weights, masks, outputs: units[2].length };
}

/** The sub-encoders' outputs, side by side. The masks, if present, keep the zeros from learning. */
export function subEncode(params: Params, x: tf.Tensor2D, dense = maskedDense): tf.Tensor2D {
  return LAYERS.reduce((y, layer) => {
    const [weight, bias] = [params[`${layer}/weight`], params[`${layer}/bias`]];
    return dense(y, weight, bias, "tanh", params[`${layer}/mask`]);
  }, x);
}
