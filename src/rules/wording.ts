/**
 * The phrases that the sentences of several rules share.
 *
 * @module
 */
import type { ParsedColumn } from "../schema/parsed_column.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { truncate } from "../text/terminal.ts";

/** The most of a cell that a sentence quotes. */
const QUOTED_WIDTH = 48;

/** How many training rows obey a rule, among those to which it applies. */
export interface Support {
  readonly holds: number;
  readonly rows: number;
}

/** Support as measurements: the rows, and the share of them that break the rule apart from the one in doubt. */
export function supportOf({ holds, rows }: Support): { rows: number; broken: number } {
  return { rows, broken: Math.max(0, rows - holds - 1) / rows };
}

/** "2,987 of 3,000 rows", or "all 3,000 rows". */
export function rowShare({ holds, rows }: Support): string {
  return `${holds === rows ? "all" : `${formatNumber(holds)} of`} ${counted(rows, "row")}`;
}

/** "holds in 2,987 of 3,000 rows". */
export function holdsIn(support: Support): string {
  return `holds in ${rowShare(support)}`;
}

/** A text in quotes, cut if it is long. */
export function quoted(text: string): string {
  return `"${truncate(text, QUOTED_WIDTH)}"`;
}

/** A value of `column` in a sentence: a label in quotes, and a number or a date without. */
export function shown(column: ParsedColumn, text: string): string {
  return column.spec.kind === "label" ? quoted(text) : text;
}

/** A cell in a sentence. */
export function shownCell(column: ParsedColumn, row: number): string {
  const text = column.text(row).trim();
  if (text === "") return "empty";
  return column.invalid.has(row) ? quoted(text) : shown(column, text);
}

/** Whether so few rows break a rule that it is listed among a model's rules. No verdict turns on it. */
export function isStrict({ holds, rows }: Support): boolean {
  return rows - holds <= Math.max(3, 0.02 * rows);
}
