import { OddrowError, UsageError } from "../../errors.ts";
import { counted } from "../../text/numbers.ts";
import { checkColumnCount } from "../limits.ts";
import { quoteSome, uniqueNames } from "../names.ts";
import type { ReadOptions } from "../options.ts";
import { declaredDelimiter, firstRows, guessDialect, type Head } from "./dialect.ts";
import { headerCells, startsWithHeader, tableWidth, titleLength } from "./header.ts";
import type { Dialect } from "./scanner.ts";

/** Where the table lies in a text file, and what its columns are called. */
export interface Layout extends Dialect {
  readonly header: number | false;
  /** The first line that may hold data. */
  readonly firstLine: number;
  readonly names: readonly string[];
  readonly notes: readonly string[];
}

/** Works out from the start of a text file whatever `options` leave open about its layout. */
export function guessLayout(text: Head, options: ReadOptions): Layout {
  const { header: stated } = options;
  if (typeof stated === "number" && !(Number.isInteger(stated) && stated >= 1)) {
    throw new UsageError(`The header must be a line number from 1, not ${stated}.`);
  }
  const declared = declaredDelimiter(text.head);
  const from = stated || (declared ? 2 : 1);
  const dialect = guessDialect(text, from, options.delimiter ?? declared);
  const all = firstRows(text, dialect, from);
  if (all.length === 0) throw noRows(text, stated);

  const title = all.slice(0, stated ? 0 : titleLength(all));
  const rows = all.slice(title.length);
  const hasHeader = stated === undefined ? startsWithHeader(rows) : stated !== false;
  const written = hasHeader ? headerCells(rows) : Array(tableWidth(rows)).fill("");
  checkColumnCount(written.length);
  const names = uniqueNames(written);
  const { line } = rows[0];

  const notes = [];
  if (title.length > 0) {
    const shown = quoteSome(title.map(({ cells }) => cells.filter(Boolean).join(" ")));
    const lines = counted(title.length, "line");
    notes.push(
      `Skipped ${lines} above the table: ${shown}. To start elsewhere, use --header LINE.`,
    );
  }
  const invented = names.filter((name, i) => name !== written[i]);
  if (hasHeader && invented.length > 0) {
    notes.push(`Columns with an empty or a repeated name are called ${quoteSome(invented)}.`);
  } else if (!hasHeader && stated === undefined) {
    notes.push(
      `Line ${line} looks like data, so the columns are called column_1, column_2 and so on. ` +
        `If it holds their names, use --header ${line}.`,
    );
  }
  return { ...dialect, header: hasHeader && line, firstLine: line + +hasHeader, names, notes };
}

function noRows({ complete }: Head, header?: number | false): OddrowError {
  if (header) return new OddrowError(`Found no header on line ${header}. Check --header.`);
  return new OddrowError(
    complete ? "The file is empty." : "Found no whole row at the start of the file. Is it a table?",
  );
}
