/**
 * Runs a shader of ours on the backend's tensors. The backend's own way allows one output, and no
 * change in place. What is used here is internal to the pinned version.
 *
 * @module
 */
import type { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import { beforeExit } from "../exit_gate.ts";
import type { tf } from "../tf.ts";

/** One run of a compute shader. Its tensors must not be empty. */
export interface Launch {
  /** The tensors that it reads, and those that it may also write, by their names as flat arrays. */
  readonly reads: Readonly<Record<string, tf.TensorInfo>>;
  readonly writes: Readonly<Record<string, tf.TensorInfo>>;
  /** The fields of its uniform `given`. Changing them compiles no new shader. */
  readonly integers: Readonly<Record<string, number>>;
  readonly floats?: Readonly<Record<string, number>>;
  readonly workgroups: number;
  /** The threads in each workgroup. */
  readonly threads: number;
  /**
   * WGSL that defines `fn run(group: i32, thread: i32)`, and uses every tensor. It may be called for
   * a few workgroups more than were asked for.
   */
  readonly code: string;
}

/** The backend's private members that queue work. */
interface Internals {
  readonly commandEncoder: GPUCommandEncoder;
  readonly commandQueueOwnedIds: WeakSet<object>;
  computePassEncoder: GPUComputePassEncoder | null;
  dispatchCountInPass: number;
  makeUniforms(fields: { type: string; data: number[] }[]): GPUBufferBinding;
}

/** The commands that wait for a GPU at most, as in the backend itself. */
const MAX_QUEUED = 15;

const pipelines = new WeakMap<GPUDevice, Map<string, GPUComputePipeline>>();

/** The backend, with the members that its types hide. */
export function internalsOf(backend: WebGPUBackend): Internals {
  return backend as unknown as Internals;
}

function sourceOf({ reads, writes, integers, floats = {}, threads, code }: Launch): string {
  const arrays = (tensors: Launch["reads"], access: string): string[] =>
    Object.entries(tensors).map(([name, { dtype }]) =>
      `var<storage, ${access}> ${name}: array<${dtype === "float32" ? "f32" : "i32"}>;`
    );
  const fields = [
    ...Object.keys(integers).map((name) => `${name}: i32`),
    ...Object.keys(floats).map((name) => `${name}: f32`),
  ];
  const bindings = [
    ...arrays(reads, "read"),
    ...arrays(writes, "read_write"),
    "var<uniform> given: Given;",
  ];
  return `struct Given { ${fields.join(", ")} }
    ${bindings.map((binding, i) => `@group(0) @binding(${i}) ${binding}`).join("\n")}
    ${code}
    @compute @workgroup_size(${threads})
    fn main(
      @builtin(workgroup_id) id: vec3<u32>,
      @builtin(num_workgroups) count: vec3<u32>,
      @builtin(local_invocation_index) thread: u32,
    ) {
      run(i32(id.y * count.x + id.x), i32(thread));
    }`;
}

function pipelineOf(device: GPUDevice, code: string): GPUComputePipeline {
  const known = pipelines.get(device) ?? new Map<string, GPUComputePipeline>();
  pipelines.set(device, known);
  if (!known.has(code)) {
    const compute = { module: device.createShaderModule({ code }), entryPoint: "main" };
    known.set(code, device.createComputePipeline({ layout: "auto", compute }));
  }
  return known.get(code)!;
}

/** Queues one dispatch. */
export function launch(backend: WebGPUBackend, job: Launch): void {
  const { device, tensorMap } = backend;
  const internals = internalsOf(backend);
  const buffers = Object.values({ ...job.reads, ...job.writes }).map(({ dataId }) => {
    backend.uploadToGPU(dataId);
    internals.commandQueueOwnedIds.add(dataId);
    return { buffer: tensorMap.get(dataId).resource as GPUBuffer };
  });
  // The backend keeps the values that it last read, and these are about to change.
  for (const { dataId } of Object.values(job.writes)) tensorMap.get(dataId).values = null!;
  const uniforms = internals.makeUniforms([
    ...Object.values(job.integers).map((value) => ({ type: "int32", data: [value] })),
    ...Object.values(job.floats ?? {}).map((value) => ({ type: "float32", data: [value] })),
  ]);
  beforeExit(() => {
    const pipeline = pipelineOf(device, sourceOf(job));
    const entries = [...buffers, uniforms].map((resource, binding) => ({ binding, resource }));
    backend.ensureCommandEncoderReady();
    const pass = internals.computePassEncoder ??= internals.commandEncoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    );
    const lines = Math.ceil(job.workgroups / device.limits.maxComputeWorkgroupsPerDimension);
    pass.dispatchWorkgroups(Math.ceil(job.workgroups / lines), lines);
    if (++internals.dispatchCountInPass < MAX_QUEUED) return;
    backend.endComputePassEncoder();
    backend.submitQueue();
  });
}
