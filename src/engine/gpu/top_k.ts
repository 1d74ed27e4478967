/** Selection on WebGPU in one dispatch. The stock kernel sorts every row, in dozens. */
import type { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import type { KernelCall } from "../replace_kernel.ts";
import type { tf } from "../tf.ts";
import { launch } from "./launch.ts";

const THREADS = 32;
/** Past this many turns of a thread's loops, sorting is cheaper. Some drivers also end loops early. */
const MAX_TURNS = 2 ** 15;

/**
 * The `TopK` kernel, with a workgroup for each row. In each of `k` rounds its threads find the best
 * element after the last one chosen. Equal values keep their order, as on the CPU.
 */
export function topK({ inputs, attrs, backend: given }: KernelCall): tf.TensorInfo[] | undefined {
  const [backend, x, k] = [given as WebGPUBackend, inputs.x as tf.Tensor, attrs!.k as number];
  const size = x.shape.at(-1)!;
  const turns = k * (size / THREADS + THREADS);
  if (x.dtype !== "float32" || k === 0 || x.size === 0 || turns > MAX_TURNS) return undefined;
  const values = backend.makeTensorInfo(x.shape.with(-1, k), "float32");
  const indices = backend.makeTensorInfo(values.shape, "int32");
  const rows = x.size / size;
  launch(backend, {
    reads: { x },
    writes: { values, indices },
    integers: { rows, size, k },
    workgroups: rows,
    threads: THREADS,
    code: `// An element is an integer that sorts as its value does, NaN included, and its place.
      var<workgroup> bests: array<vec2<i32>, ${THREADS}>;
      fn precedes(a: vec2<i32>, b: vec2<i32>) -> bool {
        return a.x > b.x || (a.x == b.x && a.y < b.y);
      }
      fn run(row: i32, thread: i32) {
        if (row >= given.rows) { return; }
        var last = vec2<i32>(0x7fffffff, -1);
        for (var rank = 0; rank < given.k; rank++) {
          var best = vec2<i32>(-0x7fffffff - 1, given.size);
          for (var place = thread; place < given.size; place += ${THREADS}) {
            let bits = bitcast<i32>(x[row * given.size + place]);
            let element = vec2<i32>(select(bits, -(bits & 0x7fffffff), bits < 0), place);
            if (precedes(last, element) && precedes(element, best)) { best = element; }
          }
          bests[thread] = best;
          workgroupBarrier();
          for (var other = 0; other < ${THREADS}; other++) {
            if (precedes(bests[other], best)) { best = bests[other]; }
          }
          workgroupBarrier();
          last = best;
          if (thread == 0) {
            values[row * given.k + rank] = x[row * given.size + best.y];
            indices[row * given.k + rank] = best.y;
          }
        }
      }`,
  });
  return [values, indices];
}
