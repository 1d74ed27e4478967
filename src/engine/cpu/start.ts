import { BackendWasm } from "@tensorflow/tfjs-backend-wasm";
import { tf } from "../tf.ts";
import { type Build, loadAssembly } from "./assembly.ts";
import { ELEMENTWISE } from "./elementwise.ts";
import { Heap, type Kernel, memoryOf } from "./heap.ts";
import { MOVEMENT } from "./movement.ts";
import { OPTIMIZER } from "./optimizer.ts";
import { PRODUCTS } from "./products.ts";
import { REDUCTIONS } from "./reductions.ts";

const KERNELS = { ...ELEMENTWISE, ...MOVEMENT, ...OPTIMIZER, ...PRODUCTS, ...REDUCTIONS };

/** The backend's own kernels, from before any was replaced. */
const STOCK = new Map(tf.getKernelsForBackend("wasm").map((kernel) => [kernel.kernelName, kernel]));

function replace(kernelName: string, kernel: Kernel, heap: Heap): void {
  if (tf.getKernel(kernelName, "wasm")) tf.unregisterKernel(kernelName, "wasm");
  const stock = STOCK.get(kernelName);
  tf.registerKernel({
    kernelName,
    backendName: "wasm",
    kernelFunc(call) {
      const result = kernel(heap, call.inputs as Record<string, tf.Tensor>, call.attrs as never) ??
        stock?.kernelFunc(call);
      if (!result) throw new TypeError(`The kernel ${kernelName} takes only float32 tensors.`);
      return result;
    },
  });
}

/** Starts the `wasm` backend with our kernels in place of its slow ones, and describes it. */
export async function startCpu(builds?: Build[]): Promise<string> {
  await tf.setBackend("wasm");
  const backend = tf.backend();
  if (!(backend instanceof BackendWasm)) throw new Error("The wasm backend did not start.");
  const { build, assembly } = await loadAssembly(memoryOf(backend), builds);
  const heap = new Heap(backend, assembly);
  for (const [name, kernel] of Object.entries(KERNELS)) replace(name, kernel, heap);
  return `WebAssembly with ${build}`;
}
