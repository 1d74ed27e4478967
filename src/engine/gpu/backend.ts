import "@tensorflow/tfjs-backend-webgpu/package.json" with { type: "json" };
import type * as Package from "@tensorflow/tfjs-backend-webgpu";
import { messageOf } from "../../errors.ts";
import { type DeviceError, deviceFailure } from "../device_error.ts";
import { beforeExit } from "../exit_gate.ts";
import { loadPrivately } from "../private_copy.ts";
import type { tf } from "../tf.ts";
import { BufferPool } from "./buffer_pool.ts";
import { internalsOf } from "./launch.ts";

const { WebGPUBackend } = loadPrivately<typeof Package>(
  import.meta.resolve("@tensorflow/tfjs-backend-webgpu"),
);

/** The buffers whose contents have been asked for, and those contents to come. */
interface Download {
  readonly buffers: GPUBuffer[];
  readonly contents: Promise<ArrayBuffer[]>;
}

/**
 * The stock backend with three changes. WebGPU skips work that fails and leaves zeros, which this
 * one refuses to read as results. Since Deno takes over 10 ms to map a buffer of any size, tensors
 * that are asked for together come back in one. And its buffers come from a {@link BufferPool}.
 */
export class StrictBackend extends WebGPUBackend {
  /** WebGPU cannot bind an empty buffer, so this one stands in for every empty tensor. */
  readonly #blank = this.write(new Float32Array(4), [4], "float32");
  #fault?: string;
  #download?: Download;

  constructor(device: GPUDevice, info: GPUAdapterInfo) {
    super(device, info);
    Object.assign(this, { bufferManager: new BufferPool(device) });
    device.addEventListener("uncapturederror", (event) => {
      this.#fault ??= (event as GPUUncapturedErrorEvent).error.message;
    });
    // A lost device reports no further errors.
    device.lost.then(({ message }) => this.#fault = `the device was lost (${message}).`);
  }

  override runWebGPUProgram(
    ...[program, inputs, ...rest]: Parameters<Package.WebGPUBackend["runWebGPUProgram"]>
  ): tf.TensorInfo {
    const bound = inputs.map((input) =>
      input.shape.includes(0)
        ? { dataId: this.#blank, shape: input.shape, dtype: input.dtype }
        : input
    );
    return beforeExit(() => super.runWebGPUProgram(program, bound, ...rest));
  }

  override uploadToGPU(dataId: object): void {
    try {
      super.uploadToGPU(dataId);
    } catch (error) {
      throw this.#failure(error);
    }
  }

  override async getBufferData(buffer: GPUBuffer): Promise<ArrayBuffer> {
    const { buffers, contents } = this.#download ??= this.#startDownload();
    const index = buffers.push(buffer) - 1;
    return (await contents)[index];
  }

  #startDownload(): Download {
    const buffers: GPUBuffer[] = [];
    const contents = Promise.resolve().then(async () => {
      this.#download = undefined;
      const contents = await this.#copyBack(buffers).catch((error) => {
        throw this.#failure(error);
      });
      if (this.#fault !== undefined) throw this.#failure();
      return contents;
    });
    return { buffers, contents };
  }

  async #copyBack(buffers: readonly GPUBuffer[]): Promise<ArrayBuffer[]> {
    const starts = [0];
    for (const { size } of buffers) starts.push(starts.at(-1)! + size);
    const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ;
    const staging = this.device.createBuffer({ size: starts.at(-1)!, usage });
    try {
      this.ensureCommandEncoderReady();
      this.endComputePassEncoder();
      const encoder = internalsOf(this).commandEncoder;
      buffers.forEach((from, i) =>
        encoder.copyBufferToBuffer(from, 0, staging, starts[i], from.size)
      );
      beforeExit(() => this.submitQueue());
      await staging.mapAsync(GPUMapMode.READ);
      const all = staging.getMappedRange();
      return buffers.map((_, i) => all.slice(starts[i], starts[i + 1]));
    } finally {
      staging.destroy();
    }
  }

  #failure(cause?: unknown): DeviceError {
    // A call can fail before `device.lost` has settled.
    const fault = this.#fault ?? `the device was lost or is out of memory (${messageOf(cause)}).`;
    return deviceFailure("WebGPU", fault, cause);
  }
}
