import assert from "node:assert/strict";
import { ready } from "../../src/engine/device.ts";
import { describeAdapter } from "../../src/engine/gpu/adapter.ts";
import { describeAddon } from "../../src/engine/gpu/addon.ts";
import { startChecked } from "../../src/engine/gpu/self_check.ts";
import { tf } from "../../src/engine/tf.ts";
import { ROOT, run } from "../support/command.ts";
import { testOnGpus } from "../support/devices.ts";
import { MathBackendCPU } from "./support/compare.ts";

/** Runs a module in a process of its own, with device.ts as `device` and choose.ts as `auto`. */
async function runWith(env: Record<string, string>, code: string, permissions = ["-A"]) {
  const module = JSON.stringify(import.meta.resolve("../../src/engine/device.ts"));
  const choose = JSON.stringify(import.meta.resolve("../../src/engine/auto/choose.ts"));
  const program = `import * as device from ${module}; import * as auto from ${choose}; ${code}`;
  const args = ["run", "-q", "-c", `${ROOT}deno.json`, ...permissions];
  const url = `data:text/javascript,${encodeURIComponent(program)}`;
  const { stdout, stderr } = await run(Deno.execPath(), [...args, url], { env });
  return [stdout.trim(), stderr];
}

/** Code that gives the process a GPU, and this adapter for it. */
const withAdapter = (adapter: string) => `
  Object.defineProperty(Deno, "build", { value: { ...Deno.build, os: "darwin" } });
  const real = navigator.gpu.requestAdapter.bind(navigator.gpu);
  navigator.gpu.requestAdapter = async () => (${adapter});`;

const NO_CUDA = { ODDROW_CUDA_DIR: "/nowhere" };
/** A folder that cannot be made, so that nothing is measured. */
const NO_CACHE = { ODDROW_CACHE_DIR: `${ROOT}deno.json/cache` };

Deno.test("software adapters are known by their mark or by their name", () => {
  const hardware = (description: string, isFallbackAdapter: boolean) =>
    describeAdapter({ info: { description, isFallbackAdapter } }).hardware;
  assert.deepEqual(
    [
      hardware("Apple M2", false),
      hardware("Apple M2", true),
      hardware("llvmpipe (LLVM 15)", false),
    ],
    [true, false, false],
  );
});

Deno.test("TensorFlow without a GPU says so, or is refused", () => {
  const addon = (gpu: boolean) => ({ TF_Version: "2.0", isUsingGpuDevice: () => gpu });
  assert.deepEqual(describeAddon(addon(true)), {
    hardware: true,
    detail: "TensorFlow 2.0 on the GPU",
  });
  if (Deno.env.get("ODDROW_CUDA_ON_CPU") === "1") {
    assert.match(describeAddon(addon(false)).detail, /on the CPU/);
  } else assert.throws(() => describeAddon(addon(false)), /sees no GPU.*ODDROW_CUDA_ON_CPU/);
});

Deno.test("a backend that computes wrongly fails its self-check", async () => {
  await ready();
  class Silent extends MathBackendCPU {
    override async read(id: object) {
      return (await super.read(id) as Float32Array).fill(0);
    }
  }
  tf.env().set("IS_NODE", false);
  tf.copyRegisteredKernels("cpu", "silent");
  await assert.rejects(
    startChecked("silent", "It", () => new Silent()),
    /It failed its self-check/,
  );
  await tf.setBackend("wasm");
});

Deno.test("a missing device says how to get it, and the CPU carries on in silence", async () => {
  const [output, errors] = await runWith(
    NO_CUDA,
    `${withAdapter("null")}
    for (const name of ["cuda", "webgpu"]) await device.useDevice(name).catch((e) => console.log(e.message));
    await device.ready();
    console.log((await auto.planFor("auto")).training);`,
  );
  assert.match(output, /^.*deno task setup:cuda.*\n.*Install your GPU's driver.*\ncpu$/);
  assert.equal(errors, "");
});

Deno.test("auto passes over a software adapter, and a GPU that does not start", async () => {
  for (const isFallbackAdapter of [true, false]) {
    const adapter = `{
      info: { description: "Test", isFallbackAdapter: ${isFallbackAdapter} },
      limits: {},
      requestDevice() { console.log("tried"); throw new Error("broken"); },
    }`;
    const code = `${withAdapter(adapter)} console.log((await auto.planFor("auto")).training);`;
    const ODDROW_CACHE_DIR = Deno.makeTempDirSync();
    const output = await runWith({ ...NO_CUDA, ODDROW_CACHE_DIR }, code);
    Deno.removeSync(ODDROW_CACHE_DIR, { recursive: true });
    assert.deepEqual(output, [isFallbackAdapter ? "cpu" : "tried\ncpu", ""]);
  }
});

Deno.test("the CPU needs no permission but to read", async () => {
  const code =
    `console.log((await device.useDevice((await auto.planFor("auto")).training)).detail);`;
  assert.deepEqual(await runWith(NO_CUDA, code, ["-R"]), ["WebAssembly with relaxed SIMD", ""]);
});

await testOnGpus("auto considers it if it is hardware", async (name) => {
  const hardware = {
    webgpu: withAdapter(
      `Object.defineProperty(await real(), "info", { value: { description: "Test" } })`,
    ),
    cuda: `${withAdapter("null")}
      const { loadAddon } = await import(${
      JSON.stringify(import.meta.resolve("../../src/engine/gpu/addon.ts"))
    });
      const addon = loadAddon(), { createRequire } = await import("node:module");
      const { cache } = createRequire("/");
      Object.values(cache).find((module) => module.exports.TF_Version).exports =
        { ...addon, isUsingGpuDevice: () => true };`,
  }[name];
  const code = `${hardware} console.log(Object.keys((await auto.autoChoice()).gpus).join());`;
  assert.equal((await runWith({ ...name === "cuda" ? {} : NO_CUDA, ...NO_CACHE }, code))[0], name);
});
