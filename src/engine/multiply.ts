import type { Matrix } from "../stats/matrix.ts";
import { placementOf } from "./placement.ts";
import { tf } from "./tf.ts";
import { toMatrix, toTensor } from "./weights.ts";

/** Which factors of a product to transpose first. */
export interface Transposes {
  readonly transposeA?: boolean;
  readonly transposeB?: boolean;
}

/** The matrix product `a · b`, computed on the device. */
export async function multiply(
  a: Matrix,
  b: Matrix,
  { transposeA = false, transposeB = false }: Transposes = {},
): Promise<Matrix> {
  const device = await placementOf("scoring");
  const product = device.run(() =>
    tf.tidy(() => tf.matMul(toTensor(a), toTensor(b), transposeA, transposeB))
  );
  try {
    return await toMatrix(product);
  } finally {
    product.dispose();
  }
}
