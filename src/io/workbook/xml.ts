/**
 * What SheetJS overlooks in the XML of a workbook.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { OddrowError } from "../../errors.ts";
import { counted, formatNumber } from "../../text/numbers.ts";

/** The most cells that an OpenDocument sheet may make by repeating rows and cells. */
const MAX_REPEATED_CELLS = 10_000_000;

/** The built-in formats for East Asian and Thai dates and times, and the plain ones for both. */
const REGIONAL_DATE = /(<(?:\w+:)?xf\b[^>]*?numFmtId=")(2[7-9]|3[0-6]|5[0-8]|7[1-8]|81)"/g;
const REGIONAL_TIMES = ["32", "33", "75", "76", "78"];
const PLAIN = { date: 14, time: 21 };

/** The styles with plain formats for regional dates, which SheetJS would give as bare numbers. */
export function withPlainDateFormats(styles: Buffer): Buffer {
  const plain = (_: string, start: string, id: string): string =>
    `${start}${REGIONAL_TIMES.includes(id) ? PLAIN.time : PLAIN.date}"`;
  const text = styles.toString("latin1");
  // A workbook may define those numbers itself.
  if (/<(?:\w+:)?numFmt [^>]*numFmtId="(2[7-9]|3[0-6]|[57]\d|81)"/.test(text)) return styles;
  return Buffer.from(text.replace(REGIONAL_DATE, plain), "latin1");
}

/** Points out formulas that were written by a program, and that no spreadsheet has calculated. */
export function formulaNotes(sheet: Buffer): string[] {
  let [formulas, empty, zero] = [0, 0, 0];
  for (let at = 0; (at = sheet.indexOf("</f>", at + 1)) > 0; formulas++) {
    const next = sheet.toString("latin1", at, at + 24);
    if (/^<\/f>(<v ?\/>|<v><\/v>)?<\/c>/.test(next)) {
      const start = sheet.toString("latin1", sheet.lastIndexOf("<c ", at), at);
      // The stored value of a formula may be empty text.
      if (!/^[^>]* t="str"/.test(start)) empty++;
    } else if (next.startsWith("</f><v>0</v>")) zero++;
  }
  const remedy = "Open the workbook in a spreadsheet and save it, to have them calculated.";
  if (empty > 0) {
    return [`No value is stored for ${counted(empty, "formula")}, read as missing. ${remedy}`];
  }
  return zero > 1 && zero === formulas ? [`Every formula has 0 as its value. ${remedy}`] : [];
}

/** Refuses an OpenDocument file whose few bytes stand for more cells than memory holds. */
export function checkRepeats(content: Buffer): void {
  const times = (tag: string, what: string): number =>
    Number(new RegExp(`number-${what}-repeated="(\\d+)"`).exec(tag)?.[1] ?? 1);
  let [rows, repeated] = [1, 0];
  for (
    const [tag, kind] of content.toString("latin1").matchAll(
      /<\w+:table-(row|cell)\s[^>]*>|<\w+:table-row>/g,
    )
  ) {
    if (kind !== "cell") rows = times(tag, "rows");
    else if (!tag.endsWith("/>")) repeated += rows * times(tag, "columns") - 1;
  }
  if (repeated <= MAX_REPEATED_CELLS) return;
  throw new OddrowError(
    `It repeats cells more than ${formatNumber(MAX_REPEATED_CELLS)} times, which is the limit. ` +
      "Export the sheet as CSV.",
  );
}
