import { type DevicePlan, gpusOf, preferPlan, samePlan } from "../device.ts";
import { exitGate } from "../exit_gate.ts";
import { moduleUrl } from "../module_url.ts";
import { keepAlive } from "./keep_alive.ts";
import { type JobRun, type Reply, type Request, runJob, toError } from "./protocol.ts";
// `deno pack` compiles only the modules that an import reaches.
import type {} from "./worker.ts";

/** A place where jobs run, one at a time. */
export interface Executor {
  /** Gets ready for the first job. */
  warm(): void;
  run(request: Request, run: Required<JobRun<unknown>>): Promise<unknown>;
  /** Gives up what it holds. It can still take another job. */
  stop(): void;
}

/**
 * How long the program outlives a WebGPU worker. If the worker is the last to let go of the graphics
 * driver, it unloads code that the exiting process is about to run.
 */
const DRIVER_GRACE_MS = 500;

/** The jobs in progress on this thread, which can use only one plan at a time. */
const local = new Map<Promise<unknown>, DevicePlan>();

/** Runs jobs on the calling thread, where an abort lands when the job next checks its signal. */
export function localExecutor(module: string): Executor {
  return {
    warm() {},
    async run(request, run) {
      while (local.values().some((other) => !samePlan(other, request.plan))) {
        await Promise.allSettled(local.keys());
      }
      preferPlan(request.plan);
      const job = runJob(module, request, run);
      local.set(job, request.plan);
      const result = await job.finally(() => local.delete(job));
      run.signal.throwIfAborted();
      return result;
    },
    stop() {},
  };
}

/**
 * Runs jobs in a worker. An abort ends the worker at once, and the next job starts another. Between
 * jobs, it does not keep the program from ending.
 */
export function workerExecutor(module: string): Executor {
  let worker: Worker | undefined;
  let usedWebGpu = false;
  /** The shared value that the worker holds for each field of an input. */
  const sent = new Map<string, unknown>();

  function warm(): Worker {
    if (worker) return worker;
    worker = new Worker(moduleUrl("./worker", import.meta.url), { type: "module" });
    worker.postMessage([module, exitGate()]);
    keepAlive(worker, false);
    worker.onerror = (event) => {
      event.preventDefault();
      stop();
    };
    return worker;
  }

  function stop(): void {
    worker?.terminate();
    if (worker && usedWebGpu) setTimeout(() => {}, DRIVER_GRACE_MS);
    worker = undefined;
    sent.clear();
  }

  /** Posts a request, without the shared values that the worker holds already. */
  function post(worker: Worker, request: Request): void {
    const input = request.input as Record<string, unknown>;
    const held = request.shared.filter((field) => sent.get(field) === input[field]);
    const blanks = Object.fromEntries(held.map((field) => [field, undefined]));
    worker.postMessage(held.length > 0 ? { ...request, input: { ...input, ...blanks } } : request);
    for (const field of request.shared) sent.set(field, input[field]);
    usedWebGpu ||= gpusOf(request.plan).includes("webgpu");
  }

  function run(request: Request, run: Required<JobRun<unknown>>): Promise<unknown> {
    const listening = new AbortController();
    const options = { signal: listening.signal };
    return new Promise((resolve, reject) => {
      const abandon = (reason: unknown): void => {
        stop();
        reject(reason);
      };
      const receive = ({ data }: MessageEvent<Reply>): void => {
        if ("result" in data) return resolve(data.result);
        if ("failure" in data) return reject(toError(data.failure));
        try {
          run.onProgress(data.progress);
        } catch (error) {
          abandon(error);
        }
      };
      const worker = warm();
      keepAlive(worker, true);
      worker.addEventListener("message", receive, options);
      worker.addEventListener("error", ({ message }) => abandon(new Error(message)), options);
      run.signal.addEventListener("abort", () => abandon(run.signal.reason), options);
      post(worker, request);
    }).finally(() => {
      listening.abort(null);
      if (worker) keepAlive(worker, false);
    });
  }

  return { warm, run, stop };
}
