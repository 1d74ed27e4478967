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

function noRows({ complete }: Head, header?: number | false): OddrowError {
  if (header) return new OddrowError(`Found no header on line ${header}. Check --header.`);
  if (complete) return new EmptyInput("The file is empty.");
  return new OddrowError("Found no whole row at the start of the file. Is it a table?");
}
