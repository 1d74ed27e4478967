import { messageOf, OddrowError, UsageError } from "../../errors.ts";
import type { DevicePlan } from "../device.ts";
import { DeviceError } from "../device_error.ts";

/** What a job is given beside its input. */
export interface JobRun<Progress = never> {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Functions whose inputs, progress and results are plain data. */
export type Jobs = Readonly<Record<string, (input: never, run: JobRun<unknown>) => unknown>>;

/** One job to run, and where it computes. */
export interface Request {
  readonly name: string;
  readonly input: unknown;
  readonly plan: DevicePlan;
  /** The fields of `input` that a worker should keep for later jobs. */
  readonly shared: readonly string[];
}

/** What a worker is told first: the module that exports its `jobs`, and the exit gate. */
export type Setup = readonly [module: string, gate: Int32Array];

/** An error in a form that keeps its class between threads. */
export interface Failure {
  /** Its place among the classes that callers tell apart, or -1. */
  readonly kind: number;
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

/** A worker's answers to a request: any amount of progress, then a result or a failure. */
export type Reply = { progress: unknown } | { result: unknown } | { failure: Failure };

/** By address, the modules that have loaded. Even then, `import` takes a turn of the event loop. */
const loaded = new Map<string, { jobs: Jobs }>();

/** Runs one job on this thread. */
export async function runJob(
  module: string,
  { name, input }: Request,
  run: JobRun<unknown>,
): Promise<unknown> {
  const { jobs } = loaded.get(module) ?? loaded.getOrInsert(module, await import(module));
  return await jobs[name](input as never, run);
}

/** The errors that callers tell apart, subclasses first. */
const KINDS = [UsageError, DeviceError, OddrowError, Deno.errors.NotCapable];

/** Packs whatever was thrown. */
export function toFailure(error: unknown): Failure {
  const { name = "Error", stack = undefined } = error instanceof Error ? error : {};
  return {
    kind: KINDS.findIndex((kind) => error instanceof kind),
    name,
    message: messageOf(error),
    stack,
  };
}

/** Unpacks what a worker threw. */
export function toError({ kind, name, message, stack }: Failure): Error {
  return Object.assign(new (KINDS[kind] ?? Error)(message), { name, stack });
}
