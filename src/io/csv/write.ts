import type { Table } from "apache-arrow";
import { printable } from "../../text/terminal.ts";
import { quantityOf } from "../arrow/numbers.ts";
import { type TextReader, textReader } from "../arrow/texts.ts";
import { isNumber } from "../../text/parse/number.ts";

/** How the text in cells is made harmless. */
export interface CsvSafety {
  /** Leave cells that a spreadsheet would run as they are. */
  readonly keepFormulas?: boolean;
  /** Write control characters as escapes. */
  readonly terminal?: boolean;
}

const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/;
const NEEDS_QUOTES = /[",\r\n;\t]/;

/** Puts an apostrophe before text that a spreadsheet would run. Numbers and dashes are harmless. */
export function neutralise(text: string): string {
  if (!FORMULA.test(text)) return text;
  const trimmed = text.trim();
  return /^[-+]*$/.test(trimmed) || isNumber(trimmed) ? text : `'${text}`;
}

/** Takes off the apostrophe that made `text` harmless, if it has one. */
export function withoutFormulaGuard(text: string): string {
  return text.startsWith("'") && FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}

/** The lines of a CSV file, without their line ends. */
export function* csvLines(table: Table, header: boolean, safety: CsvSafety): Iterable<string> {
  const cell = (text: string | null): string => {
    if (text === null) return "";
    const inert = safety.keepFormulas ? text : neutralise(text);
    const shown = safety.terminal ? printable(inert) : inert;
    // Semicolons and tabs are quoted too, or a spreadsheet that splits at them would find formulas.
    return NEEDS_QUOTES.test(shown) ? `"${shown.replaceAll('"', '""')}"` : shown;
  };
  const { fields } = table.schema;
  if (header) yield fields.map(({ name }) => cell(name)).join(",");
  for (const { data, numRows } of table.batches) {
    const readers = fields.map((field, i): TextReader => {
      const read = textReader(field, data.children[i]);
      return quantityOf(field.type) ? read : (row) => cell(read(row));
    });
    for (let row = 0; row < numRows; row++) {
      let line = readers[0](row) ?? "";
      for (let i = 1; i < readers.length; i++) line += `,${readers[i](row) ?? ""}`;
      yield line || '""';
    }
  }
}
