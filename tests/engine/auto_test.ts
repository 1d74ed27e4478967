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
