/**
 * Short hashes of a row's cells, which tell whether and where the row has changed. Verdict files
 * store them, so any other way to compute them needs another prefix.
 *
 * @module
 */
import { hashText } from "../../stats/random.ts";

const PREFIX = "v1:";
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
/** The characters in one hash. A change then goes unseen once in 262,144 times. */
const LENGTH = 3;

const MISSING = /^(na|n\/a|nan|nat|null|none|<na>)$/i;
const BOOLEAN = /^(true|false)$/i;
const INTEGER = /^\+?(-?)0*(\d+)(\.0*)?$/;
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(?:\.0+)?(?:Z|\+00:00)?$/;
/** Fewer than a double holds, since some programs get the last ones wrong. */
const SIGNIFICANT_DIGITS = 12;

/** One spelling for all that a program may write for the same value, such as `12.50` and `12.5`. */
export function canonical(cell: string | null): string {
  const text = cell?.trim() ?? "";
  if (MISSING.test(text)) return "";
  if (BOOLEAN.test(text)) return text.toLowerCase();
  if (INTEGER.test(text)) return text.replace(INTEGER, "$1$2");
  if (DECIMAL.test(text)) return String(Number(Number(text).toPrecision(SIGNIFICANT_DIGITS)));
  const [, date, time, seconds = ":00"] = TIMESTAMP.exec(text) ?? [];
  if (date === undefined) return text;
  return time + seconds === "00:00:00" ? date : `${date} ${time}${seconds}`;
}

/** The hash of a column's name, or of a cell's canonical text. */
export function shortHash(text: string): string {
  const hash = hashText(text);
  return DIGITS[hash & 63] + DIGITS[hash >>> 6 & 63] + DIGITS[hash >>> 12 & 63];
}

/** The stored form of a row: for each column the hash of its name, and then that of its cell. */
export function formatCellHashes(pairs: readonly (readonly [string, string])[]): string {
  return PREFIX + pairs.flat().join("");
}

/** Whether `text` is empty, or in the form that {@linkcode formatCellHashes} gives. */
export function areCellHashes(text: string): boolean {
  return text === "" ||
    text.startsWith(PREFIX) && (text.length - PREFIX.length) % (2 * LENGTH) === 0;
}

/** By the hash of a column's name, the hash of its cell; or of several, if names share a hash. */
export function parseCellHashes(text: string): Map<string, string[]> {
  const cells = new Map<string, string[]>();
  for (let at = PREFIX.length; at < text.length; at += 2 * LENGTH) {
    const name = text.slice(at, at + LENGTH);
    cells.set(name, [...cells.get(name) ?? [], text.slice(at + LENGTH, at + 2 * LENGTH)]);
  }
  return cells;
}
