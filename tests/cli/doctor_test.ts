import assert from "node:assert/strict";
import { oddrow } from "../support/command.ts";

/** No CUDA, no BLAS, and a WebGPU that looks only for another system's drivers. */
const BARE = {
  ODDROW_CUDA_DIR: "/nowhere",
  ODDROW_BLAS: "off",
  DENO_WEBGPU_BACKEND: Deno.build.os === "windows" ? "metal" : "dx12",
};

Deno.test("doctor times what is there, and says how to get what is not", async () => {
  const { code, stdout, stderr } = await oddrow(["doctor", "--format", "json"], { env: BARE });
  assert.deepEqual([code, stderr], [0, ""]);
  const { auto, versions, devices: [cpu, webgpu, cuda] } = JSON.parse(stdout);
  assert.deepEqual([auto, versions.deno], ["cpu", Deno.version.deno]);
  assert.deepEqual([cpu.name, cpu.available, cpu.stepMs > 0], ["cpu", true, true]);
  assert.match(cpu.detail, /SIMD, without BLAS/);
  assert.deepEqual([webgpu.name, webgpu.available, webgpu.stepMs], ["webgpu", false, null]);
  assert.match(webgpu.detail, /Install your GPU's driver/);
  assert.deepEqual([cuda.name, cuda.available, cuda.stepMs], ["cuda", false, null]);
  assert.match(cuda.detail, /deno task setup:cuda/);
});

Deno.test("doctor prints a line for each device", async () => {
  const { stdout } = await oddrow(["doctor"], { env: BARE });
  assert.match(
    stdout,
    /^cpu +yes +[\d.]+ ms .*\nwebgpu +no .*\ncuda +no .*\n\n--device auto uses cpu/m,
  );
});
