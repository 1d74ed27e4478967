import { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import { OddrowError } from "../../errors.ts";
import type { tf } from "../tf.ts";
import { describeAdapter, findAdapter } from "./adapter.ts";
import { startChecked } from "./self_check.ts";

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
  #fault?: string;

  constructor(device: GPUDevice, info: GPUAdapterInfo) {
    super(device, info);
    device.addEventListener("uncapturederror", (event) => {
      this.#fault ??= (event as GPUUncapturedErrorEvent).error.message;
    });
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
  await startChecked("webgpu", detail, async () => {
    return new StrictBackend(await adapter.requestDevice({ requiredLimits }), adapter.info);
  });
  return detail;
}
