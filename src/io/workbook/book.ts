import { Buffer } from "node:buffer";
import * as XLSX from "@e965/xlsx";
import { messageOf, OddrowError } from "../../errors.ts";
import { checkWorkbookBytes } from "../limits.ts";
import { startsWith } from "../files/source.ts";
import { checkRepeats, hiddenSheets, withoutConditions, withPlainCells } from "./open_document.ts";
import { formulaNotes, withPlainCharacters, withPlainDateFormats } from "./xml.ts";
import { zipEntries, type ZipEntry } from "./zip.ts";

/** A sheet of a workbook. */
export interface Sheet {
  /** Its name, as the option `sheet` takes it. */
  readonly name: string;
  /** Whether the workbook hides it. */
  readonly hidden: boolean;
}

/** The cells of a sheet by row and column, from 0, with holes where there are none. */
export interface Grid {
  readonly cells: (XLSX.CellObject | undefined)[][];
  readonly merges: readonly XLSX.Range[];
  /** Whether days are counted from 1904, as on old Macs, and not from 1900. */
  readonly date1904: boolean;
  readonly notes: readonly string[];
}

/** An open workbook, whose sheets are parsed when they are asked for. */
export interface Book {
  readonly sheets: readonly Sheet[];
  grid(index: number): Grid;
}

/** Only values and their number formats. With formulas, one without a stored value would be 0. */
const OPTIONS: XLSX.ParsingOptions = {
  dense: true,
  cellNF: true,
  cellFormula: false,
  cellHTML: false,
  cellText: false,
};

/** SheetJS exports its parser for an open archive, but declares no type for it. */
const parseArchive: (archive: unknown, options: XLSX.ParsingOptions) => XLSX.WorkBook = Reflect.get(
  XLSX,
  "parse_zip",
);

/** Opens an Excel workbook of any age, or an OpenDocument spreadsheet. */
export async function openBook(bytes: Uint8Array): Promise<Book> {
  const parse = startsWith(bytes, "PK") ? zipParser(bytes) : await binaryParser(bytes);
  const listed = parse();
  const sheets = listed.book.SheetNames.map((name, i) => ({
    name,
    hidden: listed.hidden?.[i] ?? Boolean(listed.book.Workbook?.Sheets?.[i]?.Hidden),
  }));
  const grid = (index: number): Grid => {
    const { name } = sheets[index];
    // Some formats are parsed whole, whatever is asked for.
    const { book, notes } = Object.hasOwn(listed.book.Sheets, name) ? listed : parse(index);
    const sheet = book.Sheets[name];
    // SheetJS leaves out a sheet that it fails on, and reports no error.
    if (!sheet) throw new Error(`the sheet "${name}" cannot be parsed`);
    const date1904 = Boolean(book.Workbook?.WBProps?.date1904);
    return { cells: sheet["!data"] ?? [], merges: sheet["!merges"] ?? [], date1904, notes };
  };
  return { sheets, grid };
}

/** Parses the sheet at `index`; without one, at least the list of sheets. */
type Parser = (index?: number) => { book: XLSX.WorkBook; notes: string[]; hidden?: boolean[] };

/** A file of the archive as SheetJS takes it. Given as text, a large sheet is not held twice. */
interface Part {
  readonly content?: Buffer;
  readonly data?: string;
}

const PARTS = {
  xml: /\.xml$/i,
  workbook: /^\/?(xl\/[^/]+\.(xml|bin)|content\.xml)$/i,
  cells: /sharedStrings|worksheets\/[^/]+$/i,
  sheetXml: /worksheets\/[^/]+\.xml$/i,
  styles: /xl\/styles\.xml$/i,
  openDocument: /^content\.xml$/i,
  openDocumentStyles: /^styles\.xml$/i,
};

function zipParser(bytes: Uint8Array): Parser {
  const entries = zipEntries(bytes);
  if (!entries.some(({ name }) => PARTS.workbook.test(name))) {
    throw new OddrowError(
      entries.some(({ name }) => name.endsWith(".iwa"))
        ? "It is a file of Apple's Numbers. Export it to Excel or CSV."
        : "It is a zip archive, not a workbook. Unpack it first.",
    );
  }
  return (index) => {
    const notes: string[] = [];
    const archive = XLSX.CFB.utils.cfb_new();
    let unpacked = 0;
    let failure: unknown;
    let hidden: boolean[] | undefined;
    const load = ({ name, size, unpack }: ZipEntry): Part => {
      if (index === undefined && PARTS.cells.test(name)) return { content: Buffer.of() };
      checkWorkbookBytes(unpacked += size);
      const content = PARTS.xml.test(name) ? withPlainCharacters(unpack()) : unpack();
      if (PARTS.openDocument.test(name)) {
        const text = content.toString("latin1");
        checkRepeats(text);
        hidden = hiddenSheets(text);
        return { content: Buffer.from(withPlainCells(withoutConditions(text)), "latin1") };
      }
      if (PARTS.openDocumentStyles.test(name)) {
        return { content: Buffer.from(withoutConditions(content.toString("latin1")), "latin1") };
      }
      if (PARTS.styles.test(name)) return { content: withPlainDateFormats(content) };
      // A zero byte at the start means UTF-16, which SheetJS decodes only from bytes.
      if (!PARTS.sheetXml.test(name) || content.subarray(0, 4).includes(0)) return { content };
      notes.push(...formulaNotes(content));
      return { data: content.toString("latin1") };
    };
    for (const entry of entries) {
      let part: Part | undefined;
      const get = (key: keyof Part) => (): Part[keyof Part] => {
        try {
          return (part ??= load(entry))[key];
        } catch (error) {
          throw failure ??= error;
        }
      };
      // A file is unpacked when SheetJS asks for it, so other sheets and pictures cost nothing.
      const file = XLSX.CFB.utils.cfb_add(archive, entry.name, Buffer.of(), { unsafe: true });
      Object.defineProperties(file, {
        content: { get: get("content") },
        data: { get: get("data") },
      });
    }
    const book = parseArchive(archive, { ...OPTIONS, sheets: index ?? [] });
    // SheetJS catches some errors and goes on without the part.
    if (failure) throw failure;
    return { book, notes, hidden };
  };
}

async function binaryParser(bytes: Uint8Array): Promise<Parser> {
  checkWorkbookBytes(bytes.length);
  // Files from before Excel 97 hold text in code pages.
  XLSX.set_cptable(await import("@e965/xlsx/dist/cpexcel.full.mjs"));
  return () => {
    try {
      return { book: XLSX.read(Buffer.from(bytes), OPTIONS), notes: [] };
    } catch (error) {
      if (/password|encrypt/i.test(messageOf(error))) {
        throw new OddrowError("It is protected by a password. Save a copy without one.");
      }
      if (!/Cannot find Workbook|not a spreadsheet/i.test(messageOf(error))) throw error;
      throw new OddrowError("It is an Office file, but not a workbook. Export the table as CSV.");
    }
  };
}
