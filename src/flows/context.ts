/**
 * The specialist's part of a flow (Gudovskiy et al. 2024). Each context column embeds a row's group,
 * and a linear function of the summed embeddings is added to every bias of the frozen generalist.
 *
 * @module
 */
import { fillNormal } from "../engine/random.ts";
import { tf } from "../engine/tf.ts";
import type { Params, Weight, Weights } from "../engine/weights.ts";
import type { Random } from "../stats/random.ts";
import { clamp, sum } from "../stats/summary.ts";

/**
 * The first weights of a specialist, for context columns with the given numbers of `levels`. The
 * embeddings start at zero, where the specialist is the generalist, and those of a group that
 * training never sees stay there.
 */
export function initSpecialist(
  generalist: Weights,
  levels: readonly number[],
  random: Random,
): Weights {
  const size = clamp(sum(levels), 8, 32);
  const weights: Record<string, Weight> = {};
  levels.forEach((count, field) => {
    weights[`embedding/${field}`] = {
      shape: [count, size],
      values: new Float32Array(count * size),
    };
  });
  for (const [name, { shape }] of Object.entries(generalist)) {
    if (!name.endsWith("/bias")) continue;
    const values = fillNormal(new Float32Array(size * shape[0]), random, 0, 1 / size);
    weights[name.replace(/bias$/, "context")] = { shape: [size, shape[0]], values };
  }
  return weights;
}

/** The context of rows with the given group codes, if any. A code past the levels adds nothing. */
export function embedGroups(params: Params, groups?: tf.Tensor2D): tf.Tensor2D | undefined {
  return groups && tf.addN(
    tf.unstack(groups, 1).map((codes, field) => {
      const embedding = params[`embedding/${field}`];
      const levels = tf.range(0, embedding.shape[0]);
      const chosen = tf.cast(tf.equal(tf.expandDims(codes, 1), levels), "float32");
      return tf.matMul<tf.Tensor2D>(chosen, embedding);
    }),
  );
}
