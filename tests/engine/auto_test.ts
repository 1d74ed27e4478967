import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { fastestPlan } from "../../src/engine/auto/choose.ts";
import { ROOT, run } from "../support/command.ts";
import { testOnGpus } from "../support/devices.ts";

const ms = (training: number, scoring: number, neighbours: number) => ({
  training,
  scoring,
  neighbours,
});
const urlOf = (path: string) => JSON.stringify(import.meta.resolve(`../../${path}`));

/** Passes the system's adapter off as a GPU, and keeps the device that it gives as `gpu`. */
const HARDWARE = `
  Object.defineProperty(Deno, "build", { value: { ...Deno.build, os: "darwin" } });
  const request = navigator.gpu.requestAdapter.bind(navigator.gpu);
  navigator.gpu.requestAdapter = async () => {
    const adapter = Object.defineProperty(await request(), "info", { value: { description: "Test" } });
    const start = adapter.requestDevice.bind(adapter);
    adapter.requestDevice = async (limits) => globalThis.gpu = await start(limits);
    return adapter;
  };`;

/** Code that makes `auto` remember these timings. */
const remembering = (timings: object) => `
  const { timingsPath } = await import(${urlOf("src/engine/auto/timings_file.ts")});
  Deno.writeTextFileSync(timingsPath(["Test"]), '${JSON.stringify(timings)}');`;

const SCAN = `
  const { scan } = await import(${urlOf("mod.ts")});
  const rows = Array.from({ length: 40 }, (_, i) => ({ a: i % 7, b: i === 9 ? 500 : i % 11 }));
  const scores = async (options) => [...(await scan(rows, {
    method: "drl", set: { "drl.steps": 5, "drl.width": 8 }, workers: 0, ...options,
  })).getChild("anomaly_score")].join();`;

/** A cache folder, and a way to run programs with it on a machine that seems to have a GPU. */
function machine() {
  const folder = Deno.makeTempDirSync();
  return {
    folder,
    async run(code: string, permissions = ["-A"]) {
      const url = `data:text/javascript,${encodeURIComponent(HARDWARE + code)}`;
      const args = ["run", "-q", "--no-prompt", "-c", `${ROOT}deno.json`, ...permissions, url];
      const env = { ODDROW_CACHE_DIR: folder, ODDROW_CUDA_DIR: "/nowhere", NO_COLOR: "1" };
      const { stdout, stderr } = await run(Deno.execPath(), args, { env });
      assert.equal(stderr, "");
      return stdout.trim();
    },
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  };
}

const testOnWebGpu = (name: string, test: () => Promise<void>) =>
  testOnGpus(name, test, ["webgpu"]);

Deno.test("each kind of work goes to the fastest device, and to a GPU only if it wins clearly", () => {
  assert.deepEqual(
    fastestPlan({ cpu: ms(10, 10, 10), webgpu: ms(6, 4, 2), cuda: ms(30, 3, 3) }),
    { training: "cpu", scoring: "cuda", neighbours: "webgpu" },
  );
});

await testOnWebGpu("auto measures once, and only if it can remember the result", async () => {
  using pc = machine();
  const code = `
    const { autoChoice } = await import(${urlOf("src/engine/auto/choose.ts")});
    const { measured } = await autoChoice();
    console.log(JSON.stringify({ started: "gpu" in globalThis, timings: measured?.timings }));`;
  assert.deepEqual(JSON.parse(await pc.run(code, ["-RE"])), { started: false });
  assert.deepEqual(readdirSync(pc.folder), []);
  // A damaged file counts as none.
  const first = JSON.parse(await pc.run(remembering({ cpu: "fast" }) + code));
  assert.ok(first.started && first.timings.cpu.training > 0 && first.timings.webgpu.neighbours > 0);
  assert.deepEqual(JSON.parse(await pc.run(code)), { ...first, started: false });
  assert.equal(readdirSync(pc.folder).length, 1);
});

await testOnWebGpu("auto uses the GPU for just the work that it won, and says so", async () => {
  using pc = machine();
  const output = await pc.run(`${remembering({ cpu: ms(1, 1, 9), webgpu: ms(9, 9, 1) })} ${SCAN}
    const { countCalls } = await import(${urlOf("bench/devices/count.ts")});
    const { useDevice } = await import(${urlOf("src/engine/device.ts")});
    await useDevice("webgpu");
    for (const options of [{ reference: rows }, { method: "knn", set: {}, onNote: console.log }]) {
      console.log((await countCalls(() => scores(options))).dispatches > 0);
    }`);
  assert.equal(output, "false\nDevice webgpu, for neighbours: Test\ntrue");
});

await testOnWebGpu(
  "when it is lost, auto carries on on the CPU, and a named device fails",
  async () => {
    using pc = machine();
    const output = await pc.run(`${remembering({ cpu: ms(9, 9, 9), webgpu: ms(1, 1, 1) })} ${SCAN}
    const onProgress = ({ loss }) => loss !== undefined && gpu.destroy();
    const found = await scores({ onProgress, onNote: console.log });
    console.log(found === await scores({ device: "cpu" }));
    await scores({ device: "webgpu" }).catch((error) => console.log(error.name, error.message));`);
    assert.match(
      output,
      /^Device webgpu, for training.*\nContinuing on the CPU. WebGPU failed: the device was lost.*\ntrue\nOddrowError WebGPU failed: the device was lost.*\nUse --device cpu.$/,
    );
  },
);

/**
 * Installs a stand-in for the CUDA package: TensorFlow.js's plain kernels, behind an addon that
 * throws as the real one does once it has run `globalThis.kernelsLeft` of them.
 */
const FAILING_CUDA = `
  navigator.gpu.requestAdapter = async () => null;
  Deno.env.set("ODDROW_CUDA_DIR", Deno.env.get("ODDROW_CACHE_DIR"));
  const { cudaPaths } = await import(${urlOf("src/engine/gpu/addon.ts")});
  const { MathBackendCPU } = await import(${urlOf("tests/engine/support/compare.ts")});
  const { tf } = await import(${urlOf("src/engine/tf.ts")});
  const { createRequire } = await import("node:module");
  const { home, root, addon } = cudaPaths();
  const provide = (path, exports) => {
    Deno.mkdirSync(path.replace(/[^/]*$/, ""), { recursive: true });
    Deno.writeTextFileSync(path, "");
    createRequire(path).cache[path] = { exports, loaded: true };
  };
  await (await import(${urlOf("src/engine/device.ts")})).ready();
  tf.env().set("IS_NODE", false);
  provide(addon, {
    TF_Version: "0",
    isUsingGpuDevice: () => true,
    executeOp() {
      if (globalThis.kernelsLeft-- <= 0) throw new Error("Invalid TF_Status: 8\\nMessage: OOM");
    },
  });
  provide(home + "/node_modules/@tensorflow/tfjs/index.js");
  provide(root + "/dist/register_all_kernels.js");
  provide(root + "/dist/nodejs_kernel_backend.js", {
    NodeJSKernelBackend: function (binding) {
      for (const kernel of tf.getKernelsForBackend("cpu")) {
        const kernelFunc = (call) => (binding.executeOp(), kernel.kernelFunc(call));
        tf.registerKernel({ ...kernel, backendName: "tensorflow", kernelFunc });
      }
      return new MathBackendCPU();
    },
  });`;

Deno.test("auto carries on when CUDA fails, while it is timed or in a run", async () => {
  using pc = machine();
  const output = await pc.run(`${FAILING_CUDA} ${SCAN}
    const { autoChoice } = await import(${urlOf("src/engine/auto/choose.ts")});
    globalThis.kernelsLeft = 30;
    const { path } = (await autoChoice()).measured;
    console.log(Object.keys(JSON.parse(Deno.readTextFileSync(path))).join(), kernelsLeft < 0);

    Object.assign((await autoChoice()).plan, { training: "cuda", scoring: "cuda" });
    kernelsLeft = 30;
    const onNote = (note) => note.startsWith("Continuing") && console.log(note);
    console.log(await scores({ onNote }) === await scores({ device: "cpu" }));`);
  assert.equal(
    output,
    "cpu true\nContinuing on the CPU. CUDA failed: Invalid TF_Status: 8 Message: OOM\ntrue",
  );
});
