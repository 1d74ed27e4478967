import assert from "node:assert/strict";
import type { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import { countCalls } from "../../bench/devices/count.ts";
import { peakBytes } from "../../bench/devices/memory.ts";
import { nearestRows } from "../../src/engine/nearest.ts";
import { prepare, WORKLOADS } from "../../src/engine/workload.ts";
import { type DeviceName, useDevice } from "../../src/engine/device.ts";
import { evaluate } from "../../src/engine/evaluate.ts";
import { dense, initMlp, mlp } from "../../src/engine/layers.ts";
import { Pool } from "../../src/engine/pool.ts";
import { constant } from "../../src/engine/schedules.ts";
import { tf } from "../../src/engine/tf.ts";
import { train } from "../../src/engine/train.ts";
import { Random } from "../../src/stats/random.ts";
import type { Params, Weights } from "../../src/engine/weights.ts";
import { onDevice, testOnGpus } from "../support/devices.ts";
import { gradientsOf, valueOf } from "../support/gradients.ts";
import { CASES } from "./support/cases.ts";
import { assertClose, normal } from "./support/compare.ts";
import type { jobs } from "./support/jobs.ts";
import { fitToy, normalMatrix } from "./support/toy.ts";

/** The tolerance that docs/devices.md states. */
const tolerance = 1e-4;

function assertAlike(actual: Weights, expected: Weights) {
  for (const [label, { shape, values }] of Object.entries(expected)) {
    assert.deepEqual(actual[label].shape, shape);
    assertClose(actual[label].values, values, { tolerance, label });
  }
}

await testOnGpus("losses and gradients agree with the CPU's", async (device, t) => {
  for (const { name, weights, loss } of CASES) {
    await t.step(name, async () => {
      const measure = async () =>
        [await valueOf(weights, loss), await gradientsOf(weights, loss)] as const;
      const [expected, actual] = [await measure(), await onDevice(device, measure)];
      assertClose([actual[0]], [expected[0]], { tolerance, label: "loss" });
      assertAlike(actual[1], expected[1]);
    });
  }
});

await testOnGpus(
  "training takes the CPU's path, and either's model scores on both",
  async (device) => {
    const optimizer = { rate: constant(0.01), amsgrad: true, clip: 0.5, weightDecay: 0.01 };
    const fit = () => fitToy({ steps: 10, optimizer });
    const [here, there] = [await fit(), await onDevice(device, fit)];
    assertAlike(there, here);

    const run = (params: Params, [x]: tf.Tensor[]) => [mlp(params, "net", x, "relu")];
    for (const weights of [here, there]) {
      const score = async () => (await evaluate(weights, [normalMatrix(700, 5)], run))[0].values;
      assertClose(await onDevice(device, score), await score(), { tolerance });
    }
    assert.equal(tf.memory().numTensors, 0);
  },
);

await testOnGpus("training reads back only to report", (device) =>
  onDevice(device, async () => {
    const backend = tf.backend();
    const { read } = backend;
    let reads = 0, reports = 0;
    backend.read = (id) => (reads++, read.call(backend, id));
    const weights = await fitToy({ onProgress: () => reports++ }).finally(() =>
      backend.read = read
    );
    assert.equal(reads, reports + Object.keys(weights).length);
  }));

await testOnGpus("pools on this thread keep to their own devices", async (device) => {
  const module = new URL("./support/jobs.ts", import.meta.url);
  const backendsOn = async (device: DeviceName) => {
    using pool = new Pool<typeof jobs>(module, { size: 0, device });
    return await pool.run("backends", undefined);
  };
  const seen = await Promise.all([backendsOn(device), backendsOn("cpu"), backendsOn(device)]);
  const backend = device === "cuda" ? "tensorflow" : device;
  assert.deepEqual(seen, [[backend], ["wasm"], [backend]]);
  await useDevice("cpu");
});

await testOnGpus(
  "a step is at most 26 dispatches, and many chunks are one read",
  (device) =>
    onDevice(device, async () => {
      const { dispatches } = await countCalls(() => prepare({ ...WORKLOADS[64], batch: 16 })(1));
      assert.ok(dispatches > 0 && dispatches <= 26, `${dispatches} dispatches`);

      const rows = normalMatrix(100, 3);
      const { reads, result } = await countCalls(() =>
        evaluate({}, [rows], (_, [x]) => [tf.neg(x), tf.abs(x)], { chunkRows: 7 })
      );
      assert.deepEqual(result.map(({ values }) => values), [
        rows.values.map((x) => -x),
        rows.values.map(Math.abs),
      ]);
      assert.equal(reads, 1);

      const search = () => nearestRows(normalMatrix(8192, 3), normalMatrix(5000, 3), 3);
      assert.equal((await countCalls(search, { dry: true })).reads, 1);
    }),
  ["webgpu"],
);

await testOnGpus("the optimiser agrees on more weights than one shader takes", async (device) => {
  const weights = initMlp("net", Array(12).fill(5), new Random(0), { gain: 2 });
  const optimizer = { rate: constant(0.01), clip: 0.01, weightDecay: 0.1 };
  // Checkpoints read the weights between steps, which must not freeze what later reads see.
  const fit = () => fitToy({ weights, steps: 3, optimizer, checkpointEvery: 1, onCheckpoint() {} });
  assertAlike(await onDevice(device, fit), await fit());
});

await testOnGpus("selection breaks ties and orders signs as on the CPU", async (device) => {
  const normal = normalMatrix(5, 70);
  const rows = { ...normal, values: normal.values.map(Math.round) };
  const select = async () => (await evaluate({}, [rows], (_, [x]) => [tf.topk(x, 60).indices]))[0];
  assert.deepEqual(await onDevice(device, select), await select());
}, ["webgpu"]);

await testOnGpus("sums agree within the default limits, and none is atomic", async (device) => {
  const weights = { long: normal([2100, 12]), wide: normal([12, 2100], 1), bias: normal([12]) };
  const ids = Int32Array.from({ length: 2100 * 12 }, (_, i) => i * i % 71);
  const sums = () =>
    evaluate(weights, [normalMatrix(12, 1)], ({ long, wide, bias }) => [
      tf.addN(tf.split(wide, 42, 1)),
      tf.matMul(long, wide, true, true),
      dense(wide, long, bias, "relu"),
      tf.reshape(tf.unsortedSegmentSum(tf.reshape(long, [-1]), ids, 72), [12, 6]),
    ]);
  const expected = await sums();
  const actual = await onDevice(device, () => {
    const backend = tf.backend() as WebGPUBackend;
    assert.equal(backend.device.limits.maxStorageBuffersPerShaderStage, 8);
    backend.runWebGPUProgram = (program, ...rest) => {
      assert.ok(!program.atomic, program.shaderKey);
      return Object.getPrototypeOf(backend).runWebGPUProgram.call(backend, program, ...rest);
    };
    return sums().finally(() => Reflect.deleteProperty(backend, "runWebGPUProgram"));
  });
  actual.forEach(({ values }, i) => assertClose(values, expected[i].values, { tolerance }));
}, ["webgpu"]);

await testOnGpus("memory is flat over 50 steps whose shapes all differ", async (device) => {
  const fit = (steps: number) =>
    train({
      weights: { w: normal([64]) },
      steps,
      optimizer: { rate: constant(0.01) },
      loss: ({ w }, step) => tf.mean(tf.square(tf.mul(tf.ones([200 - step, 1]), w))),
    });
  await onDevice(device, async () => {
    const [short, long] = [await peakBytes(() => fit(10)), await peakBytes(() => fit(50))];
    assert.ok(short > 0 && long < 1.2 * short, `${short} bytes, then ${long}`);
  });
}, ["webgpu"]);
