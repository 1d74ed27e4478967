import { OddrowError, UsageError } from "../../errors.ts";
import { suggest } from "../../text/nearest.ts";
import { quoteSome } from "../names.ts";
import type { Book, Grid, Sheet } from "./book.ts";
import { filledColumns, filledRows } from "./table.ts";

/** A sheet of one column holds a table from this many rows on. With fewer, it may be a cover. */
const MIN_LIST_ROWS = 20;

/** The sheet to read. */
export interface Choice {
  readonly name: string;
  readonly grid: Grid;
  readonly notes: readonly string[];
}

/** The `wanted` sheet, or else the first that holds a table. Hidden sheets come last. */
export function chooseSheet({ sheets, grid: gridAt }: Book, wanted?: string | number): Choice {
  if (wanted !== undefined) {
    const index = indexOf(sheets, wanted);
    const choice = { name: sheets[index].name, grid: gridAt(index), notes: [] };
    if (filledRows(choice.grid).length > 0) return choice;
    throw new OddrowError(`The sheet "${choice.name}" is empty. Name another with --sheet.`);
  }
  const order = [...sheets.keys()].sort((a, b) =>
    Number(sheets[a].hidden) - Number(sheets[b].hidden)
  );
  let best: { index: number; grid: Grid } | undefined;
  for (const index of order) {
    if (best && sheets[index].hidden) break;
    const grid = gridAt(index);
    const rows = filledRows(grid);
    const wide = rows.slice(0, MIN_LIST_ROWS).filter((row) =>
      filledColumns(grid, [row]).length > 1
    );
    const isTable = rows.length >= MIN_LIST_ROWS || wide.length > 1;
    if (isTable || (best === undefined && rows.length > 0)) best = { index, grid };
    if (isTable) break;
  }
  if (best === undefined) throw new OddrowError("Every sheet of the workbook is empty.");
  const { name } = sheets[best.index];
  const others = sheets.map(({ name }) => name).filter((other) => other !== name);
  const note = `Read the sheet "${name}". To read another, use --sheet with ${quoteSome(others)}.`;
  return { name, grid: best.grid, notes: others.length > 0 ? [note] : [] };
}

/** A sheet's name comes before its place, so that one called `2` can be asked for. */
function indexOf(sheets: readonly Sheet[], wanted: string | number): number {
  const names = sheets.map(({ name }) => name);
  const loose = (name: string): string => name.trim().toLowerCase();
  const byName = typeof wanted === "string"
    ? [names.indexOf(wanted), names.map(loose).indexOf(loose(wanted))]
    : [];
  const index = [...byName, Number(wanted) - 1].find((at) => names[at] !== undefined);
  if (index !== undefined) return index;
  throw new UsageError(`The workbook has no sheet "${wanted}". ${suggest(String(wanted), names)}`);
}
