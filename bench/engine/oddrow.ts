/**
 * Our side of `deno task bench:engine`. It takes a workload and the kernels to use, and answers as
 * pytorch.py does.
 */
import process from "node:process";
import { createInterface } from "node:readline";
import { startCpu } from "../../src/engine/cpu/start.ts";
import { systemBlas } from "../../src/engine/cpu/blas.ts";
import { useDevice } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { prepare } from "../../src/engine/workload.ts";

const [workload, kernels] = Deno.args;
const stock = tf.getKernelsForBackend("wasm");
Deno.env.set("ODDROW_BLAS", kernels === "blas" ? Deno.env.get("ODDROW_BLAS") ?? "" : "off");
await useDevice("cpu");

if (kernels === "stock") {
  for (const { kernelName } of tf.getKernelsForBackend("wasm")) {
    tf.unregisterKernel(kernelName, "wasm");
  }
  stock.forEach(tf.registerKernel);
} else if (kernels === "simd") {
  await startCpu(["SIMD"]);
} else if (kernels === "blas" && !systemBlas()) {
  throw new Error("There is no BLAS. Install OpenBLAS (Debian: libopenblas0-pthread).");
}
console.log(`TensorFlow.js ${tf.version_core}`);

const run = prepare(JSON.parse(workload));
for await (const line of createInterface({ input: process.stdin })) {
  const steps = Number(line);
  const start = process.cpuUsage();
  await run(steps);
  const { user, system } = process.cpuUsage(start);
  console.log((user + system) / 1000 / steps);
}
