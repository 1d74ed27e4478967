import type { Table } from "apache-arrow";
import { clamp } from "../../stats/summary.ts";
import { widthOf } from "../../text/terminal.ts";
import { type ArrowColumn, columnsOf, lengthOf } from "../arrow/columns.ts";
import { columnTexts } from "../arrow/texts.ts";
import { cellTyper, type SheetCell, textCell } from "./cells.ts";
import { checkSheetRows } from "./limits.ts";
import { FORMATS, type Highlight, styleIndex } from "./styles.ts";
import { columnLetters, inlineString } from "./xml.ts";

/** Some consecutive rows of a sheet. */
export interface SheetChunk {
  /** A flat table, with the columns of the sheet's other chunks. */
  readonly table: Table;
  /** For a row of `table`, the cells that stand out, by the index of their column. */
  readonly highlights?: (row: number) => ReadonlyMap<number, Highlight> | undefined;
}

/** Widths of columns, in characters. The margin leaves room for the filter's button. */
const WIDTH = { least: 6, most: 70, margin: 3, sampleRows: 200, float: 9 };
/** The length of XML that is handed on at a time. */
const BLOCK_CHARACTERS = 2 ** 18;

/** The content of a `worksheet` element: a header that stays in view and filters, and the rows. */
export async function* sheetXml(
  chunks: Iterable<SheetChunk> | AsyncIterable<SheetChunk>,
): AsyncIterable<string> {
  let letters: readonly string[] = [];
  let [line, xml] = [1, ""];
  for await (const { table, highlights } of chunks) {
    const columns = columnsOf(table);
    if (letters.length === 0) {
      letters = columns.map((_, index) => columnLetters(index));
      xml = openSheet(columns, letters);
    }
    const typers = columns.map(cellTyper);
    checkSheetRows(line - 1 + table.numRows);
    const readers = columns.map(columnTexts);
    for (let row = 0; row < table.numRows; row++) {
      const marked = highlights?.(row);
      xml += `<row r="${++line}">`;
      readers.forEach((read, column) => {
        const [text, highlight = "none"] = [read(row), marked?.get(column)];
        if (text === null && highlight === "none") return;
        xml += cellXml(
          letters[column] + line,
          text === null ? null : typers[column](text),
          highlight,
        );
      });
      xml += "</row>";
      if (xml.length < BLOCK_CHARACTERS) continue;
      yield xml;
      xml = "";
    }
  }
  const range = `A1:${letters.at(-1)}${line}`;
  yield `${xml}</sheetData><autoFilter ref="${range}"/>` +
    `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors>`;
}

function openSheet(columns: readonly ArrowColumn[], letters: readonly string[]): string {
  const widths = columns.map((column, i) =>
    `<col min="${i + 1}" max="${i + 1}" width="${columnWidth(column)}" customWidth="1"/>`
  );
  const header = columns.map(({ field }, i) =>
    cellXml(`${letters[i]}1`, textCell(field.name), "header")
  );
  return '<sheetViews><sheetView workbookViewId="0">' +
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
    `</sheetView></sheetViews><cols>${widths.join("")}</cols>` +
    `<sheetData><row r="1">${header.join("")}</row>`;
}

function columnWidth(column: ArrowColumn): number {
  const [read, typed] = [columnTexts(column), cellTyper(column)];
  const length = Math.min(lengthOf(column), WIDTH.sampleRows);
  const widths = Array.from({ length }, (_, row) => {
    const text = read(row) ?? "";
    // The general format rounds a number to the room that it has.
    return typed(text).format === FORMATS.general ? WIDTH.float : widthOf(text);
  });
  const widest = Math.max(widthOf(column.field.name), ...widths);
  return clamp(widest, WIDTH.least, WIDTH.most) + WIDTH.margin;
}

function cellXml(address: string, cell: SheetCell | null, highlight: Highlight): string {
  const start = `<c r="${address}" s="${styleIndex(cell?.format ?? FORMATS.general, highlight)}"`;
  if (cell === null) return `${start}/>`;
  const { value } = cell;
  if (typeof value === "string") return `${start} t="inlineStr">${inlineString(value)}</c>`;
  return `${start}${typeof value === "boolean" ? ' t="b"' : ""}><v>${Number(value)}</v></c>`;
}
