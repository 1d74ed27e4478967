/** What some work asked of WebGPU on this thread. */
export interface Counts {
  /** Buffers mapped for reading. */
  readonly reads: number;
  readonly dispatches: number;
}

/** Counts the WebGPU calls of `work`. If `dry`, no shader runs, so every result is zero. */
export async function countCalls<T>(
  work: () => Promise<T>,
  { dry = false } = {},
): Promise<Counts & { result: T }> {
  const { mapAsync } = GPUBuffer.prototype;
  const { dispatchWorkgroups } = GPUComputePassEncoder.prototype;
  let [reads, dispatches] = [0, 0];
  GPUBuffer.prototype.mapAsync = function (...given) {
    reads++;
    return mapAsync.apply(this, given);
  };
  GPUComputePassEncoder.prototype.dispatchWorkgroups = function (...given) {
    dispatches++;
    if (!dry) dispatchWorkgroups.apply(this, given);
  };
  try {
    const result = await work();
    return { result, reads, dispatches };
  } finally {
    GPUBuffer.prototype.mapAsync = mapAsync;
    GPUComputePassEncoder.prototype.dispatchWorkgroups = dispatchWorkgroups;
  }
}
