import type { Matrix } from "../stats/matrix.ts";
import { evaluate } from "./evaluate.ts";
import { dense } from "./layers.ts";
import { placementOf } from "./placement.ts";
import { tf } from "./tf.ts";
import type { Weights } from "./weights.ts";

/** The inner products held at once: half a megabyte, which stays in the processor's cache. */
const BLOCK_CELLS = 2 ** 17;
/** The same on a GPU, where fewer and larger dispatches are faster. */
const GPU_BLOCK_CELLS = 2 ** 22;
const LEAST_BLOCK_ROWS = 32;

/** By reference, its layer. To make one takes far longer than to search it for a few queries. */
const LAYERS = new WeakMap<Matrix, Weights>();

/** The dense layer that gives `q·r − ‖r‖²/2` for each row r of a matrix. */
function layerOf({ rows, columns, values }: Matrix): Weights {
  const weight = { shape: [columns, rows], values: new Float32Array(values.length) };
  const bias = { shape: [rows], values: new Float32Array(rows) };
  for (let row = 0, at = 0; row < rows; row++) {
    let squares = 0;
    for (let i = 0; i < columns; i++, at++) {
      weight.values[i * rows + row] = values[at];
      squares += values[at] * values[at];
    }
    bias.values[row] = -squares / 2;
  }
  return { weight, bias };
}

/**
 * Ranks the rows r of `reference` for each query q by `q·r − ‖r‖²/2`, which loses small distances
 * to rounding. Gives what `select` makes of each block of queries and those measures of nearness.
 * The reference must not change between calls.
 */
async function searching(
  reference: Matrix,
  queries: Matrix,
  select: (nearness: tf.Tensor, queries: tf.Tensor2D) => tf.Tensor,
): Promise<Matrix> {
  const { onGpu } = await placementOf("neighbours");
  const blockRows = Math.floor((onGpu ? GPU_BLOCK_CELLS : BLOCK_CELLS) / reference.rows);
  const [selected] = await evaluate(
    LAYERS.getOrInsertComputed(reference, layerOf),
    [queries],
    (params, [x]) => [select(dense(x, params.weight, params.bias, "linear"), x)],
    { chunkRows: Math.max(LEAST_BLOCK_ROWS, blockRows), kind: "neighbours" },
  );
  return selected;
}

/** For each query in turn, the numbers of its `k` nearest rows of `reference`, nearest first. */
export async function nearestRows(
  reference: Matrix,
  queries: Matrix,
  k: number,
): Promise<Uint32Array> {
  if (k === 0) return new Uint32Array();
  const nearest = await searching(reference, queries, (nearness) => tf.topk(nearness, k).indices);
  return new Uint32Array(nearest.values);
}

/**
 * Deals the rows of `reference`, which must divide evenly, into `groups`, and gives each query's
 * distance to the nearest row of each. Small distances are lost to rounding.
 */
export function groupDistances(
  reference: Matrix,
  queries: Matrix,
  groups: number,
): Promise<Matrix> {
  const size = reference.rows / groups;
  return searching(reference, queries, (nearness, x) => {
    const nearest = tf.max(tf.reshape(nearness, [-1, size, groups]), 1);
    const halves = tf.sub(tf.mul(tf.sum(tf.square(x), 1, true), 0.5), nearest);
    return tf.sqrt(tf.mul(tf.relu(halves), 2));
  });
}
