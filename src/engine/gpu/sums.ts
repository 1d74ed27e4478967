/**
 * Sums on WebGPU that fit any device and add in a fixed order. Some stock kernels add atomically,
 * in whatever order the threads arrive, so that one seed would give different results.
 *
 * @module
 */
import type { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import { type KernelCall, stockKernel } from "../replace_kernel.ts";
import { tf } from "../tf.ts";
import { launch } from "./launch.ts";

const THREADS = 64;
/** The rows that one dispatch adds up. Some drivers end longer loops early. */
const ROWS_A_DISPATCH = 2 ** 14;

/** The stock product splits its inner axis only from this length, and up to so many outputs. */
const SPLIT_K = { inner: 2000, outputs: 2 ** 15 };
/** Values of the flag `WEBGPU_MATMUL_PROGRAM_TYPE`. `reduce` gives each output a workgroup. */
const PROGRAMS = { automatic: -1, reduce: 0 };

/** The `AddN` kernel. The stock one binds all its inputs at once, however few a shader may have. */
export function addN({ inputs, backend: given }: KernelCall): tf.TensorInfo {
  const backend = given as WebGPUBackend;
  const add = (terms: tf.TensorInfo[]): tf.TensorInfo =>
    stockKernel("webgpu", "AddN")({ inputs: terms as never, backend }) as tf.TensorInfo;
  const most = backend.device.limits.maxStorageBuffersPerShaderStage - 1;
  const terms = Object.values(inputs) as tf.TensorInfo[];
  let total = add(terms.splice(0, most));
  while (terms.length > 0) {
    const subtotal = total;
    total = add([subtotal, ...terms.splice(0, most - 1)]);
    backend.disposeData(subtotal.dataId);
  }
  return total;
}

/** The stock product of this name, kept from choosing its split-K program, which is atomic. */
export function withoutSplitK(name: "BatchMatMul" | "_FusedMatMul"): tf.KernelFunc {
  return (call) => {
    const [a, b] = [call.inputs.a!.shape, call.inputs.b!.shape];
    const inner = a.at(call.attrs!.transposeA ? -2 : -1)!;
    const outputs = tf.util.sizeFromShape(a) * tf.util.sizeFromShape(b) / inner ** 2;
    const maySplit = inner >= SPLIT_K.inner && outputs <= SPLIT_K.outputs;
    tf.env().set("WEBGPU_MATMUL_PROGRAM_TYPE", maySplit ? PROGRAMS.reduce : PROGRAMS.automatic);
    return stockKernel("webgpu", name)(call);
  };
}

/**
 * The `UnsortedSegmentSum` kernel, with a workgroup for each column. Each of its threads goes down
 * the rows in order, and adds those of its own segments.
 */
export function segmentSum({ inputs, attrs, backend }: KernelCall): tf.TensorInfo | undefined {
  const { x, segmentIds } = inputs as Record<string, tf.Tensor>;
  const segments = attrs!.numSegments as number;
  if (x.dtype !== "float32" || x.size === 0 || segments === 0) return undefined;
  const [rows] = x.shape, columns = x.size / rows;
  const sums = stockKernel("webgpu", "Fill")({
    inputs: {},
    backend,
    attrs: { shape: x.shape.with(0, segments), value: 0, dtype: "float32" },
  }) as tf.TensorInfo;
  for (let start = 0; start < rows; start += ROWS_A_DISPATCH) {
    launch(backend as WebGPUBackend, {
      reads: { x, segmentIds },
      writes: { sums },
      integers: { start, end: Math.min(rows, start + ROWS_A_DISPATCH), columns, segments },
      workgroups: columns,
      threads: THREADS,
      code: `fn run(column: i32, thread: i32) {
          if (column >= given.columns) { return; }
          for (var row = given.start; row < given.end; row++) {
            let segment = segmentIds[row];
            if (segment >= 0 && segment < given.segments && segment % ${THREADS} == thread) {
              sums[segment * given.columns + column] += x[row * given.columns + column];
            }
          }
        }`,
    });
  }
  return sums;
}
