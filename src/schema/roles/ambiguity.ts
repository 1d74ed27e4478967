import type { Field } from "apache-arrow";
import { traitsOf } from "../../io/arrow/columns.ts";
import type { CellFormat } from "../cell_format.ts";
import type { NumberColumn } from "../frame.ts";
import type { ParseOptions } from "../../io/options.ts";
import { parseNumber } from "../../text/parse/number.ts";
import type { Notation } from "../../io/notation/notation.ts";
import { splitUnit } from "../../text/parse/unit.ts";

/** What is known about the table around a column. The parse options are those stated. */
export interface Context extends ParseOptions {
  /** The rows in the file, of which the table may be a sample. */
  readonly fileRows: number;
  readonly delimiter?: string;
  /** The column that the user named as the time. */
  readonly time?: string;
}

type Guess = CellFormat & { readonly note?: string };

/** The decimal mark or the date order of a column, with a note if nothing in the file settles it. */
export function guessFormat(field: Field, role: NumberColumn["role"], context: Context): Guess {
  const { notation = {} } = traitsOf(field);
  const { note, ...format } = (role === "number" ? guessMark : guessOrder)(notation, context);
  const doubt = `Nothing in column "${field.name}" shows how to read "${notation.ambiguous}"`;
  return note === undefined ? format : { ...format, note: `${doubt}, so ${note}` };
}

function guessMark({ decimal, likelyDecimal, ambiguous }: Notation, context: Context): Guess {
  if (context.decimal) return { decimal: context.decimal, stated: true };
  const known = decimal ?? likelyDecimal;
  if (known || ambiguous === undefined) return { decimal: known };
  // Spreadsheets write semicolons where the comma is the decimal mark.
  const european = context.delimiter === ";";
  if (!european && !ambiguous.includes(",")) return { decimal: "." };
  const guess = european && ambiguous.includes(",") ? "," : ".";
  const other = guess === "," ? "point" : "comma";
  const value = parseNumber(splitUnit(ambiguous).amount, guess);
  return {
    decimal: guess,
    note: `it was read as ${value}. If that is wrong, use --decimal ${other}.`,
  };
}

function guessOrder(notation: Notation, context: Context): Guess {
  if (context.dateOrder) return { dateOrder: context.dateOrder, stated: true };
  const known = notation.dateOrder ?? notation.likelyDateOrder;
  if (known || notation.ambiguous === undefined) return { dateOrder: known };
  const european = context.delimiter === ";" || notation.likelyDecimal === ",";
  return european || !notation.ambiguous.includes("/")
    ? { dateOrder: "dmy", note: "it was read day first. If that is wrong, use --date-order mdy." }
    : {
      dateOrder: "mdy",
      note: "it was read month first. If that is wrong, use --date-order dmy.",
    };
}
