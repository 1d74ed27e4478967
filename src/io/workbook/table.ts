import { Field, type Table, Utf8 } from "apache-arrow";
import type { CellObject } from "@e965/xlsx";
import { OddrowError } from "../../errors.ts";
import { chunksOf } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { BytesBuilder } from "../arrow/bytes_builder.ts";
import { tableOf, withTraits } from "../arrow/columns.ts";
import { isEnoughRows, type Row } from "../layout/row.ts";
import { findTable } from "../layout/table.ts";
import { checkColumnCount, chunkRows } from "../limits.ts";
import { uniqueNames } from "../names.ts";
import type { ReadOptions } from "../options.ts";
import type { Grid } from "./book.ts";
import { cellWriter } from "./cells.ts";

/** The table in a sheet. */
export interface SheetTable {
  /** Untyped text, as from a CSV file. There is at least one. */
  readonly chunks: readonly Table[];
  /** Where its rows and its columns lie in the sheet, from 0. */
  readonly rows: Uint32Array;
  readonly columns: readonly number[];
  readonly header: number | false;
  readonly notes: readonly string[];
}

function isFilled(cell?: CellObject): boolean {
  return typeof cell?.v === "string"
    ? cell.v.trim() !== ""
    : cell?.t === "e" || (cell?.v ?? null) !== null;
}

/** The rows of a sheet that are not blank. */
export function filledRows({ cells }: Grid): number[] {
  return Object.keys(cells).map(Number).filter((row) => cells[row]?.some(isFilled));
}

/** The columns in which any of `rows` has a value. */
export function filledColumns({ cells }: Grid, rows: readonly number[]): number[] {
  const columns = new Set<number>();
  for (const row of rows) cells[row].forEach((cell, i) => isFilled(cell) && columns.add(i));
  return [...columns].sort((a, b) => a - b);
}

/** Takes the table out of a sheet by the rules for a CSV file, without blank rows and columns. */
export function tableIn(grid: Grid, stated: ReadOptions["header"]): SheetTable {
  const textOf = cellWriter(grid.date1904);
  const filled = filledRows(grid).filter((row) => row + 1 >= (stated || 1));
  if (filled.length === 0) {
    throw new OddrowError(`Found no header on line ${stated}. Check --header.`);
  }
  const spanned = filledColumns(grid, filled);
  checkColumnCount(spanned.length);
  const first: Row[] = [];
  for (const row of filled) {
    if (isEnoughRows(first)) break;
    first.push({ line: row + 1, cells: spanned.map((i) => textOf(grid.cells[row][i]).trim()) });
  }

  // A title may lie beside the table, whose own columns show only once its start is known.
  const { header, firstLine } = findTable(first, stated);
  const rows = filled.filter((row) => row + 1 >= firstLine);
  const used = new Set(filledColumns(grid, header ? [header - 1, ...rows] : rows));
  const start = findTable(
    first.map((row) => moveTitle(row, spanned.map((i) => used.has(i)))),
    stated,
  );
  const columns = [...used];
  const names = uniqueNames(columns.map((_, i) => start.names[i] ?? ""));
  const merged = fillMerged(grid, firstLine - 1);

  const all = Uint32Array.from(rows);
  const chunks = takeCells(grid, all, columns, names);
  const notes = [...start.notes, ...grid.notes];
  if (merged > 0) {
    notes.push(`Each row of ${counted(merged, "merged cell")} gets that cell's value.`);
  }
  return { chunks, rows: all, columns, header, notes };
}

/** Moves the cells of a table into Arrow. They leave the grid row by row, to free its memory. */
function takeCells(
  { cells, date1904 }: Grid,
  rows: Uint32Array,
  columns: readonly number[],
  names: readonly string[],
): Table[] {
  const textOf = cellWriter(date1904);
  const size = Math.max(1, Math.min(rows.length, chunkRows(columns.length)));
  const builders = columns.map(() => new BytesBuilder(size));
  const withPoint = new Set<number>();
  const batches = (rows.length > 0 ? [...chunksOf(rows, size)] : [rows]).map((some) => {
    for (const row of some) {
      columns.forEach((column, i) => {
        const cell = cells[row][column];
        const text = textOf(cell);
        if (cell?.t === "n" && text.includes(".")) withPoint.add(i);
        builders[i].addText(text || null);
      });
      cells[row] = [];
    }
    return builders.map((builder) => builder.finish());
  });
  const fields = names.map((name, i) => {
    const traits = { untyped: true, decimalPoint: withPoint.has(i) || undefined };
    return withTraits(new Field(name, new Utf8(), true), traits);
  });
  return batches.map((batch) => tableOf(fields.map((field, i) => ({ field, pieces: [batch[i]] }))));
}

/** A row in the `used` columns alone. A title that lay outside them goes to the first. */
function moveTitle({ line, cells }: Row, used: readonly boolean[]): Row {
  const kept = cells.filter((_, i) => used[i]);
  const outside = cells.filter((cell, i) => cell && !used[i]);
  if (outside.length > 0) kept[0] = [...outside, kept[0]].join(" ").trim();
  return { line, cells: kept };
}

/** Copies each cell that spans rows of data to all of them, and counts such cells. */
function fillMerged({ cells, merges }: Grid, firstRow: number): number {
  const tall = merges.filter(({ s, e }) =>
    s.r >= firstRow && e.r > s.r && isFilled(cells[s.r]?.[s.c])
  );
  for (const { s, e } of tall) {
    for (let row = s.r + 1; row <= Math.min(e.r, cells.length); row++) {
      if (cells[row]) cells[row][s.c] = cells[s.r][s.c];
    }
  }
  return tall.length;
}
