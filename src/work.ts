/**
 * Long computations on a thread that has other duties, such as answering keys. They are written as
 * generators, which yield wherever they may be paused.
 *
 * @module
 */
import { setImmediate } from "node:timers/promises";

/** A computation that can be paused. */
export type Work<T> = Generator<void, T>;

/** How long work may keep other events waiting. */
const SLICE_MS = 16;

/** The last pause that was asked for. Each waits for a turn of its own, or their slices would add up. */
let lastPause = Promise.resolve();

/** Tells a long computation when to let the event loop run, so that an abort can reach it. */
export class Pacer {
  readonly #signal?: AbortSignal;
  #resumed = performance.now();

  constructor(signal?: AbortSignal) {
    signal?.throwIfAborted();
    this.#signal = signal;
  }

  /** Whether it is time for a {@link pause}. */
  get due(): boolean {
    return this.#signal?.aborted || performance.now() - this.#resumed >= SLICE_MS;
  }

  /** Lets waiting events run, and throws the signal's reason if it has aborted. */
  async pause(): Promise<void> {
    // A timer of no length would sleep for a millisecond or more.
    await (lastPause = lastPause.then(() => setImmediate()));
    this.#signal?.throwIfAborted();
    this.#resumed = performance.now();
  }
}

/** Does work in one go. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** Does work a slice at a time, and rejects with the signal's reason if that aborts in between. */
export async function inSlices<T>(work: Work<T>, signal?: AbortSignal): Promise<T> {
  const pacer = new Pacer(signal);
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
    if (pacer.due) await pacer.pause();
  }
}

/** Like `items.map`, with a chance to pause after each item. */
export function* mapping<T, U>(
  items: readonly T[],
  make: (item: T, index: number) => U,
): Work<U[]> {
  const made: U[] = [];
  for (const item of items) {
    made.push(make(item, made.length));
    yield;
  }
  return made;
}

/** `promise`, whose failure does not count as unhandled while other things are awaited first. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
