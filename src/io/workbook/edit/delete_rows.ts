import { decodeXML, escapeUTF8 } from "entities";
import type { Parts } from "./parts.ts";
import { BROKEN_REFERENCE, type RowDeletion } from "./references.ts";
import { cellsOf, editRows, unshareFormulas, withCells } from "./rows.ts";
import { attributeOf, editElements, type Element, withAttribute } from "./xml.ts";

/** The elements that belong to some cells, and go when all of those do. Inner ones come first. */
const ANCHORED = [
  "sortCondition|f|mergeCell|hyperlink|ignoredError|protectedRange|comment|threadedComment",
  "sortState|dimension|conditionalFormatting|dataValidation",
  "autoFilter",
  "table",
];
/** The lists of such elements, which must not be empty. */
const LISTS = "mergeCells|hyperlinks|ignoredErrors|protectedRanges|dataValidations";
const FORMULAS = "f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula";
/** The parts of a sheet that name its cells without naming the sheet. */
const OWN_PARTS = ["table", "comments", "threadedComment"];
/** The parts of a workbook that may name the cells of any sheet. */
const OTHER_PARTS =
  /(?:^|\/)(?:workbook|(?:worksheets|charts)\/[^/]+|pivotCacheDefinition\d*)\.xml$/;

/**
 * Deletes rows from the sheet at `path`, and moves all that refers to the rows below them.
 * Gives the number of formulas that referred to a deleted cell.
 */
export function deleteRows(parts: Parts, path: string, deletion: RowDeletion): number {
  let broken = 0;
  const shiftFormulas = (xml: string, home?: string): string =>
    editElements(xml, FORMULAS, (element) => {
      // In newer validations, the formula is an element inside this one.
      if (element.content.includes("<")) {
        return { ...element, content: shiftFormulas(element.content, home) };
      }
      const before = decodeXML(element.content);
      const after = deletion.formula(before, home, element.name.startsWith("formula"));
      if (after === before) return element;
      if (after.includes(BROKEN_REFERENCE) && !before.includes(BROKEN_REFERENCE)) broken++;
      return { ...element, content: escapeUTF8(after) };
    });
  const shiftOwn = (xml: string): string =>
    shiftAnchors(shiftFormulas(xml, deletion.sheet), deletion);

  parts.edit(path, (xml) =>
    shiftOwn(editRows(xml, (row, number) => {
      if (deletion.has(number)) return null;
      const moved = deletion.renumber(number);
      return moved === number ? row : withCells(row, moved, cellsOf(row));
    })));
  for (const { type, path: own } of parts.relationships(path)) {
    if (OWN_PARTS.includes(type)) parts.edit(own, shiftOwn);
    if (type === "vmlDrawing") parts.edit(own, (xml) => shiftCommentBoxes(xml, deletion));
  }
  for (const other of parts.paths.filter((other) => other !== path && OTHER_PARTS.test(other))) {
    parts.edit(other, (xml) => {
      const plain = unshareFormulas(xml);
      const shifted = editElements(
        shiftFormulas(plain),
        "worksheetSource",
        (source) =>
          attributeOf(source, "sheet") === deletion.sheet
            ? shiftAnchor(source, deletion) ?? source
            : source,
      );
      return shifted === plain ? xml : shifted;
    });
  }
  return broken;
}

function shiftAreas(areas: string, deletion: RowDeletion): string {
  return areas.split(/\s+/).flatMap((area) => deletion.area(area) ?? []).join(" ");
}

function shiftAnchor(element: Element, deletion: RowDeletion): Element | null {
  const name = ["ref", "sqref"].find((name) => attributeOf(element, name) !== undefined);
  if (name === undefined) return element;
  const areas = shiftAreas(attributeOf(element, name)!, deletion);
  return areas === "" ? null : withAttribute(element, name, areas);
}

function shiftAnchors(xml: string, deletion: RowDeletion): string {
  const shifted = ANCHORED.reduce(
    (text, names) => editElements(text, names, (element) => shiftAnchor(element, deletion)),
    editElements(xml, "sqref", (element) => (
      { ...element, content: shiftAreas(element.content, deletion) || element.content }
    )),
  );
  return editElements(
    shifted,
    LISTS,
    (list) => list.content.trim() === "" ? null : withAttribute(list, "count"),
  );
}

/** The box of a comment is a drawing that counts its row from 0. */
function shiftCommentBoxes(xml: string, deletion: RowDeletion): string {
  return editElements(xml, "shape", (shape) => {
    let deleted = false;
    const content = editElements(shape.content, "Row", (element) => {
      const row = Number(element.content) + 1;
      deleted = deletion.has(row);
      return { ...element, content: String(deletion.renumber(row) - 1) };
    });
    return deleted ? null : { ...shape, content };
  });
}
