import { OddrowError } from "../../errors.ts";
import { concatenate } from "../../io/arrow/columns.ts";
import { TableCells } from "../../io/edit/cells.ts";
import { quoted } from "../../io/edit/refusals.ts";
import { streamTable } from "../../io/read.ts";
import { readingOf } from "../../io/reading.ts";
import type { Correction } from "./changes.ts";
import { undoSpreadsheet } from "./spreadsheet.ts";

/** The suggestion that empties a cell, since an empty one changes nothing. */
const EMPTY_WORD = "(empty)";

/** The sheet that lists the problems in a workbook of results. */
export const PROBLEMS_SHEET = "Problems";

const NEEDED = ["source_row", "column", "value", "suggestion"];
/** A spreadsheet may group the thousands of a row's number, and pandas may make it a float. */
const ROW_NUMBER = /^(\d+|\d{1,3}(?:[,.'\s]\d{3})+)(?:\.0)?$/;

/**
 * Reads the file that `--problems` wrote, in any format, as corrections to `target`. A person may
 * have edited it, and a spreadsheet may have saved it.
 */
export async function readProblemsFile(
  path: string,
  target: TableCells,
  onNote?: (note: string) => void,
): Promise<Correction[]> {
  const file = await readLines(path);
  if (file.table.numRows === 0 && file.names.length === 0) return [];
  const refuse = (why: string): Error => new OddrowError(`Cannot apply "${path}": ${why}.`);
  const names = file.names.map((name) => name.trim().toLowerCase());
  const lacking = NEEDED.find((name) => !names.includes(name));
  if (lacking !== undefined) {
    throw refuse(`it has no column ${lacking}. Give the file that --problems wrote`);
  }
  const lines = Array.from({ length: file.table.numRows }, (_, line): Correction => {
    const [place, column, value, suggestion, kind, reason] = [...NEEDED, "kind", "reason"]
      .map((name) => names.includes(name) ? file.text(line, names.indexOf(name)) : "");
    const digits = ROW_NUMBER.exec(place.trim())?.[1].replace(/\D/g, "");
    if (digits === undefined) {
      throw refuse(`a line has ${quoted(place)} as its source_row, in place of a row's number`);
    }
    return {
      row: Number(digits) - 1,
      column: column === "" ? null : column,
      value,
      suggestion: suggestion.trim() === ""
        ? null
        : suggestion.trim() === EMPTY_WORD
        ? ""
        : suggestion,
      kind: kind.trim(),
      reason,
    };
  });
  return undoSpreadsheet(lines, target, readingOf(file.table).delimiter, onNote);
}

async function readLines(path: string, sheet?: string): Promise<TableCells> {
  const table = concatenate(await Array.fromAsync(streamTable(path, { sheet })));
  const reading = readingOf(table);
  return reading.sheets?.includes(PROBLEMS_SHEET) && reading.sheet !== PROBLEMS_SHEET
    ? await readLines(path, PROBLEMS_SHEET)
    : new TableCells(table);
}
