// deno-lint-ignore-file no-control-regex
import { Buffer } from "node:buffer";
import { Readable } from "node:stream";

/** A report from the mouse: in the SGR form that is asked for, or in the old one of three bytes. */
const MOUSE = /\x1b\[<(\d+);\d+;\d+[Mm]|\x1b\[M([^])[^]{2}/g;
/** The old form adds this to each number. */
const OLD_OFFSET = 32;
/** The bits of a button's number that stand for Shift, Alt and Ctrl. */
const MODIFIERS = 4 | 8 | 16;
/** By button, the arrow keys that a turn of the wheel stands for: up, down, left and right. */
const WHEEL: Readonly<Record<number, string>> = {
  64: "\x1b[A".repeat(3),
  65: "\x1b[B".repeat(3),
  66: "\x1b[D",
  67: "\x1b[C",
};

/** Input from a terminal, with each turn of the wheel as arrow keys, and with no click. */
export function wheelAsArrows(input: Uint8Array): Uint8Array {
  const text = Buffer.from(input).toString("latin1").replace(MOUSE, (_, number, byte) => {
    const button = number === undefined ? byte.charCodeAt(0) - OLD_OFFSET : Number(number);
    return WHEEL[button & ~MODIFIERS] ?? "";
  });
  return Buffer.from(text, "latin1");
}

/**
 * Standard input, as Ink takes it. `process.stdin` will not do: for a user who does not own the
 * terminal, it waits for each key on the main thread, and all other work stops.
 */
export class Keyboard extends Readable {
  readonly isTTY = true;

  setRawMode(raw: boolean): this {
    Deno.stdin.setRaw(raw);
    return this;
  }

  override async _read(size: number): Promise<void> {
    const block = new Uint8Array(size);
    // A read that gives nothing to push would be the last one.
    for (;;) {
      const count = await Deno.stdin.read(block).catch(() => null);
      if (count === null) return void this.push(null);
      const input = wheelAsArrows(block.subarray(0, count));
      if (input.length > 0) return void this.push(input);
    }
  }
}
