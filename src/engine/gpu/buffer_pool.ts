/** The most bytes that are kept for reuse while no tensor needs them. */
const MAX_IDLE_BYTES = 2 ** 28;

function keyOf(size: number, usage: GPUBufferUsageFlags): string {
  return `${size}/${usage}`;
}

/**
 * Takes the place of the backend's buffer manager, whose method names it keeps. That one reuses a
 * buffer only for the very same size and never frees any, so work whose shapes vary fills the GPU.
 * This one destroys the buffers that have been idle longest, and so never holds more than twice
 * what was in use at once.
 */
export class BufferPool {
  numBytesUsed = 0;
  /** The bytes in use, and those that are idle. */
  numBytesAllocated = 0;
  readonly #device: Pick<GPUDevice, "createBuffer">;
  /** The idle buffers in the order of their release, and the same by size and usage. */
  readonly #idle = new Set<GPUBuffer>();
  readonly #idleByKey = new Map<string, GPUBuffer[]>();
  #peakBytesUsed = 0;

  constructor(device: Pick<GPUDevice, "createBuffer">) {
    this.#device = device;
  }

  /** An idle buffer, which is not mapped, or else a new one. */
  acquireBuffer(
    size: number,
    usage: GPUBufferUsageFlags,
    mappedAtCreation = false,
    reuse = true,
  ): GPUBuffer {
    let buffer = reuse ? this.#takeIdle(keyOf(size, usage), "pop") : undefined;
    if (!buffer) {
      buffer = this.#device.createBuffer({ size, usage, mappedAtCreation });
      this.numBytesAllocated += size;
    }
    this.numBytesUsed += size;
    this.#peakBytesUsed = Math.max(this.#peakBytesUsed, this.numBytesUsed);
    this.#trim();
    return buffer;
  }

  /** Takes back a buffer. The commands that use it must have been submitted. */
  releaseBuffer(buffer: GPUBuffer, reuse = true): void {
    this.numBytesUsed -= buffer.size;
    if (!reuse) return this.#destroy(buffer);
    const key = keyOf(buffer.size, buffer.usage);
    if (!this.#idleByKey.has(key)) this.#idleByKey.set(key, []);
    this.#idleByKey.get(key)!.push(buffer);
    this.#idle.add(buffer);
    this.#trim();
  }

  /** Destroys the idle buffers, and forgets how much was once in use. */
  dispose(): void {
    this.#trim(0);
    this.#peakBytesUsed = this.numBytesUsed;
  }

  #trim(limit = Math.min(2 * this.#peakBytesUsed, this.numBytesUsed + MAX_IDLE_BYTES)): void {
    if (this.numBytesAllocated <= limit) return;
    for (const { size, usage } of this.#idle) {
      this.#destroy(this.#takeIdle(keyOf(size, usage), "shift")!);
      if (this.numBytesAllocated <= limit) return;
    }
  }

  /** The newest (`pop`) or the oldest (`shift`) idle buffer of a key. */
  #takeIdle(key: string, end: "pop" | "shift"): GPUBuffer | undefined {
    const alike = this.#idleByKey.get(key);
    const buffer = alike?.[end]();
    if (buffer) this.#idle.delete(buffer);
    if (alike?.length === 0) this.#idleByKey.delete(key);
    return buffer;
  }

  #destroy(buffer: GPUBuffer): void {
    this.numBytesAllocated -= buffer.size;
    buffer.destroy();
  }
}
