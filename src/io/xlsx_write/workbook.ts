import { escapeUTF8 } from "entities/escape";
/**
 * Writes .xlsx as a stream. The library that reads workbooks can neither colour cells nor stream.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Blocks } from "../files/source.ts";
import { type SheetChunk, sheetXml } from "./sheet.ts";
import { styleSheet } from "./styles.ts";
import { zipBytes, type ZipContent } from "./zip.ts";

/** A sheet to write. It has at least one chunk. */
export interface Sheet {
  readonly name: string;
  readonly chunks: Iterable<SheetChunk> | AsyncIterable<SheetChunk>;
}

const SCHEMAS = "http://schemas.openxmlformats.org";
const SPREADSHEET = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** The bytes of a workbook. Each sheet is asked for only once the one before it is written. */
export function workbookBytes(sheets: Iterable<Sheet>): Blocks {
  return zipBytes(partsOf(sheets));
}

/** The bytes of a workbook with one plain sheet. */
export function tableWorkbook(tables: AsyncIterable<Table>): Blocks {
  async function* chunks(): AsyncIterable<SheetChunk> {
    for await (const table of tables) yield { table };
  }
  return workbookBytes([{ name: "Rows", chunks: chunks() }]);
}

function* partsOf(sheets: Iterable<Sheet>): Iterable<ZipContent> {
  yield part("_rels/.rels", ...relationships([["officeDocument", "xl/workbook.xml"]]));
  yield part("xl/styles.xml", "styleSheet", SPREADSHEET, [styleSheet()]);
  const names: string[] = [];
  const pathOf = (index: number): string => `worksheets/sheet${index + 1}.xml`;
  for (const { name, chunks } of sheets) {
    yield part(`xl/${pathOf(names.push(name) - 1)}`, "worksheet", SPREADSHEET, sheetXml(chunks));
  }
  yield part("xl/workbook.xml", "workbook", SPREADSHEET, [
    "<bookViews><workbookView/></bookViews><sheets>",
    ...names.map((name, i) =>
      `<sheet xmlns:r="${RELATIONSHIPS}" name="${escapeUTF8(name)}" sheetId="${i + 1}" r:id="rId${
        i + 1
      }"/>`
    ),
    "</sheets>",
  ]);
  const related = [...names.map((_, i) => ["worksheet", pathOf(i)]), ["styles", "styles.xml"]];
  yield part("xl/_rels/workbook.xml.rels", ...relationships(related));
  yield part("[Content_Types].xml", "Types", `${SCHEMAS}/package/2006/content-types`, [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    ...[["sheet.main", "workbook.xml"], ...related].map(([type, path]) =>
      `<Override PartName="/xl/${path}" ContentType="${MEDIA_TYPE}.${type}+xml"/>`
    ),
  ]);
}

function relationships(targets: readonly (readonly string[])[]): [string, string, string[]] {
  const items = targets.map(([type, target], i) =>
    `<Relationship Id="rId${i + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`
  );
  return ["Relationships", `${SCHEMAS}/package/2006/relationships`, items];
}

function part(
  path: string,
  root: string,
  namespace: string,
  content: Iterable<string> | AsyncIterable<string>,
): ZipContent {
  async function* document(): AsyncIterable<string> {
    yield `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<${root} xmlns="${namespace}">`;
    yield* content;
    yield `</${root}>`;
  }
  return [path, document()];
}
