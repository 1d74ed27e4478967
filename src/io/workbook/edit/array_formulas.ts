/**
 * Formulas that fill a range, or "spill". Only the first cell holds the formula. The others hold
 * its results, which a spreadsheet overwrites whenever it calculates.
 *
 * @module
 */
import { decodeXML } from "entities";
import { OddrowError } from "../../../errors.ts";
import { type Area, formatArea, parseArea, type RowDeletion } from "./references.ts";
import { cellsOf, editRows, withCells } from "./rows.ts";
import { cellsIn, type SheetTexts } from "./set_cells.ts";
import { attributeOf, type Element, findElements, formatElement, withAttribute } from "./xml.ts";

/** A formula that fills several cells. */
export interface ArrayFormula {
  readonly area: Area;
  readonly element: Element;
}

/** The formulas of a sheet that fill several cells. */
export function arrayFormulas(sheet: string): ArrayFormula[] {
  if (!/\bt=["'](array|dataTable)["']/.test(sheet)) return [];
  return findElements(sheet, "f").flatMap((element) => {
    const [type, ref = ""] = ["t", "ref"].map((name) => attributeOf(element, name));
    const [first, last = first] = ref.split(":");
    return type === "shared" || first === last ? [] : [{ area: parseArea(ref), element }];
  });
}

/** Refuses the edits that the next calculation would undo, or put beside the wrong rows. */
export function refuseUndone(
  formulas: readonly ArrayFormula[],
  cells: SheetTexts,
  deletion: RowDeletion,
): void {
  for (const { area, element } of formulas) {
    const edited = cellsIn(area, cells);
    const [rows, columns] = [area.last.row - area.first.row, area.last.column - area.first.column];
    const replacedWhole = edited.length === (rows + 1) * (columns + 1);
    const lost = deletion.countIn(area);
    const shrinks = lost === 0 || lost > rows ||
      deletion.shortens(decodeXML(element.content), area);
    if (replacedWhole || (edited.length === 0 && shrinks)) continue;
    throw new OddrowError(
      `Cannot ${edited.length > 0 ? "change a cell" : "drop a row"} of ${formatArea(area)}: ` +
        "one formula fills that range, and would fill it again. " +
        "Change what it reads, paste the range as values, or write .csv instead.",
    );
  }
}

/** A sheet in which each formula whose first row is deleted is in its first row that is not. */
export function moveArrayFormulas(
  sheet: string,
  formulas: readonly ArrayFormula[],
  deletion: RowDeletion,
): string {
  const moved = formulas.filter(({ area }) => deletion.has(area.first.row));
  if (moved.length === 0) return sheet;
  const pending = new Map<ArrayFormula, Element | undefined>();
  return editRows(sheet, (row, number) => {
    const here = moved.filter(({ area }) => area.first.row <= number && number <= area.last.row);
    if (here.length === 0) return row;
    const cells = cellsOf(row);
    for (const formula of here) {
      const { first } = formula.area;
      if (number === first.row) pending.set(formula, cells.get(first.column));
      const old = pending.get(formula);
      if (old === undefined || deletion.has(number)) continue;
      pending.delete(formula);
      const cell = cells.get(first.column) ?? { ...old, attributes: "", content: "" };
      const content = formatElement(formula.element) + cell.content;
      // `cm` marks the formula as one that spills.
      cells.set(first.column, { ...withAttribute(cell, "cm", attributeOf(old, "cm")), content });
    }
    return withCells(row, number, cells);
  });
}
