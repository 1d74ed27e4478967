import type { BackendWasm } from "@tensorflow/tfjs-backend-wasm";
import { tf } from "../tf.ts";

/** Starts the `wasm` backend with our kernels, and describes it. */
export async function startCpu(): Promise<string> {
  await import("@tensorflow/tfjs-backend-wasm");
  await tf.setBackend("wasm");
  const backend = tf.backend() as BackendWasm;
  const { asm } = backend.wasm as unknown as { asm: object };
  const memory = Object.values(asm).find((value) => value instanceof WebAssembly.Memory)!;
  const bytes = await Deno.readFile(new URL("./kernels.wasm", import.meta.url));
  const { instance } = await WebAssembly.instantiate(bytes, { env: { memory } });
  const gemm = instance.exports.gemm as (...args: number[]) => void;
  const scratch = backend.getMemoryOffset(backend.makeOutput([1 << 17], "float32").dataId);
  tf.unregisterKernel("BatchMatMul", "wasm");
  tf.registerKernel({
    kernelName: "BatchMatMul",
    backendName: "wasm",
    kernelFunc: ({ inputs, attrs }) => {
      const a = inputs.a!, b = inputs.b!;
      const [a0, a1] = a.shape.slice(-2), [b0, b1] = b.shape.slice(-2);
      const [m, k, ar, ac] = attrs!.transposeA ? [a1, a0, 4, a1 * 4] : [a0, a1, a1 * 4, 4];
      const [n, br, bc] = attrs!.transposeB ? [b0, 4, b1 * 4] : [b1, b1 * 4, 4];
      const outer = tf.broadcast_util.assertAndGetBroadcastShape(
        a.shape.slice(0, -2),
        b.shape.slice(0, -2),
      );
      const out = backend.makeOutput([...outer, m, n], "float32");
      const size = tf.util.sizeFromShape;
      const at = (x: tf.TensorInfo, i: number): number =>
        backend.getMemoryOffset(x.dataId) +
        i % size(x.shape.slice(0, -2)) * size(x.shape.slice(-2)) * 4;
      for (let i = 0; i < size(outer); i++) {
        gemm(at(a, i), ar, ac, at(b, i), br, bc, at(out, i), m, n, k, scratch);
      }
      return out;
    },
  });
  return "WebAssembly SIMD";
}
