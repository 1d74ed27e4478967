import { ready } from "../../../src/engine/device.ts";
import type { JobRun } from "../../../src/engine/pool.ts";
import { OddrowError, UsageError } from "../../../src/errors.ts";

const thread = crypto.randomUUID();

/** Jobs for the pool's tests. */
export const jobs = {
  thread: () => thread,

  count(to: number, { onProgress }: JobRun<number>) {
    for (let i = 1; i <= to; i++) onProgress?.(i);
    return Float32Array.of(to);
  },

  fail(kind: "usage" | "data" | "bug"): never {
    throw new { usage: UsageError, data: OddrowError, bug: RangeError }[kind](`a ${kind} fault`);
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
    const seen = new Set<string>();
    await ready();
    for (let i = 0; i < 5; i++) {
      await new Promise((resolve) => setTimeout(resolve, 50));
      seen.add(tf.getBackend());
    }
    return [...seen];
  },

  async fit(seed: number) {
    const { fitToy } = await import("./toy.ts");
    return await fitToy({ seed });
  },
};
