import { initMlp, mlpMasks } from "../../engine/layers.ts";
import type { Weights } from "../../engine/weights.ts";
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

/** The size of each group, given each item's group. */
export function groupSizes(groupOf: Iterable<number>): number[] {
  const sizes: number[] = [];
  for (const group of groupOf) sizes[group] = (sizes[group] ?? 0) + 1;
  return sizes;
}

/** For each of about `units` units, its group. Groups get them by their size, and at least one. */
function assignUnits(groupOf: Uint32Array, units: number): number[] {
  return groupSizes(groupOf).flatMap((size, group) =>
    Array<number>(Math.max(1, Math.round(units * size / groupOf.length))).fill(group)
  );
}

/** Sub-encoders for inputs in the groups `groupOf`. They divide layers of the given sizes. */
export function initSubEncoders(
  groupOf: Uint32Array,
  sizes: readonly number[],
  random: Random,
): SubEncoders {
  const units = [Array.from(groupOf), ...sizes.map((size) => assignUnits(groupOf, size))];
  const widths = units.map((layer) => layer.length);
  const weights = { ...initMlp("encoder", widths, random) };
  const masks = mlpMasks(
    "encoder",
    widths,
    (layer, from, to) => units[layer][from] === units[layer + 1][to],
  );
  for (const layer of sizes.keys()) {
    const [from, to] = units.slice(layer);
    const fanIn = groupSizes(from);
    const { shape, values } = weights[`encoder/${layer}/weight`];
    const mask = masks[`encoder/${layer}/mask`].values;
    // A unit has inputs from its own group only, so its weights start as large as that fan-in calls for.
    const gain = (at: number): number => Math.sqrt(from.length / fanIn[to[at % to.length]]);
    const masked = values.map((weight, at) => weight * mask[at] * gain(at));
    weights[`encoder/${layer}/weight`] = { shape, values: masked };
  }
  return { weights, masks, outputs: units[sizes.length].length };
}
