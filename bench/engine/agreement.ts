/** Measures how far another backend's numbers are from the CPU's, on one training problem. */
import { useDevice } from "../../src/engine/device.ts";
import { initMlp, mlp, squaredError } from "../../src/engine/layers.ts";
import { fillNormal } from "../../src/engine/random.ts";
import { constant } from "../../src/engine/schedules.ts";
import { tf } from "../../src/engine/tf.ts";
import { train } from "../../src/engine/train.ts";
import { toParams, toTensor, type Weights } from "../../src/engine/weights.ts";
import { WORKLOADS } from "../../src/engine/workload.ts";
import { Random } from "../../src/stats/random.ts";

/** The largest differences from the CPU, each relative to the largest of the CPU's numbers. */
export interface Agreement {
  readonly loss: number;
  readonly gradients: number;
  /** Of a model fitted on the other backend, run there and on the CPU. */
  readonly outputs: number;
}

const { sizes, batch } = WORKLOADS[64];
const random = new Random(0);
const values = fillNormal(new Float32Array(batch * sizes[0]), random);
const table = { rows: batch, columns: sizes[0], values };
const first = initMlp("net", sizes, random);

function difference(actual: Float32Array, expected: Float32Array): number {
  const largest = (values: Float32Array): number =>
    values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return largest(actual.map((value, i) => value - expected[i])) / largest(expected);
}

function loss(params: Record<string, tf.Tensor>): tf.Scalar {
  const x = toTensor(table);
  return squaredError(mlp(params, "net", x, "relu"), x);
}

/** The first loss, its gradient at each weight, and the outputs of the `fitted` network. */
async function measure(fitted: Weights): Promise<Float32Array[]> {
  const tensors = tf.tidy(() => {
    const params = toParams(first);
    const { value, grads } = tf.engine().gradients(() => loss(params), Object.values(params));
    return [value, mlp(toParams(fitted), "net", toTensor(table), "relu"), ...grads];
  });
  const read = tensors.map((tensor) => tensor.data<"float32">());
  return await Promise.all(read).finally(() => tf.dispose(tensors));
}

/** Compares the CPU with the backend that `start` switches to. */
export async function compareWithCpu(start: () => Promise<unknown>): Promise<Agreement> {
  await start();
  const fitted = await train({
    weights: first,
    steps: 5,
    optimizer: { rate: constant(1e-2) },
    loss,
  });
  const there = await measure(fitted);
  await useDevice("cpu").then(() => tf.setBackend("wasm"));
  const here = await measure(fitted);
  const [value, outputs, ...gradients] = there.map((values, i) => difference(values, here[i]));
  return { loss: value, gradients: Math.max(...gradients), outputs };
}
