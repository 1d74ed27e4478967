import { BackendWasm } from "@tensorflow/tfjs-backend-wasm";
import { replaceKernel } from "../replace_kernel.ts";
import { tf } from "../tf.ts";
import type { Params } from "../weights.ts";
import { type Build, loadAssembly } from "./assembly.ts";
import { ELEMENTWISE } from "./elementwise.ts";
import { Heap, memoryOf } from "./heap.ts";
import { MOVEMENT } from "./movement.ts";
import { OPTIMIZER } from "./optimizer.ts";
import { PRODUCTS } from "./products.ts";
import { REDUCTIONS } from "./reductions.ts";

const BINARY = "@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm";
const KERNELS = { ...ELEMENTWISE, ...MOVEMENT, ...OPTIMIZER, ...PRODUCTS, ...REDUCTIONS };

/** Starts the `wasm` backend with our kernels in place of its slow ones, and describes it. */
export async function startCpu(builds?: Build[]): Promise<string> {
  // Without the permission to read its binary, the backend would print a page and not say why.
  await Deno.stat(new URL(import.meta.resolve(BINARY)));
  await tf.setBackend("wasm");
  const backend = tf.backend();
  if (!(backend instanceof BackendWasm)) throw new Error("The wasm backend did not start.");
  const { build, assembly } = await loadAssembly(memoryOf(backend), builds);
  const heap = new Heap(backend, assembly);
  for (const [name, kernel] of Object.entries(KERNELS)) {
    replaceKernel(
      "wasm",
      name,
      ({ inputs, attrs }) => kernel(heap, inputs as Params, attrs as never),
    );
  }
  return `WebAssembly with ${build}`;
}
