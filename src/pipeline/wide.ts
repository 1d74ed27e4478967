/**
 * Checks the cells of a wide table a few rows at a time. A doubted cell takes kilobytes until its row
 * is judged, and up to a fifth of the cells are doubted, so a whole piece would take gigabytes. What
 * the rules say of a row depends on that row alone, so slices change no result.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { type CellModel, checkCells, type Checked } from "../judge/judge.ts";
import type { WrongCell } from "../rules/problems.ts";
import type { RuleSet } from "../rules/rule_set.ts";
import { NARROW_COLUMNS, ParsedTable } from "../schema/parsed_table.ts";

/** The cells in a slice, and its fewest rows: each slice sets up every column's rules anew. */
const SLICE = { cells: 2 ** 17, leastRows: 128 };

/** Whether a table with these rules is checked in slices. */
export function isWide({ searched }: RuleSet): boolean {
  return searched.length > NARROW_COLUMNS;
}

/** The slices of a table, each with its first row. A table that is not wide is one slice. */
export function* slicesOf(
  rules: RuleSet,
  table: Table,
): Generator<{ start: number; cells: ParsedTable }> {
  if (!isWide(rules)) return yield { start: 0, cells: new ParsedTable(table, rules.specs) };
  const size = Math.max(SLICE.leastRows, Math.floor(SLICE.cells / rules.searched.length));
  for (let start = 0; start < table.numRows; start += size) {
    yield { start, cells: new ParsedTable(table.slice(start, start + size), rules.specs) };
  }
}

/** Like `checkCells`, but all its work waits for the detectors, so it names no doubted row. */
export function checkedInSlices(model: CellModel, table: Table): Checked {
  const confirmed = new Set<string>();
  return {
    doubted: [],
    obeysFormula: (row, column) => confirmed.has(`${row} ${column}`),
    *conclude(detected, onDoubt) {
      const wrong: WrongCell[] = [];
      for (const { start, cells } of slicesOf(model.rules, table)) {
        const checked = yield* checkCells(model, cells);
        const suspects = detected.suspects
          .filter(({ row }) => row >= start && row < start + cells.rows)
          .map((suspect) => ({ ...suspect, row: suspect.row - start }));
        for (const { row, column } of suspects) {
          if (checked.obeysFormula(row, column)) confirmed.add(`${start + row} ${column}`);
        }
        const found = yield* checked.conclude({
          ...detected,
          suspects,
          blamed: (row) => detected.blamed(start + row),
        }, onDoubt && ((cell) => onDoubt({ ...cell, row: start + cell.row })));
        for (const cell of found) wrong.push({ ...cell, row: start + cell.row });
      }
      return wrong;
    },
  };
}
