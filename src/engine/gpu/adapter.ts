import { OddrowError } from "../../errors.ts";
import { defaultSetting, setting } from "../setting.ts";

/** What a GPU device really runs on. */
export interface Description {
  readonly detail: string;
  /** False if a CPU stands in for the GPU. */
  readonly hardware: boolean;
}

/** Software adapters that some drivers do not mark as fallbacks. */
const SOFTWARE = /llvmpipe|lavapipe|swiftshader|basic render/i;

/** The system's fastest WebGPU adapter. */
export async function findAdapter(): Promise<GPUAdapter> {
  // With no desktop to ask for its favourite GPU, Mesa would print an error.
  if (Deno.build.os === "linux" && !setting("XDG_RUNTIME_DIR")) {
    defaultSetting("NODEVICE_SELECT", "1");
  }
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (adapter) return adapter;
  throw new OddrowError(
    "WebGPU found no adapter. Install your GPU's driver (on Linux, its Vulkan driver), or use --device cpu.",
  );
}

/** Names an adapter, and says whether it is a GPU. */
export function describeAdapter(
  { info }: { readonly info: Pick<GPUAdapterInfo, "description" | "isFallbackAdapter"> },
): Description {
  const name = info.description || "an unnamed adapter";
  const hardware = !info.isFallbackAdapter && !SOFTWARE.test(name);
  return { hardware, detail: hardware ? name : `${name}, a software adapter that runs on the CPU` };
}
