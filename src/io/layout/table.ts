import { UsageError } from "../../errors.ts";
import { counted } from "../../text/numbers.ts";
import { checkColumnCount } from "../limits.ts";
import { quoteSome, uniqueNames } from "../names.ts";
import type { ReadOptions } from "../options.ts";
import { headerCells, startsWithHeader, tableWidth, titleLength } from "./header.ts";
import type { Row } from "./row.ts";
import { hasTwoLineHeader, joinHeaderLines } from "./two_lines.ts";

/** Where a table starts in a text file or a sheet, and what its columns are called. */
export interface TableStart {
  /** The line with the names; of a header of two lines, the lower. */
  readonly header: number | false;
  /** The first line that may hold data. */
  readonly firstLine: number;
  readonly names: readonly string[];
  readonly notes: readonly string[];
}

/** Refuses a `header` option that is no line. */
export function checkHeader(header: ReadOptions["header"]): void {
  if (typeof header !== "number" || (Number.isInteger(header) && header >= 1)) return;
  throw new UsageError(`The header must be a line number from 1, not ${header}.`);
}

/** Finds the table in the first rows that are not blank, which start at any `stated` header. */
export function findTable(all: readonly Row[], stated: ReadOptions["header"]): TableStart {
  const titleRows = stated ? 0 : titleLength(all);
  // The upper line of a header may be so sparse that it passes for the end of the title.
  const upper = stated === undefined
    ? [titleRows - 1, titleRows].find((at) => at >= 0 && hasTwoLineHeader(all.slice(at)))
    : undefined;
  const title = all.slice(0, upper ?? titleRows);
  const rows = all.slice(upper === undefined ? titleRows : upper + 1);
  const hasHeader = stated === undefined ? startsWithHeader(rows) : stated !== false;
  let written: string[] = hasHeader ? headerCells(rows) : Array(tableWidth(rows)).fill("");
  checkColumnCount(written.length);
  const { line } = rows[0];

  const notes = [];
  if (title.length > 0) {
    const shown = quoteSome(title.map(({ cells }) => cells.filter(Boolean).join(" ")));
    const lines = counted(title.length, "line");
    notes.push(
      `Skipped ${lines} above the table: ${shown}. To start elsewhere, use --header LINE.`,
    );
  }
  if (upper !== undefined) {
    written = joinHeaderLines(all[upper].cells, written);
    notes.push(
      `Lines ${line - 1} and ${line} are read as one header. To take one alone, use --header LINE.`,
    );
  }
  const names = uniqueNames(written);
  const invented = names.filter((name, i) => name !== written[i]);
  if (hasHeader && invented.length > 0) {
    notes.push(`Columns with an empty or a repeated name are called ${quoteSome(invented)}.`);
  } else if (!hasHeader && stated === undefined) {
    notes.push(
      `Line ${line} looks like data, so the columns are called column_1, column_2 and so on. ` +
        `If it holds their names, use --header ${line}.`,
    );
  }
  return { header: hasHeader && line, firstLine: hasHeader ? line + 1 : line, names, notes };
}
