/**
 * Compares a workbook with its edited copy in all that the table's reader does not see.
 *
 * @module
 */
import { quoted } from "../../edit/refusals.ts";
import { columnLetters } from "../../xlsx_write/xml.ts";
import { Parts } from "./parts.ts";
import { cellsOf, editRows } from "./rows.ts";
import { attributeOf, editElements, findElements } from "./xml.ts";

/**
 * The first difference between two .xlsx archives, outside the rows of the table in `sheet`, which
 * lie below its line `header`: a part that has gone, or a cell that stores another value.
 */
export function differenceOutsideTable(
  archives: readonly [original: Uint8Array, copy: Uint8Array],
  sheet: string,
  header: number,
): string | undefined {
  const [original, copy] = archives.map((archive) => new Parts(archive));
  const workbook = original.relationships("").find(({ type }) => type === "officeDocument")!.path;
  const links = original.relationships(workbook);
  // A spreadsheet rebuilds the order of calculation.
  const chain = links.find(({ type }) => type === "calcChain")?.path;
  const [gone] = new Set(original.paths).difference(new Set([...copy.paths, chain]));
  if (gone !== undefined) return `its part ${quoted(gone)} is missing`;

  for (const element of findElements(original.read(workbook), "sheet")) {
    const [name = "", id] = ["name", String.raw`\w+:id`].map((key) => attributeOf(element, key));
    const link = links.find((link) => link.id === id && link.type === "worksheet");
    const [before, after] = [original, copy].map((parts) => link ? parts.read(link.path) : "");
    if (before === after) continue;
    const [was, is] = [before, after]
      .map((xml) => storedValues(xml, name === sheet ? header : Infinity));
    const cell = [...was.keys(), ...is.keys()].find((at) => was.get(at) !== is.get(at));
    if (cell !== undefined) return `cell ${cell} of the sheet ${quoted(name)} has changed`;
  }
}

/** By address, what each cell stores up to `lastRow`. Formulas are left out: they follow their rows. */
function storedValues(sheet: string, lastRow: number): Map<string, string> {
  const values = new Map<string, string>();
  editRows(sheet, (row, number) => {
    for (const [column, cell] of number <= lastRow ? cellsOf(row) : []) {
      const value = editElements(cell.content, "f", () => null);
      values.set(columnLetters(column) + number, `${attributeOf(cell, "t")} ${value}`);
    }
    return row;
  });
  return values;
}
