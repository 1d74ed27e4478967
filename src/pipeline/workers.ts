import { type AutoChoice, autoChoice, planFor } from "../engine/auto/choose.ts";
import { DEVICE_NAMES, gpusOf, WORK_KINDS } from "../engine/device.ts";
import { ENDED } from "../engine/pool.ts";
import type { MemberSpec } from "../ensemble/plan.ts";
import { UsageError } from "../errors.ts";
import { suggest } from "../text/nearest.ts";
import { inSlices, type Work } from "../work.ts";
import type { Progress, RunOptions } from "./options.ts";
import { type JobPool, newPool, type WarmPools } from "./warm_pools.ts";

/** The workers of one operation, with its caller's means to follow and stop it. */
export interface Workers extends Disposable {
  readonly pool: JobPool;
  /** How many jobs can run at once. */
  readonly size: number;
  readonly signal?: AbortSignal;
  report(progress: Omit<Progress, "device">): void;
  note(text: string): void;
  /** Does work on the calling thread, a slice at a time, until the signal aborts. */
  paced<T>(work: Work<T>): Promise<T>;
}

/** Past this, the calling thread cannot parse rows as fast as the workers score them. */
const MAX_WORKERS = 8;

/** A note for each GPU that `auto` uses. */
function describeChoice({ plan, gpus }: AutoChoice): string[] {
  return gpusOf(plan).map((device) => {
    const kinds = WORK_KINDS.filter((kind) => plan[kind] === device);
    return `Device ${device}, for ${kinds.join(", ")}: ${gpus[device]}`;
  });
}

/**
 * Starts the workers. Unless the caller says otherwise, `light` work is not worth starting a worker.
 * None starts if one of the `members` is the user's own, since functions cannot cross threads.
 * With `warm`, the workers are those that it keeps, and only their jobs end with the operation.
 */
export async function startWorkers(
  options: RunOptions,
  light: boolean,
  members: readonly MemberSpec[] = [],
  warm?: WarmPools,
): Promise<Workers> {
  const { device: wanted = "auto", signal, onProgress, onNote } = options;
  const { workers = light ? 0 : Math.min(navigator.hardwareConcurrency, MAX_WORKERS) } = options;
  if (!DEVICE_NAMES.includes(wanted)) {
    throw new UsageError(`Unknown device "${wanted}". ${suggest(wanted, DEVICE_NAMES)}`);
  }
  if (!(Number.isInteger(workers) && workers >= 0)) {
    throw new UsageError(`Cannot use ${workers} workers: it takes a whole number from 0.`);
  }
  let [device = "cpu" as const] = gpusOf(await planFor(wanted));
  signal?.throwIfAborted();
  const onFallback = ({ message }: Error): void => {
    device = "cpu";
    onNote?.(`Continuing on the CPU. ${message.split("\n")[0]}`);
  };
  const size = members.some(({ own }) => own !== undefined) ? 0 : workers;
  using held = new DisposableStack();
  const kept = warm?.get(size, wanted);
  const pool = kept ?? newPool(size, wanted);
  held.defer(pool.onFallback(onFallback));
  const ending = kept && new AbortController();
  const stop = (): void =>
    ending ? ending.abort(signal?.aborted ? signal.reason : ENDED) : pool[Symbol.dispose]();
  // A stream that nobody reads on is never disposed of.
  signal?.addEventListener("abort", stop);
  held.defer(() => signal?.removeEventListener("abort", stop));
  held.defer(stop);
  pool.warm();
  if (wanted === "auto") describeChoice(await autoChoice()).forEach((note) => onNote?.(note));
  else if (device !== "cpu") {
    onNote?.(`Device ${device}: ${(await pool.run("device", device, { signal })).detail}`);
  }
  const started = held.move();
  return {
    pool,
    size: Math.max(1, size),
    signal: ending?.signal ?? signal,
    report: (progress) => onProgress?.({ ...progress, device }),
    note: (text) => onNote?.(text),
    paced: (work) => inSlices(work, signal),
    [Symbol.dispose]: () => started.dispose(),
  };
}
