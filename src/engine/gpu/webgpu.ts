import "@tensorflow/tfjs-backend-webgpu/package.json" with { type: "json" };
import type * as Package from "@tensorflow/tfjs-backend-webgpu";
import { OddrowError } from "../../errors.ts";
import { beforeExit } from "../exit_gate.ts";
import { loadPrivately } from "../private_copy.ts";
import { replaceKernel } from "../replace_kernel.ts";
import { tf } from "../tf.ts";
import { describeAdapter, findAdapter } from "./adapter.ts";
import { startChecked } from "./self_check.ts";
import { SHADERS } from "./shaders.ts";

const { WebGPUBackend } = loadPrivately<typeof Package>(
  import.meta.resolve("@tensorflow/tfjs-backend-webgpu"),
);

/** The limits to raise from WebGPU's defaults to what the adapter offers. */
const LIMITS = [
  "maxBufferSize",
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupSizeX",
  "maxComputeWorkgroupStorageSize",
  "maxComputeWorkgroupsPerDimension",
  "maxStorageBufferBindingSize",
  "maxStorageBuffersPerShaderStage",
] as const;

/** WebGPU skips work that fails and leaves zeros. This backend refuses to read them as results. */
class StrictBackend extends WebGPUBackend {
  /** WebGPU cannot bind an empty buffer, so this one stands in for every empty tensor. */
  readonly #blank = this.write(new Float32Array(4), [4], "float32");
  #fault?: string;

  constructor(device: GPUDevice, info: GPUAdapterInfo) {
    super(device, info);
    device.addEventListener("uncapturederror", (event) => {
      this.#fault ??= (event as GPUUncapturedErrorEvent).error.message;
    });
  }

  override runWebGPUProgram(
    ...[program, inputs, ...rest]: Parameters<Package.WebGPUBackend["runWebGPUProgram"]>
  ): tf.TensorInfo {
    const bound = inputs.map((input) =>
      input.shape.includes(0)
        ? { dataId: this.#blank, shape: input.shape, dtype: input.dtype }
        : input
    );
    return beforeExit(() => super.runWebGPUProgram(program, bound, ...rest));
  }

  override async read(dataId: object): Promise<tf.backend_util.BackendValues> {
    const values = await super.read(dataId);
    if (this.#fault === undefined) return values;
    const cause = this.#fault.trim().replace(/\s+/g, " ").slice(0, 200);
    throw new OddrowError(`WebGPU failed: ${cause}\nUse --device cpu.`);
  }
}

/** Starts the `webgpu` backend on the system's best adapter, and describes it. */
export async function startWebGpu(): Promise<string> {
  const adapter = await findAdapter();
  const { detail } = describeAdapter(adapter);
  const requiredLimits = Object.fromEntries(LIMITS.map((name) => [name, adapter.limits[name]]));
  // Handing small tensors to JavaScript would make a row's score depend on the size of its batch.
  tf.env().set("WEBGPU_CPU_FORWARD", false);
  for (const [name, kernel] of Object.entries(SHADERS)) replaceKernel("webgpu", name, kernel);
  await startChecked("webgpu", detail, async () => {
    return new StrictBackend(await adapter.requestDevice({ requiredLimits }), adapter.info);
  });
  return detail;
}
