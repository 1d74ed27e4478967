import { ready } from "../../../src/engine/device.ts";
import { DeviceError } from "../../../src/engine/device_error.ts";
import type { JobRun } from "../../../src/engine/pool.ts";
import { OddrowError, UsageError } from "../../../src/errors.ts";

const thread = crypto.randomUUID();

const seen = new WeakSet<object>();

/** Jobs for the pool's tests. */
export const jobs = {
  thread: () => thread,

  /** The model's name, and whether this thread has met that very object before. */
  meet({ model }: { model: { name: string } }) {
    const met = seen.has(model);
    seen.add(model);
    return [model.name, met];
  },

  count(to: number, { onProgress }: JobRun<number>) {
    for (let i = 1; i <= to; i++) onProgress?.(i);
    return Float32Array.of(to);
  },

  fail(kind: "usage" | "data" | "device" | "bug"): never {
    throw new { usage: UsageError, data: OddrowError, device: DeviceError, bug: RangeError }[kind](
      `a ${kind} fault`,
    );
  },

  /** Never yields, so that only ending its worker stops it. */
  spin(_: null, { onProgress }: JobRun<"spinning">): never {
    onProgress?.("spinning");
    for (;;);
  },

  crash: () =>
    new Promise<never>(() =>
      setTimeout(() => {
        throw new Error("stray");
      })
    ),

  /** The backends that were in use over a quarter of a second. */
  async backends() {
    const { tf } = await import("../../../src/engine/tf.ts");
    const backends = new Set<string>();
    await ready();
    for (let i = 0; i < 5; i++) {
      await new Promise((resolve) => setTimeout(resolve, 50));
      backends.add(tf.getBackend());
    }
    return [...backends];
  },

  async fit(seed: number) {
    const { fitToy } = await import("./toy.ts");
    return await fitToy({ seed });
  },
};
