import type { DateOrder } from "../text/parse/date.ts";
import type { DecimalMark } from "../text/parse/number.ts";

export type { DateOrder, DecimalMark };

/** What a column can be to a model. The first three are modelled; the rest are only passed on. */
export const ROLES: readonly Role[] = ["number", "category", "datetime", "id", "text", "ignored"];

/** What a column is to a model. */
export type Role = "number" | "category" | "datetime" | "id" | "text" | "ignored";

/** Each order, in words. */
export const DATE_ORDERS: Readonly<Record<DateOrder, string>> = {
  dmy: "day first",
  mdy: "month first",
  ymd: "year first",
};

/** How cells are written. Whatever is left out is guessed. */
export interface ParseOptions {
  /** The mark before the fraction in a number. */
  readonly decimal?: DecimalMark;
  /** How to read a date such as `01/02/03`. */
  readonly dateOrder?: DateOrder;
  /** The texts that mean "no value", in place of the usual ones. An empty cell always does. */
  readonly missing?: readonly string[];
}

/** How a file is laid out and its cells are written. Whatever is left out is guessed. */
export interface ReadOptions extends ParseOptions, RowOptions {
  /** One ASCII character. */
  readonly delimiter?: string;
  /** A label that `TextDecoder` knows, such as `utf-8`, `windows-1250` or `shift_jis`. */
  readonly encoding?: string;
  /** The line that holds the column names, from 1, or `false` if there is none. */
  readonly header?: number | false;
  /** Stops the reading. */
  readonly signal?: AbortSignal;
  /** Is told what was guessed or skipped, once the file has been read to its end. */
  readonly onNote?: (note: string) => void;
}

/** How a table is read in chunks. */
export interface StreamOptions extends ReadOptions {
  /**
   * Gives the rows that have come whenever a pipe of CSV or JSON pauses. JSON is then read in one
   * pass, so a later chunk may have more columns than an earlier one, or other types.
   */
  readonly flushOnPause?: boolean;
  /** With `flushOnPause`: all chunks must share one schema, so JSON is read to its end first. */
  readonly oneSchema?: boolean;
}

/** Which rows of a file are its data. */
export interface RowOptions {
  /** The sheet of a workbook: its name, or its place from 1. */
  readonly sheet?: string | number;
  /** The table or view of a database: `orders`, or `sales.orders`. */
  readonly table?: string;
  /** A `SELECT` whose rows are read from a database, in place of a table. */
  readonly query?: string;
  /** Takes every row for data, even totals, units and repeated headers. */
  readonly allRows?: boolean;
}
