import { messageOf, OddrowError } from "../../errors.ts";
import { tf } from "../tf.ts";

const SIZE = 48;

/** The gradient of `sum(x · x)` at a matrix of ones is `2 * SIZE` everywhere. */
async function check(): Promise<void> {
  const slope = tf.grad((x) => tf.sum(tf.matMul(x, x)));
  const gradient = tf.tidy(() => slope(tf.ones([SIZE, SIZE])));
  const values = await gradient.data().finally(() => gradient.dispose());
  if (values.some((value) => value !== 2 * SIZE)) throw new Error("a small product came out wrong");
}

/** Switches to a new backend, and proves that it computes: GPU drivers can fail in silence. */
export async function startChecked(
  name: string,
  detail: string,
  create: () => tf.KernelBackend | Promise<tf.KernelBackend>,
): Promise<void> {
  try {
    const backend = await create();
    if (tf.findBackendFactory(name)) tf.removeBackend(name);
    tf.registerBackend(name, () => backend);
    await tf.setBackend(name);
    await check();
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    throw new OddrowError(
      `${detail} failed its self-check: ${cause}\nUpdate the GPU's driver, or use --device cpu.`,
    );
  }
}
