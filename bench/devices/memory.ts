import { tf } from "../../src/engine/tf.ts";

/**
 * The most bytes that the WebGPU buffers made by `work` held at once, counted at the device. The
 * `webgpu` backend must have started. Its idle buffers are freed first, so that none is reused.
 */
export async function peakBytes(work: () => Promise<unknown>): Promise<number> {
  const backend = tf.findBackend("webgpu") as unknown as { bufferManager: { dispose(): void } };
  backend.bufferManager.dispose();
  const { createBuffer } = GPUDevice.prototype;
  const { destroy } = GPUBuffer.prototype;
  const live = new WeakSet<GPUBuffer>();
  let [held, peak] = [0, 0];
  GPUDevice.prototype.createBuffer = function (descriptor) {
    const buffer = createBuffer.call(this, descriptor);
    live.add(buffer);
    peak = Math.max(peak, held += buffer.size);
    return buffer;
  };
  GPUBuffer.prototype.destroy = function () {
    if (live.delete(this)) held -= this.size;
    return destroy.call(this);
  };
  try {
    await work();
    return peak;
  } finally {
    GPUDevice.prototype.createBuffer = createBuffer;
    GPUBuffer.prototype.destroy = destroy;
  }
}
