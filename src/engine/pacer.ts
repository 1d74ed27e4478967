import { setImmediate } from "node:timers/promises";

const SLICE_MS = 40;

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
    await setImmediate();
    this.#signal?.throwIfAborted();
    this.#resumed = performance.now();
  }
}
