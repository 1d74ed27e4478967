import { decodeXML, escapeUTF8 } from "entities";
import { columnLetters } from "../../xlsx_write/xml.ts";
import { type Address, copyFormula, parseAddress } from "./references.ts";
import {
  attributeOf,
  editElements,
  type Element,
  findElements,
  formatElement,
  withAttribute,
} from "./xml.ts";

/** A sheet's XML with each row edited. A row that states no number follows the one before it. */
export function editRows(
  sheet: string,
  edit: (row: Element, number: number) => Element | null,
): string {
  let number = 0;
  return editElements(sheet, "sheetData", (data) => ({
    ...data,
    content: editElements(data.content, "row", (row) => {
      number = Number(attributeOf(row, "r") ?? number + 1);
      return edit(row, number);
    }),
  }));
}

/** The cells of a row, by the index of their column. */
export function cellsOf(row: Element): Map<number, Element> {
  let column = -1;
  return new Map(
    findElements(row.content, "c").map((cell) => {
      const address = attributeOf(cell, "r");
      column = address === undefined ? column + 1 : parseAddress(address).column;
      return [column, cell];
    }),
  );
}

/** A row with the given number and cells. */
export function withCells(
  row: Element,
  number: number,
  cells: ReadonlyMap<number, Element>,
): Element {
  const content = [...cells].sort(([a], [b]) => a - b)
    .map(([column, cell]) =>
      formatElement(withAttribute(cell, "r", columnLetters(column) + number))
    )
    .join("");
  // `spans` is only a hint at which columns the row uses, and may no longer be true.
  return { ...withAttribute(withAttribute(row, "r", number), "spans"), content };
}

/**
 * Gives each cell its own formula. A workbook stores a formula that was filled down only in its
 * first cell, so that the others would lose it with that cell.
 */
export function unshareFormulas(sheet: string): string {
  if (!/\bt=["']shared["']/.test(sheet)) return sheet;
  const shared = new Map<string | undefined, { formula: string; from: Address }>();
  const unshare = (element: Element, at: Address): Element => {
    if (attributeOf(element, "t") !== "shared") return element;
    const key = attributeOf(element, "si");
    if (element.content !== "") {
      shared.set(key, { formula: decodeXML(element.content), from: at });
    }
    const first = shared.get(key);
    if (first === undefined) return element;
    return {
      ...element,
      attributes: "",
      content: escapeUTF8(copyFormula(first.formula, first.from, at)),
    };
  };
  return editRows(sheet, (element, row) => {
    if (!element.content.includes("shared")) return element;
    const cells = [...cellsOf(element)].map(([column, cell]) => {
      const content = editElements(cell.content, "f", (f) => unshare(f, { row, column }));
      return [column, { ...cell, content }] as const;
    });
    return withCells(element, row, new Map(cells));
  });
}
