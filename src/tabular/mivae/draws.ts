import { evaluate } from "../../engine/evaluate.ts";
import { fillNormal } from "../../engine/random.ts";
import { tf } from "../../engine/tf.ts";
import { type Params, toTensor, type Weights } from "../../engine/weights.ts";
import { hashRows, type Matrix, rowOf, sliceRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";

/** A trained VAE, and how it is sampled. */
export interface Vae {
  readonly weights: Weights;
  readonly latent: number;
  /** Draws of the code for each row: L. */
  readonly samples: number;
  /** The weight that the KL term had in training. */
  readonly kl: number;
}

/** `count` standard normal numbers for each row, which depend on the row's content alone. */
export function rowNoise(rows: Matrix, count: number): Matrix {
  const noise = zeros(rows.rows, count);
  hashRows(rows).forEach((hash, row) => fillNormal(rowOf(noise, row), new Random(hash)));
  return noise;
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
