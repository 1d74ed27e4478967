/**
 * What SheetJS overlooks in the XML of a workbook.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { decodeXML } from "entities/decode";
import { counted } from "../../text/numbers.ts";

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

/** A character reference, or a section in which it would be mere text. */
const REFERENCE = /&#(?:x[\da-f]+|\d+);|<!\[CDATA\[.*?\]\]>/gis;

/**
 * XML with the characters themselves for its references beyond ASCII. SheetJS cuts a reference to
 * 16 bits, and in the result of a formula to 8.
 */
export function withPlainCharacters(xml: Buffer): Buffer {
  const isUtf16 = xml[0] === 0xff || xml[1] === 0;
  const encoding = isUtf16 ? "utf16le" : "latin1";
  if (!xml.includes("&#", 0, encoding)) return xml;
  const resolve = (found: string): string => {
    const character = found[0] === "&" ? decodeXML(found) : "";
    if (character < "\x80") return found;
    return isUtf16 ? character : Buffer.from(character).toString("latin1");
  };
  return Buffer.from(xml.toString(encoding).replace(REFERENCE, resolve), encoding);
}
