/**
 * The phrases that the sentences of several rules share.
 *
 * @module
 */
import { counted, formatNumber } from "../text/numbers.ts";
import { truncate } from "../text/terminal.ts";
import type { RuleColumn } from "./table.ts";

/** The most of a cell that a sentence quotes. */
const QUOTED_WIDTH = 48;

/** How many training rows obey a rule, among those to which it applies. */
export interface Support {
  readonly holds: number;
  readonly rows: number;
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
export function shown(column: RuleColumn, text: string): string {
  return column.spec.kind === "label" ? quoted(text) : text;
}

/** A cell in a sentence. */
export function shownCell(column: RuleColumn, row: number): string {
  const text = column.text(row).trim();
  if (text === "") return "empty";
  return column.invalid.has(row) ? quoted(text) : shown(column, text);
}
