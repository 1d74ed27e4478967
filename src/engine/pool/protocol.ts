import { messageOf, OddrowError, UsageError } from "../../errors.ts";
import type { DeviceName } from "../device.ts";

/** What a job is given beside its input. */
export interface JobRun<Progress = never> {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Functions whose inputs, progress and results are plain data. */
export type Jobs = Readonly<Record<string, (input: never, run: JobRun<unknown>) => unknown>>;

/** What a worker is told first: the module that exports its `jobs`, and where they compute. */
export interface Setup {
  readonly module: string;
  readonly device: DeviceName;
}

/** Every later message to a worker. */
export interface Request {
  readonly name: string;
  readonly input: unknown;
}

/** An error in a form that keeps its class between threads. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

/** A worker's answers to a request: any amount of progress, then a result or a failure. */
export type Reply = { progress: unknown } | { result: unknown } | { failure: Failure };

/** Runs one job on this thread. */
export async function runJob(
  module: string,
  { name, input }: Request,
  run: JobRun<unknown>,
): Promise<unknown> {
  const { jobs }: { jobs: Jobs } = await import(module);
  return await jobs[name](input as never, run);
}

/** Packs whatever was thrown. */
export function toFailure(error: unknown): Failure {
  const { name = "Error", stack = undefined } = error instanceof Error ? error : {};
  return { name, message: messageOf(error), stack };
}

/** The errors that callers tell apart. */
const KINDS = [UsageError, OddrowError, Deno.errors.NotCapable];

/** Unpacks what a worker threw. */
export function toError({ name, message, stack }: Failure): Error {
  const kind = KINDS.find((kind) => kind.name === name) ?? Error;
  return Object.assign(new kind(message), { name, stack });
}
