import type { InspectedColumn, Inspection } from "../../schema/inspect.ts";
import { quoteSome } from "../../io/names.ts";
import { DATE_ORDERS } from "../../io/options.ts";
import { MARK_NAMES, type ReadFlags } from "../flags/read.ts";

/** One thing that was guessed about a file, and the flag that overrides it. */
export interface Guess {
  readonly flag: string;
  readonly value: string;
}

/** Each guess that applies to a file, in words. */
export function guessesOf(inspection: Inspection, flags: ReadFlags): Guess[] {
  const { sheet, table, encoding, delimiter, header, columns } = inspection;
  const markers = flags.missing ?? [...new Set(columns.flatMap(({ markers }) => markers))];
  const quoted = markers.map((marker) => `"${marker}"`);
  const values = {
    "--sheet": sheet,
    "--table": table,
    "--encoding": encoding,
    "--delimiter": delimiter && (MARK_NAMES.get(delimiter) ?? delimiter),
    "--header": header === false ? "none" : header && `line ${header}`,
    "--decimal": byColumn(columns, ({ decimal }) => decimal && MARK_NAMES.get(decimal)),
    "--date-order": byColumn(columns, ({ dateOrder }) => dateOrder && DATE_ORDERS[dateOrder]),
    "--missing": (encoding || markers.length > 0) && ["empty cells", ...quoted].join(", "),
  };
  return Object.entries(values).flatMap(([flag, value]) => value ? [{ flag, value }] : []);
}

/** The choice that most columns make, and then those that differ. */
function byColumn(
  columns: readonly InspectedColumn[],
  choiceOf: (column: InspectedColumn) => string | undefined,
): string {
  return [...Map.groupBy(columns.filter(choiceOf), choiceOf)]
    .sort((a, b) => b[1].length - a[1].length)
    .map(([choice, group], i) =>
      i === 0 ? choice : `${choice} in ${quoteSome(group.map(({ name }) => name))}`
    ).join("; ");
}
