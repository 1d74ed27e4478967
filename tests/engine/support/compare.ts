import "@tensorflow/tfjs-backend-cpu/package.json" with { type: "json" };
import assert from "node:assert/strict";
import { ready } from "../../../src/engine/device.ts";
import { loadPrivately } from "../../../src/engine/private_copy.ts";
import { fillNormal } from "../../../src/engine/random.ts";
import { tf } from "../../../src/engine/tf.ts";
import type { Weight } from "../../../src/engine/weights.ts";
import { Random } from "../../../src/stats/random.ts";

/** TensorFlow.js's plain backend, on our engine. */
export const { MathBackendCPU } = loadPrivately(
  import.meta.resolve("@tensorflow/tfjs-backend-cpu"),
);

/** An array of standard normal numbers. */
export function normal(shape: readonly number[], seed = 0): Weight {
  const values = new Float32Array(tf.util.sizeFromShape([...shape]));
  return { shape, values: fillNormal(values, new Random(seed)) };
}

/** Asserts that each number is within `tolerance * (floor + |expected|)` of the one expected. */
export function assertClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  { tolerance = 1e-5, floor = 1, label = "" } = {},
) {
  assert.equal(actual.length, expected.length);
  for (let i = 0; i < actual.length; i++) {
    const [a, b] = [actual[i], expected[i]];
    if (Object.is(a, b)) continue;
    const near = Number.isFinite(b) && Math.abs(a - b) <= tolerance * (floor + Math.abs(b));
    if (!near) assert.fail(`${label}[${i}] is ${a}, not ${b}`);
  }
}

/** Runs `work` on TensorFlow.js's plain JavaScript backend, which shares no code with ours. */
export async function onPlainBackend<T>(work: () => T | Promise<T>): Promise<T> {
  await ready();
  const backend = tf.getBackend();
  tf.env().set("IS_NODE", false); // Keeps it from advertising another backend.
  await tf.setBackend("cpu");
  try {
    return await work();
  } finally {
    await tf.setBackend(backend);
  }
}

type Operation = (...tensors: tf.Tensor[]) => tf.Tensor | tf.Tensor[];

/** What an operation gives on the backend in use. Fails if it leaves anything allocated. */
export function resultsOf(operation: Operation, inputs: readonly Weight[]) {
  const before = tf.backend().numDataIds();
  const results: { shape: number[]; dtype: string; values: ArrayLike<number> }[] = [];
  tf.tidy(() => {
    const outputs = operation(...inputs.map(({ shape, values }) => tf.tensor(values, [...shape])));
    for (const y of [outputs].flat()) {
      results.push({ shape: y.shape, dtype: y.dtype, values: y.dataSync() });
    }
  });
  if (tf.getBackend() === "wasm") assert.equal(tf.backend().numDataIds(), before, "leaked");
  return results;
}

/** Asserts that our kernels and the plain backend agree on normal inputs of these shapes. */
export async function assertAgrees(operation: Operation, shapes: number[][], tolerance = 1e-5) {
  const inputs = shapes.map(normal);
  const expected = await onPlainBackend(() => resultsOf(operation, inputs));
  const actual = resultsOf(operation, inputs);
  assert.equal(actual.length, expected.length);
  actual.forEach(({ shape, dtype, values }, i) => {
    assert.deepEqual([shape, dtype], [expected[i].shape, expected[i].dtype]);
    assertClose(values, expected[i].values, { tolerance, label: String(operation) });
  });
}
