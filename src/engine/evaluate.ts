import { type Matrix, sliceRows, zeros } from "../stats/matrix.ts";
import { Pacer } from "../work.ts";
import type { WorkKind } from "./device.ts";
import { placementOf } from "./placement.ts";
import { tf } from "./tf.ts";
import { type Params, toMatrix, toParams, toTensor, type Weights } from "./weights.ts";

/** How {@link evaluate} walks through the rows. */
export interface EvaluateOptions {
  /** The most rows on the device at once. */
  readonly chunkRows?: number;
  readonly signal?: AbortSignal;
  /** What decides the device. Default: `scoring`. */
  readonly kind?: WorkKind;
}

/** Each read from a GPU is a long wait, so it keeps results until it holds this many numbers. */
const GPU_HELD_CELLS = 2 ** 24;

/** `tf.dispose` searches its argument, which on one row takes as long as the arithmetic. */
function dispose(tensors: readonly tf.Tensor[]): void {
  for (const tensor of tensors) tensor.dispose();
}

/**
 * Runs a model forward over the rows of `inputs`, a chunk at a time, so that memory stays bounded.
 * `run` gets the same rows of each input and the place of the first, and returns tensors whose
 * first axis is those rows. Each comes back as one matrix, with its other axes flattened.
 * It may run on another device than training does, so it must use no tensor from outside.
 */
export async function evaluate(
  weights: Weights,
  inputs: readonly Matrix[],
  run: (params: Params, chunk: tf.Tensor2D[], start: number) => tf.Tensor[],
  { chunkRows = 1024, signal, kind = "scoring" }: EvaluateOptions = {},
): Promise<Matrix[]> {
  const device = await placementOf(kind);
  const { rows } = inputs[0];
  // With no rows, one blank row still tells how wide the results are.
  const sources = rows > 0 ? inputs : inputs.map(({ columns }) => zeros(1, columns));
  const results: Matrix[] = [];
  const pacer = new Pacer(signal);
  const params = device.run(() => toParams(weights));
  /** The results that are still on the device, by the first row of their chunk. */
  const held = new Map<number, tf.Tensor[]>();
  let heldCells = 0;

  const collect = async (start: number, output: tf.Tensor, i: number): Promise<void> => {
    const { columns, values } = await toMatrix(output);
    results[i] ??= zeros(rows, columns);
    if (rows > 0) results[i].values.set(values, start * columns);
  };

  try {
    for (let start = 0; start < sources[0].rows; start += chunkRows) {
      const chunk = sources.map((source) => sliceRows(source, start, start + chunkRows));
      const outputs = device.run(() =>
        tf.tidy(() => run(params, chunk.map(toTensor), start).map(tf.clone))
      );
      held.set(start, outputs);
      for (const { size } of outputs) heldCells += size;
      if (!device.onGpu || heldCells >= GPU_HELD_CELLS || start + chunkRows >= sources[0].rows) {
        await Promise.all(
          [...held].flatMap(([first, outputs]) => outputs.map((y, i) => collect(first, y, i))),
        );
        dispose([...held.values()].flat());
        held.clear();
        heldCells = 0;
      }
      if (pacer.due) await pacer.pause();
    }
    return results;
  } finally {
    dispose([Object.values(params), ...held.values()].flat());
  }
}
