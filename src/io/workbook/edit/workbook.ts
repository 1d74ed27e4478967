import { OddrowError } from "../../../errors.ts";
import type { TableCells } from "../../edit/cells.ts";
import type { Edits } from "../../edit/edits.ts";
import { rowsNotFound } from "../../edit/refusals.ts";
import { type Blocks, startsWith } from "../../files/source.ts";
import type { TableLocation } from "../read.ts";
import { counted } from "../../../text/numbers.ts";
import { arrayFormulas, moveArrayFormulas, refuseUndone } from "./array_formulas.ts";
import { deleteRows } from "./delete_rows.ts";
import { correctLinks, removeUnusedLinks } from "./links.ts";
import { Parts } from "./parts.ts";
import { BROKEN_REFERENCE, parseArea, RowDeletion } from "./references.ts";
import { unshareFormulas } from "./rows.ts";
import { cellsIn, setCells, type SheetTexts } from "./set_cells.ts";
import { attributeOf, editElements, findElements, withAttribute } from "./xml.ts";

/** The rows whose cells settle how a column is stored. */
const SAMPLE_ROWS = 200;
/** The elements of a workbook that `calcPr` must follow. */
const BEFORE_CALCULATION =
  /^.*<\/(\w+:)?(?:sheets|functionGroups|externalReferences|definedNames)>/s;

/**
 * An .xlsx archive with `edits` made to the table in one of its sheets. Its other sheets, styles,
 * charts and formulas stay. It is undefined if the archive is a workbook of another kind.
 */
export function editWorkbook(
  archive: Uint8Array,
  { sheet, rows, columns, date1904 }: TableLocation,
  table: TableCells,
  edits: Edits,
  onNote?: (note: string) => void,
): Blocks | undefined {
  if (!startsWith(archive, "PK")) return undefined;
  const parts = new Parts(archive);
  const workbook = parts.relationships("").find(({ type }) => type === "officeDocument")?.path;
  if (!workbook?.endsWith(".xml")) return undefined;
  const path = sheetPath(parts, workbook, sheet);
  const numbers = Array.from(rows, (row) => row + 1);
  const placed = (
    texts: Iterable<readonly [number, Iterable<readonly [number, string]>]>,
  ): SheetTexts =>
    new Map([...texts].map(([row, some]) => [
      numbers[row],
      new Map([...some].map(([column, text]) => [columns[column], text])),
    ]));
  const cells = placed(edits.cells);
  const sample = placed(
    numbers.slice(0, SAMPLE_ROWS).map((_, row) => [
      row,
      table.names.map((_, column) => [column, table.text(row, column)]),
    ]),
  );
  if (cells.size === 0 && edits.dropped.size === 0) return parts.archive();
  const replaced = placed([...edits.cells].map(([row, some]) => [
    row,
    [...some.keys()].map((column) => [column, table.text(row, column)]),
  ]));

  const xml = parts.read(path);
  const arrays = arrayFormulas(xml);
  const dropped = [...edits.dropped].map((row) => numbers[row]);
  const deletion = new RowDeletion(sheet, dropped, arrays.map(({ area }) => area));
  refuseMerged(xml, cells, deletion);
  refuseUndone(arrays, cells, deletion);
  parts.edit(path, () => {
    const moved = moveArrayFormulas(unshareFormulas(xml), arrays, deletion);
    return setCells(moved, cells, sample, date1904);
  });
  const links = correctLinks(parts, path, replaced, cells);
  const broken = deletion.isEmpty ? 0 : deleteRows(parts, path, deletion);
  removeUnusedLinks(parts, path);
  if (links > 0) {
    onNote?.(
      `Left the link of ${counted(links, "corrected cell")} as it was. Check where it leads.`,
    );
  }
  if (broken > 0) {
    onNote?.(
      `${
        counted(broken, "formula")
      } referred to a dropped row, and will show ${BROKEN_REFERENCE}. ` +
        "With --rejected blank, rows stay in their places.",
    );
  }
  if (recalculateOnOpening(parts, workbook)) {
    onNote?.(
      "Formulas keep their old results until they are calculated again. " +
        "Excel does that on opening the copy; in LibreOffice, press Ctrl+Shift+F9.",
    );
  }
  return parts.archive();
}

function sheetPath(parts: Parts, workbook: string, name: string): string {
  const sheet = findElements(parts.read(workbook), "sheet")
    .find((sheet) => attributeOf(sheet, "name") === name);
  const id = sheet && attributeOf(sheet, String.raw`\w+:id`);
  const path = parts.relationships(workbook).find((link) => link.id === id)?.path;
  if (path === undefined) throw rowsNotFound();
  return path;
}

/** Merged cells share the value of the first, so that one of their rows cannot be changed alone. */
function refuseMerged(sheet: string, cells: SheetTexts, deletion: RowDeletion): void {
  for (const merge of findElements(sheet, "mergeCell")) {
    const area = attributeOf(merge, "ref") ?? "";
    const { first, last } = parseArea(area);
    const touched = (deletion.has(first.row) && deletion.area(area) !== undefined) ||
      cellsIn({ first, last }, cells).some(({ row, column }) =>
        last.row > first.row || (column > first.column && cells.get(row)!.get(column) !== "")
      );
    if (!touched) continue;
    throw new OddrowError(
      `Cannot change a part of the merged cells ${area}. Unmerge them, or write .csv instead.`,
    );
  }
}

/** Has a spreadsheet work out the workbook's formulas anew. Tells whether there are any. */
function recalculateOnOpening(parts: Parts, workbook: string): boolean {
  const links = parts.relationships(workbook);
  // The stored order of calculation names cells that may have moved. It is rebuilt if it is absent.
  for (const link of links) if (link.type === "calcChain") parts.remove(workbook, link);
  const sheets = links.filter(({ type }) => type === "worksheet");
  if (!sheets.some(({ path }) => /<(?:\w+:)?f[\s>]/.test(parts.read(path)))) return false;
  parts.edit(workbook, (xml) =>
    editElements(
      findElements(xml, "calcPr").length > 0
        ? xml
        : xml.replace(BEFORE_CALCULATION, "$&<$1calcPr/>"),
      "calcPr",
      (settings) => withAttribute(settings, "fullCalcOnLoad", 1),
    ));
  return true;
}
