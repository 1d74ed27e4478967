/**
 * What the name of an input stands for: a file, a folder, a pattern or a database's address. The
 * name of a database may end in `#table`.
 *
 * @module
 */
import { existsSync, globSync, statSync } from "node:fs";
import { basename, dirname, join, matchesGlob, resolve } from "node:path";
import { OddrowError } from "../errors.ts";
import { isAddress, percentDecode, serverOf, withoutPassword } from "./address.ts";

/** Where an input is. */
export interface Location {
  readonly kind: "path" | "pattern" | "address";
  /** The input's name without its `#table`. An address is also without its password. */
  readonly path: string;
  readonly table?: string;
}

const WILDCARD = /[*?[]/;

/** How the names of database files usually end. */
export const DATABASE_NAME = /\.(db3?|sqlite3?|duckdb|ddb)$/i;

/** Files beside a table's parts that are no part of it: hidden ones, markers and verdicts. */
export const NOT_A_PART = /^[._]|\.verdicts\.csv$/;

/** The order of a table's parts, in which `2.csv` comes before `10.csv`. */
export const naturalOrder: (a: string, b: string) => number =
  new Intl.Collator("en", { numeric: true }).compare;

/** Tells what `input` is. A file that has the very name comes first, whatever characters it has. */
export function locate(input: string): Location {
  if (isAddress(input)) {
    const table = /#(.+)/s.exec(withoutPassword(input))?.[1];
    return { kind: "address", path: serverOf(input), table: table && percentDecode(table) };
  }
  if (input === "-" || !/[#*?[]/.test(input) || existsSync(input)) {
    return { kind: "path", path: input };
  }
  for (const { index } of input.matchAll(/#(?=.)/gs)) {
    const [path, table] = [input.slice(0, index), input.slice(index + 1)];
    if (existsSync(path) && statSync(path).isFile()) return { kind: "path", path, table };
  }
  return { kind: WILDCARD.test(input) ? "pattern" : "path", path: input };
}

/** Whether `input` names just a file or a folder. */
export function isPlainPath(input: string): boolean {
  const { kind, table } = locate(input);
  return kind === "path" && table === undefined;
}

/** The name of a table in the database that `input` names. */
export function tableIn(input: string, table: string): string {
  const { kind, path } = locate(input);
  return `${path}#${kind === "address" ? table.replace(/[%@]/g, encodeURIComponent) : table}`;
}

/** The files and folders on disk that `input` names. A pattern may have none, as an address has. */
export function filesOf(input: string): string[] {
  const { kind, path } = locate(input);
  if (kind !== "pattern") return kind === "path" ? [path] : [];
  return globSync(withSlashes(path))
    .filter((file) => !NOT_A_PART.test(basename(file)) && statSync(file).isFile())
    .sort(naturalOrder);
}

/** Fails if `input` is a pattern that no file matches. */
export function checkMatches(input: string): void {
  if (locate(input).kind !== "pattern" || filesOf(input).length > 0) return;
  throw new OddrowError("No file has that name or matches it as a pattern. Check the path.");
}

/** Whether `input` is a pattern that would take in a file at `path`. */
export function patternCovers(input: string, path: string): boolean {
  return locate(input).kind === "pattern" &&
    matchesGlob(resolve(path), withSlashes(resolve(input)));
}

/** Whether `input` can be read twice, as a pipe cannot. */
export async function canReadAgain(input: string): Promise<boolean> {
  const { kind, path } = locate(input);
  if (kind !== "path" || path === "-") return kind !== "path";
  const info = await Deno.stat(path).catch(() => undefined);
  return info !== undefined && (info.isFile || info.isDirectory);
}

/** The folder above a pattern's first wildcard. */
export function baseOf(pattern: string): string {
  return dirname(`${pattern.slice(0, pattern.search(WILDCARD))}x`);
}

/**
 * A path after which files that belong to `input` are named: `shop.orders.db` for `shop.db#orders`,
 * the same in this folder for a table on a server, and `days/__.csv` for `days/*.csv`.
 */
export function localName(input: string): string {
  const { kind, path, table } = locate(input);
  const safe = (name: string): string => name.replace(/[/\\:*?"<>|[\]\p{Cc}]/gu, "_");
  if (kind === "pattern") return join(baseOf(path), `_${safe(basename(path))}`);
  const file = kind === "path"
    ? path
    : `${safe(percentDecode(/\/\/[^/]*\/([^?]+)/.exec(path)?.[1] ?? "database"))}.db`;
  return table === undefined ? file : file.replace(/(\.\w+)?$/, (end) => `.${safe(table)}${end}`);
}

function withSlashes(pattern: string): string {
  return Deno.build.os === "windows" ? pattern.replaceAll("\\", "/") : pattern;
}
