/**
 * Reads a pipe whose writer may be waiting for an answer.
 *
 * @module
 */
import { setImmediate } from "node:timers/promises";
import { awaitedLater } from "../../work.ts";

/** A block without bytes, which asks a reader to hand on the rows that it has. */
export const PAUSE: Uint8Array = new Uint8Array(0);

/** Input has paused once it is silent for this long. */
const SILENCE_MS = 20;
/** Input that trickles without a pause is handed on this often. */
const HELD_MS = 200;
/** The most that a pipe holds, on most systems. */
const READ_BYTES = 2 ** 16;

/** Whether `reading` is still open after {@link SILENCE_MS}. */
async function isSilent(reading: Promise<unknown>): Promise<boolean> {
  const { promise: silence, resolve } = Promise.withResolvers<true>();
  // On a busy thread the timer may run before a read that has ended, so that gets one more turn.
  const timer = setTimeout(() => setImmediate().then(() => resolve(true)), SILENCE_MS);
  try {
    return await Promise.race([reading.then(() => false), silence]);
  } finally {
    clearTimeout(timer);
  }
}

/** The bytes of a pipe as they come, with a {@link PAUSE} wherever rows should wait no longer. */
export async function* readWithPauses(pipe: Pick<Deno.FsFile, "read">): AsyncIterable<Uint8Array> {
  const buffer = new Uint8Array(READ_BYTES);
  /** The time spent waiting for input since the last pause, if any has come. */
  let waited: number | undefined;
  for (;;) {
    const [start, reading] = [performance.now(), awaitedLater(pipe.read(buffer))];
    if (waited !== undefined && await isSilent(reading)) {
      waited = undefined;
      yield PAUSE;
    }
    const count = await reading;
    if (count === null) return;
    // A full buffer shows that the writer is ahead, and so is not waiting.
    const isFresh = waited === undefined || count === READ_BYTES;
    waited = isFresh ? 0 : waited! + performance.now() - start;
    if (waited >= HELD_MS) {
      waited = 0;
      yield PAUSE;
    }
    yield buffer.slice(0, count);
  }
}
