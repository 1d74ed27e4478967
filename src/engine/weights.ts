import type { Matrix } from "../stats/matrix.ts";
import { tf } from "./tf.ts";

/** One array of a model, as plain data. */
export interface Weight {
  readonly shape: readonly number[];
  readonly values: Float32Array;
}

/** A model's arrays by name, as plain data that crosses to workers and into files. */
export type Weights = Readonly<Record<string, Weight>>;

/** The same arrays on the device. */
export type Params = Readonly<Record<string, tf.Tensor>>;

/** Copies a matrix to the device. */
export function toTensor({ rows, columns, values }: Matrix): tf.Tensor2D {
  return tf.tensor2d(values, [rows, columns]);
}

/** Reads a tensor back. Its first axis gives the rows, and the other axes are flattened. */
export async function toMatrix(tensor: tf.Tensor): Promise<Matrix> {
  const [rows = 1, ...rest] = tensor.shape;
  const data = await tensor.data();
  const values = data instanceof Float32Array ? data : new Float32Array(data);
  return { rows, columns: tf.util.sizeFromShape(rest), values };
}

/** Copies weights to the device. The caller disposes of the result. */
export function toParams(weights: Weights): Record<string, tf.Tensor> {
  return Object.fromEntries(
    Object.entries(weights).map(([name, { shape, values }]) => [
      name,
      tf.tensor(values, [...shape]),
    ]),
  );
}

/** Reads parameters back from the device. */
export async function toWeights(params: Params): Promise<Weights> {
  const entries = Object.entries(params).map(async ([name, tensor]) => {
    return [name, { shape: [...tensor.shape], values: await tensor.data<"float32">() }] as const;
  });
  return Object.fromEntries(await Promise.all(entries));
}
