import { OddrowError } from "../../errors.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";

const SHOWN = 5;
const QUOTED_WIDTH = 40;

/** A cell's text as a message shows it. */
export function quoted(text: string): string {
  return text === "" ? "nothing" : `"${truncate(text, QUOTED_WIDTH)}"`;
}

/** A cell, or a whole row, as a message names it. Rows count from 1, as `source_row` does. */
export function cellName(row: number, column: string | null): string {
  return column === null ? `row ${row + 1}` : `${quoted(column)} in row ${row + 1}`;
}

/** The error for changes that cannot be made. Each of `causes` names one, in a clause. */
export function refusal(causes: readonly string[], remedy: string): OddrowError {
  const more = causes.length > SHOWN ? `; and ${formatNumber(causes.length - SHOWN)} more` : "";
  return new OddrowError(
    `Refused ${counted(causes.length, "change")}, so nothing was written: ` +
      `${causes.slice(0, SHOWN).join("; ")}${more}. ${remedy}`,
  );
}

/** The error for a file in which the rows are not where its reader found them. */
export function rowsNotFound(): OddrowError {
  return new OddrowError(
    "Cannot find the table's rows again in the input, so nothing was written. " +
      "If it is still being written, wait for that; otherwise write another format.",
  );
}

/** The error for a copy that is not what was asked for. `difference` is a clause that says where. */
export function damagedCopy(difference: string): OddrowError {
  return new OddrowError(
    `The copy would differ from the input in more than the changes, so nothing was written: ` +
      `${difference}. Take that change out, or write another format.`,
  );
}
