import { replaceKernel } from "../replace_kernel.ts";
import { tf } from "../tf.ts";
import { adamStep } from "./adam_step.ts";
import { describeAdapter, findAdapter } from "./adapter.ts";
import { StrictBackend } from "./backend.ts";
import { dense, denseBack } from "./dense.ts";
import { startChecked } from "./self_check.ts";
import { SHADERS } from "./shaders.ts";
import { addN, segmentSum, withoutSplitK } from "./sums.ts";
import { topK } from "./top_k.ts";

const KERNELS = {
  ...SHADERS,
  AdamStep: adamStep,
  AddN: addN,
  BatchMatMul: withoutSplitK("BatchMatMul"),
  _FusedMatMul: withoutSplitK("_FusedMatMul"),
  Dense: dense,
  DenseBack: denseBack,
  TopK: topK,
  UnsortedSegmentSum: segmentSum,
};

/**
 * The limits to raise to what the adapter offers. All others stay at WebGPU's defaults, so that
 * every GPU runs the shaders that are tested, and none is trusted to allow all that it reports.
 */
const LIMITS = ["maxBufferSize", "maxStorageBufferBindingSize"] as const;

/** Starts the `webgpu` backend on the system's best adapter, and describes it. */
export async function startWebGpu(): Promise<string> {
  const adapter = await findAdapter();
  const { detail } = describeAdapter(adapter);
  const requiredLimits = Object.fromEntries(LIMITS.map((name) => [name, adapter.limits[name]]));
  // Handing small tensors to JavaScript would make a row's score depend on the size of its batch.
  tf.env().set("WEBGPU_CPU_FORWARD", false);
  for (const [name, kernel] of Object.entries(KERNELS)) replaceKernel("webgpu", name, kernel);
  await startChecked("webgpu", detail, async () => {
    return new StrictBackend(await adapter.requestDevice({ requiredLimits }), adapter.info);
  });
  return detail;
}
