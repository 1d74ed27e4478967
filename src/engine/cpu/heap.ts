import type { BackendWasm } from "@tensorflow/tfjs-backend-wasm";
import { OddrowError } from "../../errors.ts";
import { tf } from "../tf.ts";
import type { Assembly } from "./assembly.ts";
import { GEMM_SCRATCH } from "./codes.ts";

/** The parts of the backend's Emscripten module that its types leave out. */
interface Emscripten {
  readonly asm: object;
  _malloc(bytes: number): number;
}

/** Room for the kernels to write a whole vector at the end of an array. */
const SLACK = 16;

/** A new tensor, and its address. */
export type Output = tf.TensorInfo & { readonly at: number };

/** One of our kernels. It returns nothing to leave a case, such as integers, to the stock one. */
export type Kernel<Attributes = never> = (
  heap: Heap,
  inputs: Readonly<Record<string, tf.Tensor>>,
  attributes: Attributes,
) => tf.TensorInfo | tf.TensorInfo[] | undefined;

/** The memory that a `wasm` backend keeps its tensors in. */
export function memoryOf(backend: BackendWasm): WebAssembly.Memory {
  const { asm } = backend.wasm as unknown as Emscripten;
  return Object.values(asm).find((value) => value instanceof WebAssembly.Memory)!;
}

/** The `wasm` backend's memory, and our code that runs in it. */
export class Heap {
  readonly assembly: Assembly;
  /** Working space for the matrix product, aligned to a cache line. */
  readonly scratch: number;
  readonly #backend: BackendWasm;
  readonly #memory: WebAssembly.Memory;
  readonly #module: Emscripten;

  constructor(backend: BackendWasm, assembly: Assembly) {
    this.assembly = assembly;
    this.#memory = memoryOf(backend);
    this.#backend = backend;
    this.#module = backend.wasm as unknown as Emscripten;
    this.scratch = Math.ceil(this.#allocate(GEMM_SCRATCH + 64) / 64) * 64;
  }

  /** All of the memory. An allocation may replace it. */
  get buffer(): ArrayBuffer {
    return this.#memory.buffer as ArrayBuffer;
  }

  /** The address of a tensor's values. */
  at(tensor: tf.TensorInfo): number {
    return this.#backend.getMemoryOffset(tensor.dataId);
  }

  /** A tensor whose values are yet to be written. */
  output(shape: number[], dtype: tf.DataType = "float32"): Output {
    const at = this.#allocate(tf.util.sizeFromShape(shape) * (dtype === "bool" ? 1 : 4));
    return { dataId: this.#backend.makeOutput(shape, dtype, at).dataId, shape, dtype, at };
  }

  /** A tensor of one repeated value. */
  filled(shape: number[], value: number, dtype: tf.DataType = "float32"): Output {
    const output = this.output(shape, dtype);
    this.#backend.typedArrayFromHeap(output).fill(value);
    return output;
  }

  /** Another tensor over the same values. */
  share({ dataId, dtype, shape }: tf.TensorInfo): tf.TensorInfo {
    this.#backend.incRef(dataId);
    return { dataId, shape, dtype };
  }

  /** Frees a tensor that a kernel made for its own use. */
  free(tensor: tf.TensorInfo): void {
    this.#backend.disposeData(tensor.dataId);
  }

  #allocate(bytes: number): number {
    const at = bytes + SLACK < 2 ** 32 ? this.#module._malloc(bytes + SLACK) >>> 0 : 0;
    if (at !== 0) return at;
    throw new OddrowError(
      "The model does not fit in the CPU device's memory. Use fewer columns or a smaller network.",
    );
  }
}
