import process from "node:process";
import "@tensorflow/tfjs-backend-wasm/package.json" with { type: "json" };
import type { BackendWasm } from "@tensorflow/tfjs-backend-wasm";
import { OddrowError } from "../../errors.ts";
import { loadPrivately } from "../private_copy.ts";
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

const KERNELS = { ...ELEMENTWISE, ...MOVEMENT, ...OPTIMIZER, ...PRODUCTS, ...REDUCTIONS };

loadPrivately(import.meta.resolve("@tensorflow/tfjs-backend-wasm"));

/** Starts the stock backend, less the listeners by which it would crash a host that handles errors. */
async function startBackend(): Promise<boolean> {
  const emitter: NodeJS.EventEmitter = process;
  const events = ["uncaughtException", "unhandledRejection"];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  const started = await tf.setBackend("wasm");
  for (const event of events) {
    for (const listener of emitter.listeners(event)) {
      const rethrows = /throw (ex|reason);/.test(String(listener));
      if (rethrows && !before.has(listener)) emitter.off(event, listener as () => void);
    }
  }
  return started;
}

/** Starts the `wasm` backend with our kernels in place of its slow ones, and describes it. */
export async function startCpu(builds?: Build[]): Promise<string> {
  if (!await startBackend()) {
    throw new OddrowError(
      "The CPU device did not start. It must be allowed to read Deno's npm cache.",
    );
  }
  const backend = tf.backend() as BackendWasm;
  const { build, assembly } = loadAssembly(memoryOf(backend), builds);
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
