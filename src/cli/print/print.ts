/**
 * Results go to standard output; notes, errors and the status line to standard error.
 *
 * @module
 */
import { fileFailure } from "../../io/files/failures.ts";
import { printable } from "../../text/terminal.ts";

/** Standard output or standard error. */
export type Stream = typeof Deno.stdout | typeof Deno.stderr;

const STYLES = { bold: [1, 22], dim: [2, 22], red: [31, 39] } as const;
const CLEAR_LINE = "\r\x1b[2K";
let statusShown = false;

/** A style of text. These few read well on light and dark backgrounds alike. */
export type Style = keyof typeof STYLES;

function write(stream: Stream, text: string): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let at = 0; at < bytes.length;) at += stream.writeSync(bytes.subarray(at));
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw fileFailure("write", "-", error);
  }
}

/** Shows a passing line on standard error, in place of the last; or with no text, removes that. */
export function showStatus(line = ""): void {
  if (statusShown || line !== "") write(Deno.stderr, CLEAR_LINE + line);
  statusShown = line !== "";
  if (statusShown) globalThis.addEventListener("unload", clearStatus);
}

function clearStatus(): void {
  showStatus();
}

/** Writes to standard output as it is. A closed pipe is no error. */
export function print(text: string): void {
  showStatus();
  write(Deno.stdout, text);
}

/** Writes to standard error as it is. */
export function printError(text: string): void {
  showStatus();
  write(Deno.stderr, text);
}

/** Tells the user something on standard error. The text may quote cells: it is made safe. */
export function tell(text: string): void {
  printError(`${printable(text)}\n`);
}

/** Reports a failure. */
export function complain(message: string): void {
  const lines = message.split("\n");
  // A library's message may go on for a page; one that quotes a cell keeps its line ends as text.
  const text = lines.length > 4 ? lines[0] : message;
  printError(`${styled("error:", "red", Deno.stderr)} ${printable(text)}\n`);
}

/** `text` in a style, if `stream` is a terminal and `NO_COLOR` is not set. */
export function styled(text: string, style: Style, stream: Stream = Deno.stdout): string {
  const [open, close] = STYLES[style];
  return Deno.noColor || !stream.isTerminal() ? text : `\x1b[${open}m${text}\x1b[${close}m`;
}

/** The columns of the terminal; infinite if `stream` goes elsewhere. */
export function terminalWidth(stream: Stream = Deno.stdout): number {
  if (!stream.isTerminal()) return Infinity;
  try {
    return Deno.consoleSize().columns || 80;
  } catch {
    return 80;
  }
}
