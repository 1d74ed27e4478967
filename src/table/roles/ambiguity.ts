import type { CellFormat } from "../cell_format.ts";
import type { NumberColumn } from "../frame.ts";
import { parseNumber } from "../parse/number.ts";
import type { Spelling } from "../parse/spelling.ts";
import type { Context } from "./evidence.ts";

/** The decimal mark or date order for a column, with a note if nothing in the file settles it. */
export function guessSpelling(
  name: string,
  spelling: Spelling,
  role: NumberColumn["role"],
  context: Context,
): CellFormat & { note?: string } {
  const { ambiguous } = spelling;
  const doubt = `Nothing in column "${name}" shows how to read "${ambiguous}"`;
  if (role === "datetime") {
    if (context.dateOrder) return { dateOrder: context.dateOrder, stated: true };
    const known = spelling.dateOrder ?? spelling.likelyDateOrder;
    if (known || ambiguous === undefined) return { dateOrder: known };
    const american = ambiguous.includes("/") && context.delimiter !== ";" &&
      spelling.likelyDecimal !== ",";
    const [dateOrder, first, other] = american
      ? ["mdy", "month", "dmy"] as const
      : ["dmy", "day", "mdy"] as const;
    return {
      dateOrder,
      note: `${doubt}, so the ${first} was taken to come first. If not, use --date-order ${other}.`,
    };
  }
  if (context.decimal) return { decimal: context.decimal, stated: true };
  const known = spelling.decimal ?? spelling.likelyDecimal;
  if (known || ambiguous === undefined) return { decimal: known };
  const hasComma = ambiguous.includes(",");
  if (!hasComma && context.delimiter !== ";") return { decimal: "." };
  const [decimal, other] = hasComma && context.delimiter === ";"
    ? [",", "point"] as const
    : [".", "comma"] as const;
  const value = parseNumber(ambiguous, decimal);
  return {
    decimal,
    note: `${doubt}, so it was read as ${value}. If that is wrong, use --decimal ${other}.`,
  };
}
