/**
 * The functions of an expression that look at a cell as it is written, and not at its value.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { parseDate } from "../../text/parse/date.ts";
import { parseNumber } from "../../text/parse/number.ts";
import { missingTest, parseBoolean } from "../../text/parse/words.ts";

/** Whether a row's cell passes; null if it is a gap. */
type CellTest = (row: number) => boolean | null;

const isNoQuantity = missingTest("quantities");

function textTest(column: ParsedColumn, test: (text: string) => boolean | null): CellTest {
  return (row) => column.isBlank(row) ? null : test(column.text(row).trim());
}

/** A column that is read as `kind` knows its invalid cells. Any other is parsed in the plain way. */
function quantityTest(kind: "number" | "datetime", parse: (text: string) => number) {
  return (column: ParsedColumn): CellTest =>
    column.spec.kind === kind
      ? (row) =>
        column.isBlank(row) && !column.placeholders.has(row) ? null : !column.invalid.has(row)
      : textTest(column, (text) => isNoQuantity(text) ? null : Number.isFinite(parse(text)));
}

/** The tests of a cell's type, by name. */
export const TYPE_TESTS: ReadonlyMap<string, (column: ParsedColumn) => CellTest> = new Map([
  ["is_number", quantityTest("number", (text) => parseNumber(text, "."))],
  ["is_date", quantityTest("datetime", (text) => parseDate(text, "dmy") || parseDate(text, "mdy"))],
  [
    "is_boolean",
    (column) => textTest(column, (text) => /^[01]$/.test(text) || parseBoolean(text) !== undefined),
  ],
]);

/** A regular expression that must match all of a text. It throws a `SyntaxError` if it is none. */
export function wholePattern(pattern: string): RegExp {
  // Unicode mode counts characters as SQL does, but refuses needless escapes such as `\-`.
  const source = new RegExp(pattern).source.replace(
    /\\(.)/gs,
    (escape, mark) =>
      /[^\w^$\\.*+?()[\]{}|/]|_/.test(mark) ? `\\u{${mark.codePointAt(0).toString(16)}}` : escape,
  );
  return new RegExp(`^(?:${source})$`, "u");
}

/** Whether a column's cells, as they are written, match a pattern from start to end. */
export function patternTest(column: ParsedColumn, pattern: RegExp): CellTest {
  return textTest(column, (text) => pattern.test(text));
}
