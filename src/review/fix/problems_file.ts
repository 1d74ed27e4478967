import { OddrowError } from "../../errors.ts";
import { concatenate } from "../../io/arrow/columns.ts";
import { TableCells } from "../../io/edit/cells.ts";
import { quoted } from "../../io/edit/refusals.ts";
import { streamTable } from "../../io/read.ts";
import { readingOf } from "../../io/reading.ts";
import { counted } from "../../text/numbers.ts";
import { refuseCutShort } from "../cut_short.ts";
import { parseBackup } from "./backup.ts";
import type { Correction } from "./changes.ts";
import { followRows } from "./follow_rows.ts";
import { type Selection, takesEffect, withGuess } from "./selection.ts";
import { undoSpreadsheet } from "./spreadsheet.ts";

/** The suggestion that empties a cell, since an empty one changes nothing. */
export const EMPTY_WORD = "(empty)";

/** The sheet that lists the problems in a workbook of results. */
export const PROBLEMS_SHEET = "Problems";

const NEEDED = ["source_row", "column", "value", "suggestion"];
/** A spreadsheet may group the thousands of a row's number, and pandas may make it a float. */
const ROW_NUMBER = /^(\d+|\d{1,3}(?:[,.'\s]\d{3})+)(?:\.0)?$/;

/**
 * Reads the file that `--problems` wrote, in any format, as corrections to `target`. A person may
 * have edited it, another program may have saved it, and the table may have changed since.
 */
export async function readProblemsFile(
  path: string,
  target: TableCells,
  options: Selection & { readonly onNote?: (note: string) => void },
): Promise<Correction[]> {
  const { onNote } = options;
  const file = await readLines(path);
  const lines = parseLines(file, (why) => new OddrowError(`Cannot apply "${path}": ${why}.`))
    .map((line) => withGuess(line, options));
  const backup = file.names.findIndex((name) => name.trim() === "backup");
  const backups = backup < 0 ? [] : lines.map((_, line) => parseBackup(file.text(line, backup)));
  const matters = (line: Correction): boolean => takesEffect(line, options);
  const followed = followRows(target, lines, matters, onNote);
  const unchecked = lines.filter((line) => matters(line) && !line.rowIdentity).length;
  if (unchecked > 0) {
    onNote?.(
      `Going by the row numbers of ${counted(unchecked, "line")} without a row_identity. ` +
        "They hold only for the table as it was scanned.",
    );
  }
  const { delimiter } = readingOf(file.table);
  return undoSpreadsheet(followed, target, { delimiter, backups, onNote });
}

function parseLines(file: TableCells, refuse: (why: string) => Error): Correction[] {
  if (file.table.numRows === 0 && file.names.length === 0) return [];
  const names = file.names.map((name) => name.trim().toLowerCase());
  const lacking = NEEDED.find((name) => !names.includes(name));
  if (lacking !== undefined) {
    throw refuse(`it has no column ${lacking}. Give the file that --problems wrote`);
  }
  refuseCutShort(file.table, refuse);
  return Array.from({ length: file.table.numRows }, (_, line): Correction => {
    const cell = (name: string): string =>
      names.includes(name) ? file.text(line, names.indexOf(name)) : "";
    const place = cell("source_row");
    const digits = ROW_NUMBER.exec(place.trim())?.[1].replace(/\D/g, "");
    if (digits === undefined) {
      throw refuse(`a line has ${quoted(place)} as its source_row, in place of a row's number`);
    }
    return {
      row: Number(digits) - 1,
      column: cell("column").trim() === "" ? null : cell("column"),
      value: cell("value"),
      suggestion: newValueIn(cell("suggestion")),
      guess: newValueIn(cell("guess")),
      rowIdentity: cell("row_identity").trim(),
      kind: cell("kind").trim(),
      reason: cell("reason"),
    };
  });
}

function newValueIn(cell: string): string | null {
  if (cell.trim() === "") return null;
  return cell.trim() === EMPTY_WORD ? "" : cell;
}

async function readLines(path: string, sheet?: string): Promise<TableCells> {
  const table = concatenate(await Array.fromAsync(streamTable(path, { sheet })));
  const reading = readingOf(table);
  return reading.sheets?.includes(PROBLEMS_SHEET) && reading.sheet !== PROBLEMS_SHEET
    ? await readLines(path, PROBLEMS_SHEET)
    : new TableCells(table);
}
