/**
 * Whether a cell of a copy holds what was written to it, in a format that has its own spelling.
 *
 * @module
 */
import type { Field } from "apache-arrow";
import { parseDate, parseTime } from "../../text/parse/date.ts";
import { parseNumber } from "../../text/parse/number.ts";
import { parseBoolean } from "../../text/parse/words.ts";
import { textReader } from "../arrow/texts.ts";
import { parseInstant, typedCell } from "../arrow/typed_cell.ts";
import { withoutFormulaGuard } from "../csv/write.ts";

const INTEGER = /^-?\d+$/;
/** A sheet keeps 15 significant digits. */
const RELATIVE_ERROR = 1e-14;

/** Whether `found` is `written`, or the same number, truth value, time or list in another notation. */
export function isSameValue(written: string, found: string): boolean {
  if (withoutFormulaGuard(found) === written) return true;
  // The reader of workbooks gives every line end as LF, and JSON has no NaN.
  if (found === written.replaceAll("\r\n", "\n")) return true;
  if (found === "") return written === "NaN";
  const [a, b] = [written.trim(), found.trim()];
  const agree = <T>(parse: (text: string) => T): boolean =>
    parse(a) !== undefined && parse(a) === parse(b);
  return isSameNumber(a, b) || agree(parseBoolean) || agree(parseInstant) ||
    agree((text) => parseDate(text, "ymd")) || agree(parseTime) || agree(compactList);
}

function isSameNumber(written: string, found: string): boolean {
  if (INTEGER.test(written) && INTEGER.test(found)) return BigInt(written) === BigInt(found);
  const number = parseNumber(found, ".");
  // Only a fraction can tell that a comma is no mark between thousands.
  const marks = /,\d{3}$/.test(written) && Number.isInteger(number)
    ? ["."] as const
    : [".", ","] as const;
  return marks.some((mark) =>
    Math.abs(parseNumber(written, mark) - number) <= RELATIVE_ERROR * Math.abs(number)
  );
}

function compactList(text: string): string | undefined {
  try {
    return text.startsWith("[") ? JSON.stringify(JSON.parse(text)) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a text would lose something as a number, as `007` and `+4930` would. */
export function isCode(text: string): boolean {
  return /^[+0]\d/.test(text) && INTEGER.test(text.replace("+", ""));
}

/** Whether `found` is how the type of `field` holds `written`: a float rounds, a zone adds its offset. */
export function isStoredAs(field: Field, written: string, found: string): boolean {
  const cell = typedCell(field.type, written);
  const stored = cell && textReader(field, cell)(0);
  return stored === found;
}
