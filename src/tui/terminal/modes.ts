/**
 * What the UI asks of the terminal beyond drawing.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import process from "node:process";

const MOUSE_ON = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF = "\x1b[?1006l\x1b[?1000l";
/** Ends bracketed paste and any style, leaves the alternate screen, and shows the cursor. */
const RESTORE = "\x1b[?2004l\x1b[0m\x1b[2J\x1b[?1049l\x1b[?25h";

/** Has the terminal report the mouse, or stop. */
export function reportMouse(on: boolean): void {
  process.stdout.write(on ? MOUSE_ON : MOUSE_OFF);
}

/** Hands text to the terminal for its clipboard (OSC 52), which also works over SSH. */
export function copyToClipboard(text: string): void {
  process.stdout.write(`\x1b]52;c;${Buffer.from(text).toString("base64")}\x07`);
}

/** Stops the process until the shell continues it. */
export function stopProcess(): void {
  // Where it may, this stops the whole process group, as the terminal's own signal would.
  const mayStopAll = Deno.permissions.querySync({ name: "run" }).state === "granted";
  reportMouse(false);
  Deno.kill(mayStopAll ? 0 : Deno.pid, "SIGTSTP");
  reportMouse(true);
}

/** For an exit that gives Ink no chance to tidy up. */
export function restoreTerminal(): void {
  try {
    Deno.stdout.writeSync(new TextEncoder().encode(MOUSE_OFF + RESTORE));
    Deno.stdin.setRaw(false);
  } catch {
    // The terminal has gone.
  }
}
