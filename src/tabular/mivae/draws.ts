import { rowNoise } from "../../detector/row_noise.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { tf } from "../../engine/tf.ts";
import { type Params, toTensor, type Weights } from "../../engine/weights.ts";
import { type Matrix, sliceRows, zeros } from "../../stats/matrix.ts";

/** A trained VAE, and how it is sampled. */
export interface Vae {
  readonly weights: Weights;
  readonly latent: number;
  /** Draws of the code for each row: L. */
  readonly samples: number;
  /** The weight that the KL term had in training. */
  readonly kl: number;
}

/** Evaluates `measure` on the rows a chunk at a time, with the noise of each of their draws. */
export async function overDraws(
  { weights, latent, samples }: Vae,
  rows: Matrix,
  measure: (params: Params, x: tf.Tensor2D, noises: tf.Tensor[]) => tf.Tensor,
  signal?: AbortSignal,
): Promise<Matrix> {
  // Every draw's reconstruction of a chunk is in memory at once.
  const chunkRows = Math.min(1024, Math.ceil(2 ** 22 / (samples * rows.columns)));
  const [result] = await evaluate(weights, [rows], (params, [x], start) => {
    const chunk = rows.rows > 0 ? sliceRows(rows, start, start + chunkRows) : zeros(1, 1);
    const noise = toTensor(rowNoise(chunk, samples * latent));
    return [measure(params, x, tf.split(noise, samples, 1))];
  }, { chunkRows, signal });
  return result;
}
