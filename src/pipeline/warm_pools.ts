/**
 * Workers that stay up between a model's calls. Models that ask for the same workers share them, so
 * the threads stay few however many models a program makes and never disposes of.
 *
 * @module
 */
import type { DeviceName } from "../engine/device.ts";
import { moduleUrl } from "../engine/module_url.ts";
import { Pool } from "../engine/pool.ts";
import { CAN_UNREF } from "../engine/pool/keep_alive.ts";
import type { jobs } from "./jobs.ts";

/** A pool of the pipeline's jobs. */
export type JobPool = Pool<typeof jobs>;

const JOBS = moduleUrl("./jobs", import.meta.url);

/** A pool for one operation, which must dispose of it. */
export function newPool(size: number, device: DeviceName): JobPool {
  return new Pool(JOBS, { size, device });
}

/** By size and device, the pool and the number of models that hold it. */
const shared = new Map<string, { readonly pool: JobPool; holders: number }>();

/** The pools that one model holds. A pool ends when the last of its holders is disposed of. */
export class WarmPools implements Disposable {
  readonly #held = new Set<string>();

  /** The pool of `size` workers, or nothing if there are none to keep. */
  get(size: number, device: DeviceName): JobPool | undefined {
    if (size === 0 || !CAN_UNREF) return undefined;
    const key = `${size} ${device}`;
    const entry = shared.getOrInsertComputed(
      key,
      () => ({ pool: newPool(size, device), holders: 0 }),
    );
    if (!this.#held.has(key)) entry.holders++;
    this.#held.add(key);
    return entry.pool;
  }

  [Symbol.dispose](): void {
    for (const key of this.#held) {
      const entry = shared.get(key)!;
      if (--entry.holders > 0) continue;
      entry.pool[Symbol.dispose]();
      shared.delete(key);
    }
    this.#held.clear();
  }
}
