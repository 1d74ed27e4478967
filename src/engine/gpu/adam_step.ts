/** The optimiser's step on WebGPU: one dispatch for as many weights as a shader may be given. */
import type { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import type { AdamStep } from "../adam.ts";
import type { KernelCall } from "../replace_kernel.ts";
import type { tf } from "../tf.ts";
import { launch } from "./launch.ts";

const THREADS = 128;

/** A weight, its gradient, and where its part of the moments starts. */
interface Part {
  readonly weight: tf.Tensor;
  readonly gradient: tf.Tensor;
  readonly start: number;
}

/** An object with a field for each part: `name0`, `name1` and so on. */
function numbered<T>(name: string, parts: Part[], value: (part: Part) => T): Record<string, T> {
  return Object.fromEntries(parts.map((part, i) => [name + i, value(part)]));
}

/** Adds the parts' squared gradients to `norm`, or starts it from them. */
function addSquares(backend: WebGPUBackend, parts: Part[], norm: tf.TensorInfo): void {
  const loops = parts.map((_, i) =>
    `for (var at = thread; at < given.size${i}; at += ${THREADS}) { total += g${i}[at] * g${i}[at]; }`
  );
  launch(backend, {
    reads: numbered("g", parts, ({ gradient }) => gradient),
    writes: { norm },
    integers: { start: parts[0].start, ...numbered("size", parts, ({ weight }) => weight.size) },
    workgroups: 1,
    threads: THREADS,
    code: `var<workgroup> totals: array<f32, ${THREADS}>;
      fn run(group: i32, thread: i32) {
        var total = 0.0;
        ${loops.join("\n")}
        totals[thread] = total;
        workgroupBarrier();
        if (thread > 0) { return; }
        for (var other = 1; other < ${THREADS}; other++) { total += totals[other]; }
        norm[0] = total + select(norm[0], 0.0, given.start == 0);
      }`,
  });
}

function update(
  backend: WebGPUBackend,
  parts: Part[],
  { mean, square, peak }: Record<string, tf.Tensor>,
  { clip = 0, decay, shrink, gain1, gain2, rate, epsilon }: AdamStep,
  norm?: tf.TensorInfo,
): void {
  const size = parts.reduce((total, { weight }) => total + weight.size, 0);
  const branches = parts.map((_, i) =>
    `if (at < given.size${i}) { w${i}[at] = moved(w${i}[at], g${i}[at], place); return; }
    at -= given.size${i};`
  );
  launch(backend, {
    reads: { ...numbered("g", parts, ({ gradient }) => gradient), ...norm && { norm } },
    writes: { ...numbered("w", parts, ({ weight }) => weight), mean, square, ...peak && { peak } },
    integers: { start: parts[0].start, ...numbered("size", parts, ({ weight }) => weight.size) },
    floats: { clip, decay, shrink, gain1, gain2, rate, epsilon },
    workgroups: Math.ceil(size / THREADS),
    threads: THREADS,
    code: `fn moved(weight: f32, gradient: f32, place: i32) -> f32 {
        let scale = ${norm ? "given.clip / max(given.clip, sqrt(norm[0]))" : "1.0"};
        let g = scale * gradient + given.decay * weight;
        mean[place] += given.gain1 * (g - mean[place]);
        square[place] += given.gain2 * (g * g - square[place]);
        ${peak ? "peak[place] = max(peak[place], square[place]);" : ""}
        let divisor = sqrt(${peak ? "peak" : "square"}[place]) + given.epsilon;
        return given.shrink * weight - given.rate * mean[place] / divisor;
      }
      fn run(group: i32, thread: i32) {
        var at = group * ${THREADS} + thread;
        let place = given.start + at;
        ${branches.join("\n")}
      }`,
  });
}

/** The `AdamStep` kernel. It changes the weights and the moments in place, and has no outputs. */
export function adamStep({ inputs, attrs, backend: given }: KernelCall): tf.TensorInfo[] {
  const [backend, step] = [given as WebGPUBackend, attrs as unknown as AdamStep];
  // The moments and the gradients' squared norm take a binding each, and a weight takes two.
  const taken = Object.keys(inputs).length + Number(step.clip !== undefined);
  const bindings = backend.device.limits.maxStorageBuffersPerShaderStage - taken;
  const groupSize = Math.floor(bindings / 2);
  const groups: Part[][] = [];
  let start = 0;
  step.weights.forEach((weight, i) => {
    if (weight.size === 0) return;
    if (groups.length === 0 || groups.at(-1)!.length === groupSize) groups.push([]);
    groups.at(-1)!.push({ weight, gradient: step.gradients[i], start });
    start += weight.size;
  });

  const norm = step.clip === undefined ? undefined : backend.makeTensorInfo([1], "float32");
  if (norm) { for (const parts of groups) addSquares(backend, parts, norm); }
  for (const parts of groups) {
    update(backend, parts, inputs as Record<string, tf.Tensor>, step, norm);
  }
  if (norm) backend.disposeData(norm.dataId);
  return [];
}
