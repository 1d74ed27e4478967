import { type Matrix, sliceRows, zeros } from "../stats/matrix.ts";
import { ready } from "./device.ts";
import { Pacer } from "../work.ts";
import { tf } from "./tf.ts";
import { type Params, toMatrix, toParams, toTensor, type Weights } from "./weights.ts";

/** How {@link evaluate} walks through the rows. */
export interface EvaluateOptions {
  /** The most rows on the device at once. */
  readonly chunkRows?: number;
  readonly signal?: AbortSignal;
}

/**
 * Runs a model forward over the rows of `inputs`, a chunk at a time, so that memory stays bounded.
 * `run` gets the same rows of each input and the place of the first, and returns tensors whose
 * first axis is those rows. Each comes back as one matrix, with its other axes flattened.
 */
export async function evaluate(
  weights: Weights,
  inputs: readonly Matrix[],
  run: (params: Params, chunk: tf.Tensor2D[], start: number) => tf.Tensor[],
  { chunkRows = 1024, signal }: EvaluateOptions = {},
): Promise<Matrix[]> {
  await ready();
  const { rows } = inputs[0];
  // With no rows, one blank row still tells how wide the results are.
  const sources = rows > 0 ? inputs : inputs.map(({ columns }) => zeros(1, columns));
  const results: Matrix[] = [];
  const pacer = new Pacer(signal);
  const params = toParams(weights);
  try {
    for (let start = 0; start < sources[0].rows; start += chunkRows) {
      const chunk = sources.map((source) => sliceRows(source, start, start + chunkRows));
      const outputs = tf.tidy(() => run(params, chunk.map(toTensor), start).map(tf.clone));
      const parts = await Promise.all(outputs.map(toMatrix)).finally(() => tf.dispose(outputs));
      parts.forEach(({ columns, values }, i) => {
        results[i] ??= zeros(rows, columns);
        if (rows > 0) results[i].values.set(values, start * columns);
      });
      if (pacer.due) await pacer.pause();
    }
    return results;
  } finally {
    tf.dispose(params);
  }
}
