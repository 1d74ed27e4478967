import { Buffer } from "node:buffer";
import type { Random } from "../../src/stats/random.ts";

/** The bytes that mean something to one of the parsers, and some that are not valid text. */
const TELLING = Buffer.from('"""\'\\,,;\t|\n\n\r {}[]:#/`-+.e09%(\0\x1a\x80\xc3\xef\xff', "latin1");
const MAX_CHANGES = 3;
const MAX_RUN = 40;

/** `bytes` with a few random changes: bytes are replaced, added, dropped or repeated, or cut off. */
export function mutate(bytes: Uint8Array, random: Random): Buffer {
  let changed = Buffer.from(bytes);
  for (let count = 1 + random.integer(MAX_CHANGES); count > 0; count--) {
    const at = random.integer(changed.length + 1);
    const run = 1 + random.integer(MAX_RUN);
    const byte = [random.uniform() < 0.8 ? random.pick(TELLING) : random.integer(256)];
    const [dropped, added] = random.pick<[number, ArrayLike<number>]>([
      [1, byte],
      [1, byte],
      [0, byte],
      [0, byte],
      [1, []],
      [run, []],
      [0, changed.subarray(at, at + run)],
      [changed.length, []],
    ]);
    const parts = [changed.subarray(0, at), Uint8Array.from(added), changed.subarray(at + dropped)];
    changed = Buffer.concat(parts);
  }
  return changed;
}

/** {@linkcode mutate} for text. */
export function mutateText(text: string, random: Random): string {
  return mutate(Buffer.from(text), random).toString();
}
