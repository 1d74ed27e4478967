import { OddrowError } from "../../errors.ts";
import { EmptyInput } from "../files/failures.ts";
import { checkHeader, findTable, type TableStart } from "../layout/table.ts";
import type { ReadOptions } from "../options.ts";
import { declaredDelimiter, firstRows, guessDialect, type Head } from "./dialect.ts";
import type { Dialect } from "./scanner.ts";

/** How a text file sets cells apart, and where its table lies. */
export interface Layout extends Dialect, TableStart {}

/** Works out from the start of a text file whatever `options` leave open about its layout. */
export function guessLayout(text: Head, options: ReadOptions): Layout {
  const { header: stated } = options;
  checkHeader(stated);
  const declared = declaredDelimiter(text.head);
  const from = stated || (declared ? 2 : 1);
  const dialect = guessDialect(text, from, options.delimiter ?? declared);
  const all = firstRows(text, dialect, from);
  if (all.length === 0) throw noRows(text, stated);
  return { ...dialect, ...findTable(all, stated) };
}

/** Where a header is not plain to see, so many rows below it settle a layout. */
const SETTLING_ROWS = 10;

/** Whether the start of a text that has paused shows its layout, and is more than a title. */
export function showsLayout(head: Uint8Array, options: ReadOptions): boolean {
  const text = { head, complete: false };
  try {
    const layout = guessLayout(text, options);
    const isPlain = layout.names.length > 1 && layout.notes.length === 0;
    const rows = firstRows(text, layout, layout.firstLine).length;
    return rows >= (isPlain || options.header !== undefined ? 1 : SETTLING_ROWS);
  } catch (error) {
    // The header may be yet to come. Any other fault is reported once there is more text.
    if (error instanceof OddrowError) return false;
    throw error;
  }
}

function noRows({ complete }: Head, header?: number | false): OddrowError {
  if (header) return new OddrowError(`Found no header on line ${header}. Check --header.`);
  if (complete) return new EmptyInput("The file is empty.");
  return new OddrowError("Found no whole row at the start of the file. Is it a table?");
}
