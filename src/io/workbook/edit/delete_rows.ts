import { shiftCommentBoxes, shiftDrawings } from "./drawings.ts";
import { FormulaShifter } from "./formulas.ts";
import { shiftLinks } from "./links.ts";
import type { Parts } from "./parts.ts";
import type { RowDeletion } from "./references.ts";
import { cellsOf, editRows, unshareFormulas, withCells } from "./rows.ts";
import {
  attributeOf,
  editElements,
  type Element,
  findElements,
  formatElement,
  withAttribute,
} from "./xml.ts";

/** The elements that belong to some cells, and go when all of those do. Inner ones come first. */
const ANCHORED = [
  "sortCondition|f|mergeCell|hyperlink|ignoredError|protectedRange|comment|threadedComment",
  "sortState|dimension|conditionalFormatting|dataValidation|sparkline|location",
  "autoFilter",
  "table",
];
/** The lists of such elements, which must not be empty. */
const LISTS = "mergeCells|ignoredErrors|protectedRanges|dataValidations|conditionalFormattings|" +
  "sparklineGroups";
/** The parts of a sheet that name its cells without naming the sheet. */
const OWN_PARTS = ["table", "comments", "threadedComment", "pivotTable"];
/** The parts of a workbook that may name the cells of any sheet. */
const OTHER_PARTS =
  /(?:^|\/)(?:workbook|(?:worksheets|charts|drawings|tables)\/[^/]+|pivotCacheDefinition\d*)\.xml$/;

/**
 * Deletes rows from the sheet at `path`, and moves all that refers to the rows below them.
 * Gives the number of formulas that referred to a deleted cell.
 */
export function deleteRows(parts: Parts, path: string, deletion: RowDeletion): number {
  const formulas = new FormulaShifter(deletion);
  parts.edit(path, (xml) =>
    editRows(shiftBreaks(xml, deletion), (row, number) => {
      if (deletion.has(number)) return null;
      const moved = deletion.renumber(number);
      return moved === number ? row : withCells(row, moved, cellsOf(row));
    }));
  const own = [path];
  for (const { type, path: part } of parts.relationships(path)) {
    if (OWN_PARTS.includes(type)) own.push(part);
    if (type === "drawing") parts.edit(part, (xml) => shiftDrawings(xml, deletion));
    if (type === "vmlDrawing") parts.edit(part, (xml) => shiftCommentBoxes(xml, deletion));
  }
  for (const part of own) {
    parts.edit(part, (xml) => shiftAnchors(formulas.shift(xml, deletion.sheet), deletion));
  }
  shiftLinks(parts, path, deletion, deletion.sheet);
  for (const part of parts.paths.filter((part) => !own.includes(part) && OTHER_PARTS.test(part))) {
    parts.edit(part, (xml) => {
      const plain = unshareFormulas(xml);
      const shifted = editElements(
        formulas.shift(plain),
        "worksheetSource",
        (source) =>
          attributeOf(source, "sheet") === deletion.sheet
            ? shiftAnchor(source, deletion) ?? source
            : source,
      );
      return shifted === plain ? xml : shifted;
    });
    shiftLinks(parts, part, deletion);
  }
  return formulas.broken;
}

/** An element with its cells moved, which it names in an attribute or, if newer, in an element. */
function shiftAnchor(element: Element, deletion: RowDeletion): Element | null {
  const name = ["ref", "sqref"].find((name) => attributeOf(element, name) !== undefined);
  const before = name
    ? attributeOf(element, name)
    : findElements(element.content, "sqref")[0]?.content;
  if (before === undefined) return element;
  const areas = before.trim().split(/\s+/).flatMap((area) => deletion.area(area) ?? []).join(" ");
  if (areas === "") return null;
  if (name) return withAttribute(element, name, areas);
  const content = editElements(element.content, "sqref", (inner) => ({ ...inner, content: areas }));
  return { ...element, content };
}

function shiftAnchors(xml: string, deletion: RowDeletion): string {
  const isEmpty = ({ content }: Element): boolean => content.trim() === "";
  const steps: (readonly [string, (element: Element) => Element | null])[] = [
    ...ANCHORED.map((names) => [names, (e: Element) => shiftAnchor(e, deletion)] as const),
    ["sparklineGroup", (group) => findElements(group.content, "sparkline").length ? group : null],
    [LISTS, (list) => isEmpty(list) ? null : withAttribute(list, "count")],
    ["ext", (extension) => isEmpty(extension) && attributeOf(extension, "uri") ? null : extension],
    ["extLst", (list) => isEmpty(list) ? null : list],
  ];
  return steps.reduce((text, [names, edit]) => editElements(text, names, edit), xml);
}

/** A page break names the last row above it. Two that come together become one. */
function shiftBreaks(xml: string, deletion: RowDeletion): string {
  return editElements(xml, "rowBreaks", (list) => {
    const byRow = new Map(
      findElements(list.content, "brk").map((pageBreak) => {
        const row = deletion.renumber(Number(attributeOf(pageBreak, "id") ?? 0) + 1) - 1;
        return [row, withAttribute(pageBreak, "id", row)];
      }),
    );
    const breaks = [...byRow.values()];
    const manual = breaks.filter((one) => /1|true/.test(attributeOf(one, "man") ?? "")).length;
    return {
      ...withAttribute(withAttribute(list, "count", breaks.length), "manualBreakCount", manual),
      content: breaks.map(formatElement).join(""),
    };
  });
}
