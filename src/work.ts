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
const SLICE_MS = 8;

/** Does work in one go. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** Does work a slice at a time, and rejects with the signal's reason if that aborts in between. */
export async function inSlices<T>(work: Work<T>, signal?: AbortSignal): Promise<T> {
  let deadline = performance.now() + SLICE_MS;
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
    if (performance.now() < deadline) continue;
    await setImmediate();
    signal?.throwIfAborted();
    deadline = performance.now() + SLICE_MS;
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
