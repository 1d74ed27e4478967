import { planFor } from "./auto/choose.ts";
import { type DeviceName, type DevicePlan, gpusOf, onlyOn } from "./device.ts";
import { DeviceError } from "./device_error.ts";
import { type Executor, localExecutor, workerExecutor } from "./pool/executor.ts";
import type { JobRun, Jobs } from "./pool/protocol.ts";

export type { JobRun };

/** How many workers a pool may start, and where they compute. */
export interface PoolOptions {
  /** By default one a core. With 0, jobs run on the calling thread, one after another. */
  readonly size?: number;
  readonly device?: DeviceName;
}

type Job<J, Name extends keyof J> = J[Name] extends
  (input: infer Input, run: JobRun<infer Progress>) => infer Result
  ? { input: Input; run: JobRun<Progress>; result: Awaited<Result> }
  : never;

/** What the jobs of a pool that has ended reject with. One serves all, since it is slow to make. */
export const ENDED: DOMException = new DOMException("The workers have ended.", "AbortError");

function isRecord(value: unknown): value is Record<string, unknown> {
  return value instanceof Object && Object.getPrototypeOf(value) === Object.prototype;
}

/**
 * Spreads independent jobs over workers, in the order they are given. Workers start when first
 * needed. A job sees only its input, so results do not depend on the number of workers.
 *
 * @typeParam J The type of `jobs`, which the module at the given address exports.
 */
export class Pool<J extends Record<keyof J, Jobs[string]>> implements Disposable {
  readonly #disposal = new AbortController();
  readonly #waiting = new Set<(executor: Executor) => void>();
  readonly #open: () => Promise<Executor[]>;
  readonly #options: PoolOptions;
  readonly #shared = new WeakSet<object>();
  readonly #fallbackListeners = new Set<(error: Error) => void>();
  #gpuFailure?: Error;
  #plan = onlyOn("cpu");
  #executors?: Promise<Executor[]>;
  #idle: Executor[] = [];

  constructor(module: URL, options: PoolOptions = {}) {
    const { size = navigator.hardwareConcurrency, device = "cpu" } = options;
    this.#options = options;
    this.#open = async () => {
      this.#plan = await planFor(device);
      // TensorFlow's addon is not safe to load on two threads, nor in a worker that may be ended.
      const length = gpusOf(this.#plan).includes("cuda") ? 0 : size;
      const executors = length > 0
        ? Array.from({ length }, () => workerExecutor(module.href))
        : [localExecutor(module.href)];
      this.#idle = executors.toReversed();
      return executors;
    };
  }

  /** Starts up to `count` workers now, so that they load while the caller does something else. */
  warm(count = Infinity): void {
    this.#ready().then((executors) => {
      if (!this.#disposal.signal.aborted) {
        executors.slice(0, count).forEach((executor) => executor.warm());
      }
    }, () => {/* The first job reports a missing device. */});
  }

  /**
   * Marks a large value that will not change, such as a model. Where it is a field of a job's input,
   * it goes to each worker once, which keeps it until another shared value comes in that field.
   */
  share(value: object): void {
    this.#shared.add(value);
  }

  /**
   * Calls `listener` if a GPU that `auto` chose fails, or has failed. Its jobs, and all later ones,
   * run on the CPU. Gives the function that ends the listening.
   */
  onFallback(listener: (error: Error) => void): () => void {
    if (this.#gpuFailure) listener(this.#gpuFailure);
    this.#fallbackListeners.add(listener);
    return () => this.#fallbackListeners.delete(listener);
  }

  /** Runs a job as soon as a worker is free. An abort rejects with the signal's reason. */
  async run<Name extends keyof J & string>(
    name: Name,
    input: Job<J, Name>["input"],
    run: Job<J, Name>["run"] = {},
  ): Promise<Job<J, Name>["result"]> {
    const { signal: given, onProgress = () => {} } = run as JobRun<unknown>;
    const signal = AbortSignal.any([...given ? [given] : [], this.#disposal.signal]);
    await this.#ready();
    signal.throwIfAborted();
    const executor = this.#idle.pop() ?? await this.#nextFree(signal);
    const shared = Object.entries(isRecord(input) ? input : {}).flatMap(([field, value]) =>
      this.#shared.has(value as object) ? [field] : []
    );
    try {
      for (;;) {
        signal.throwIfAborted();
        const request = { name, input, shared, plan: this.#plan };
        try {
          return await executor.run(request, { signal, onProgress }) as Job<J, Name>["result"];
        } catch (error) {
          this.#fallBack(request.plan, error);
        }
      }
    } finally {
      this.#release(executor);
    }
  }

  /** Ends every worker. Jobs that have not finished are rejected. */
  [Symbol.dispose](): void {
    this.#disposal.abort(ENDED);
    for (const executor of this.#idle) executor.stop();
  }

  /** Turns to the CPU if `error` is the failure of a GPU that `auto` chose. Otherwise throws it. */
  #fallBack(failed: DevicePlan, error: unknown): void {
    const chosen = this.#options.device === "auto" && gpusOf(failed).length > 0;
    if (!(chosen && error instanceof DeviceError)) throw error;
    if (this.#plan !== failed) return;
    this.#plan = onlyOn("cpu");
    this.#gpuFailure = error;
    for (const listener of this.#fallbackListeners) listener(error);
  }

  #ready(): Promise<Executor[]> {
    return this.#executors ??= this.#open();
  }

  #nextFree(signal: AbortSignal): Promise<Executor> {
    const { promise, resolve, reject } = Promise.withResolvers<Executor>();
    const leave = (): void => {
      this.#waiting.delete(resolve);
      reject(signal.reason);
    };
    this.#waiting.add(resolve);
    signal.addEventListener("abort", leave);
    return promise.finally(() => signal.removeEventListener("abort", leave));
  }

  #release(executor: Executor): void {
    if (this.#disposal.signal.aborted) executor.stop();
    const [next] = this.#waiting;
    if (this.#waiting.delete(next)) next(executor);
    else this.#idle.push(executor);
  }
}
