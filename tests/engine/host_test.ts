import assert from "node:assert/strict";
import { ROOT, run } from "../support/command.ts";

const HOST = `
  const tf = await import("@tensorflow/tfjs-core");
  await import("@tensorflow/tfjs-backend-cpu");
  await import("@tensorflow/tfjs-backend-wasm");
  tf.env().set("IS_NODE", false);
  await tf.setBackend("cpu");`;
const ODDROW = `const { scan } = await import("./mod.ts");`;

/** A program that uses TensorFlow.js itself, and scans on its own thread. */
const program = (imports: string) => `
  import assert from "node:assert/strict";
  import process from "node:process";
  ${imports}
  const state = () => ({
    backend: tf.getBackend(),
    backends: tf.engine().backendNames(),
    overridden: Object.keys(tf.engine()).filter((key) => typeof tf.engine()[key] === "function"),
    kernels: tf.getKernelsForBackend("wasm").map(({ kernelFunc }) => kernelFunc),
    tensors: tf.memory().numTensors,
    listeners: ["uncaughtException", "unhandledRejection"].map((name) => process.listeners(name)),
    window: "window" in globalThis,
  });
  const x = tf.tensor([1, 2]);
  const before = state();
  const rows = Array.from({ length: 40 }, (_, i) => ({ a: i % 7, b: i === 9 ? 500 : i % 11 }));
  const ranked = await scan(rows, { method: "drl", set: { "drl.steps": 5 }, workers: 0, device: "cpu" });
  assert.deepEqual(state(), before);
  assert.deepEqual([before.overridden, before.window], [[], false]);
  tf.registerGradient({ kernelName: "Square", gradFunc: (dy) => ({ x: () => tf.mul(dy, 7) }) });
  console.log(ranked.get(0).source_row, ...tf.grad(tf.square)(x).dataSync());`;

for (const [when, imports] of [["before", HOST + ODDROW], ["after", ODDROW + HOST]]) {
  Deno.test(`a host's TensorFlow.js, loaded ${when} oddrow, is left as it was`, async () => {
    const { stdout, stderr } = await run(Deno.execPath(), ["eval", program(imports)], {
      cwd: ROOT,
    });
    assert.deepEqual([stdout, stderr], ["10 7 7\n", ""]);
  });
}
