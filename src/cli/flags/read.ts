import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import {
  type DateOrder,
  type DecimalMark,
  type ReadOptions,
  type Role,
  ROLES,
} from "../../io/options.ts";
import { suggest } from "../../text/nearest.ts";
import { type FlagGroup, flagGroup } from "./shared.ts";

/** The values of the flags that override guesses about a file. */
export type ReadFlags = {
  sheet?: string;
  table?: string;
  query?: string;
  allRows?: boolean;
  delimiter?: string;
  encoding?: string;
  header?: number | false;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  missing?: string[];
  role?: Record<string, Role>;
};

/** The characters that flags take by name. */
export const MARK_NAMES: ReadonlyMap<string, string> = new Map([
  [",", "comma"],
  [".", "point"],
  [";", "semicolon"],
  ["\t", "tab"],
  ["|", "pipe"],
  [" ", "space"],
]);

const HEADING = "Reading (each is guessed unless given):";

const notationOptions = (): unknown[] => [
  new Option("--sheet <name>", "the sheet of a workbook: its name, or its place from 1"),
  new Option("--table <name>", "the table or view of a database"),
  new Option("--query <sql>", "a SELECT whose rows to read from a database").conflicts("table"),
  new Option("--delimiter <char>", "what separates cells: a character, or tab")
    .argParser(parseMark),
  new Option("--encoding <name>", "the text encoding, such as utf-8 or windows-1250"),
  new Option("--header <line>", "the line that holds the column names").argParser(parseLine),
  new Option("--no-header", "the file has no column names"),
  new Option("--decimal <mark>", "the decimal mark: point or comma").argParser(parseDecimal),
  new Option("--date-order <order>", "how to read 01/02/03").choices(["dmy", "mdy", "ymd"]),
  new Option("--missing <texts>", "what marks a missing cell, in place of NA, ?, null, ...")
    .argParser(parseMarkers),
  new Option("--all-rows", "score totals, units and repeated headers like other rows"),
];

/** Adds the flags that override each guess about a file, for a command whose model has the roles. */
export const addNotationFlags: FlagGroup<ReadFlags> = flagGroup(HEADING, notationOptions);

/** Adds the flags that override each guess about a file and the roles of its columns. */
export const addReadFlags: FlagGroup<ReadFlags> = flagGroup(HEADING, () => [
  ...notationOptions(),
  new Option("--role <column=role>", `set a column's role: ${ROLES.join(", ")}`)
    .argParser(parseRole),
]);

/** The options for `readTable` and, with their `roles`, for `profileTable`. */
export function readOptionsOf(
  flags: ReadFlags,
): ReadOptions & { roles?: Record<string, Role> } {
  const { sheet, delimiter, encoding, header, decimal, dateOrder, missing, allRows, role } = flags;
  const rows = { sheet, table: flags.table, query: flags.query, allRows };
  return { ...rows, delimiter, encoding, header, decimal, dateOrder, missing, roles: role };
}

function parseLine(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a line number from 1, or use --no-header.");
}

function parseMark(text: string): string {
  const wanted = text === "\\t" ? "tab" : text;
  return [...MARK_NAMES].find(([, name]) => name === wanted)?.[0] ?? text;
}

function parseDecimal(text: string): DecimalMark {
  const mark = parseMark(text);
  if (mark === "." || mark === ",") return mark;
  throw new InvalidArgumentError("Give point or comma.");
}

function parseMarkers(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((marker) => marker.trim())];
}

function parseRole(text: string, earlier: Record<string, Role> = {}): Record<string, Role> {
  const at = text.lastIndexOf("=");
  if (at < 1) throw new InvalidArgumentError("Give it as column=role, such as zip=category.");
  const wanted = text.slice(at + 1);
  const role = ROLES.find((known) => known === wanted);
  if (role === undefined) throw new InvalidArgumentError(suggest(wanted, ROLES));
  return { ...earlier, [text.slice(0, at)]: role };
}
