/**
 * Undoes what happens to the cells of a problems file on its way through a spreadsheet or pandas:
 * `02134` becomes `2134`, `23.40` becomes `23.4`, `true` becomes `TRUE`, and dates follow the locale.
 *
 * @module
 */
import { isUtf8 } from "node:buffer";
import { withoutFormulaGuard } from "../../io/csv/write.ts";
import type { TableCells } from "../../io/edit/cells.ts";
import { cellName, quoted, refusal } from "../../io/edit/refusals.ts";
import { encodeText } from "../../io/files/code_pages.ts";
import { SIGNIFICANT_DIGITS } from "../../io/xlsx_write/styles.ts";
import { counted } from "../../text/numbers.ts";
import { type DateOrder, parseDate, parseTime } from "../../text/parse/date.ts";
import { type DecimalMark, isNumber, parseNumber } from "../../text/parse/number.ts";
import { missingTest, parseBoolean } from "../../text/parse/words.ts";
import { MINUTE } from "../../text/time.ts";
import { canonical } from "../verdicts/cell_hashes.ts";
import type { Correction } from "./changes.ts";
import { ColumnNotation } from "./notation.ts";
import type { Resaving } from "./restore/restorer.ts";

/** A number of this many characters may have been rounded to fit a spreadsheet's cell. */
const ROUNDED_LENGTH = 10;
const ORDERS: readonly DateOrder[] = ["dmy", "mdy"];

const isMissing = missingTest("quantities");

/** What is known of the file that some lines come from. */
export interface SavedFile {
  /** Its own, if it is CSV. */
  readonly delimiter?: string;
  /** For each line, its suggestion as it was first written, if that is known. */
  readonly backups?: readonly (string | undefined)[];
  readonly onNote?: (note: string) => void;
}

/**
 * The lines of a problems file with each value that still is the table's in the table's spelling,
 * and each suggestion as its backup has it or, failing that, in its column's notation.
 *
 * @throws {OddrowError} If a suggestion has lost digits, or its day and month cannot be told apart.
 */
export function undoSpreadsheet(
  lines: readonly Correction[],
  target: TableCells,
  { delimiter, backups = [], onNote }: SavedFile,
): Correction[] {
  const notations: ColumnNotation[] = [];
  const decimal = delimiter === ";" ? "," : ".";
  const located = lines.map((line) => {
    const index = line.column === null ? undefined : findColumn(target, line.column);
    if (index === undefined || !target.has(line.row)) return { line };
    const notation = notations[index] ??= new ColumnNotation(target, index);
    const held = target.text(line.row, index);
    const value = isRespelling(line.value, held, notation, decimal) ? held : line.value;
    const column = target.names[index];
    // Someone who types a space after each comma does not mean it as part of the cell.
    const suggestion = line.column === ` ${column}`
      ? line.suggestion?.replace(/^ /, "")
      : undefined;
    return {
      line: { ...line, column, value, suggestion: suggestion ?? line.suggestion },
      notation,
    };
  });
  const respelled = located.flatMap(({ line: { value }, notation }, i) =>
    notation && value !== withoutFormulaGuard(lines[i].value)
      ? [{ seen: lines[i].value, value, notation }]
      : []
  );
  const orders = ORDERS.filter((order) =>
    respelled.every(({ seen, value, notation }) =>
      Number.isNaN(parseDate(value, notation.dateOrder)) ||
      isSameTime(seen, value, (text) => parseDate(text, text === seen ? order : notation.dateOrder))
    )
  );
  const resaving: Resaving = {
    dateOrder: orders.length === 1 ? orders[0] : undefined,
    respells: respelled.length > 0 || decimal === ",",
    rounds: respelled.some(({ seen }) => /^\d{15}0+$/.test(seen)),
  };

  const [lost, strange, restored]: string[][] = [[], [], []];
  const corrections = located.map(({ line, notation }, at) => {
    if (!line.suggestion || notation === undefined) return line;
    const readings = readingsOf(line.suggestion);
    if (readings.includes(backups[at]!)) return { ...line, suggestion: backups[at]! };
    const text = readings.find((reading) => notation.holds(reading));
    const plain = text ?? readings.at(-1)!;
    const suggestion = fromBackup(plain, backups[at], notation, decimal) ??
      (text !== undefined && !resaving.respells ? text : notation.respell(plain, resaving));
    const subject = `${quoted(plain)} for ${cellName(line.row, line.column)}`;
    if (!suggestion) lost.push(`${subject} may not be what it was`);
    else if (suggestion !== plain) restored.push(`${subject} as ${quoted(suggestion)}`);
    else if (!text && notation.isNumeric && !isNumber(plain.trim()) && !isMissing(plain.trim())) {
      strange.push(subject);
    }
    return { ...line, suggestion: suggestion ?? null };
  });
  if (lost.length > 0) {
    throw refusal(
      lost,
      "Programs that save a file round long numbers, reorder dates and take codes for either. " +
        "Write these as their columns do.",
    );
  }
  if (restored.length > 0) {
    onNote?.(
      `Restored the notation of ${counted(restored.length, "new value")}: ${restored[0]}${
        restored.length > 1 ? ", and so on" : ""
      }.`,
    );
  }
  if (strange.length > 0) {
    onNote?.(`The suggestion ${strange[0]} is no number, unlike the rest of its column.`);
  }
  return corrections;
}

/**
 * The `backup`, if a program has made `seen` of it. It is undefined if a person may have, and empty
 * if the two are the same number only with the wrong decimal mark.
 */
function fromBackup(
  seen: string,
  backup: string | undefined,
  notation: ColumnNotation,
  decimal: DecimalMark,
): string | undefined {
  if (backup === undefined) return undefined;
  const layout = (text: string): string => text.replace(/\d/g, "9");
  // Whoever retypes a value keeps its layout, and may well swap a day and a month.
  const [dayFirst, monthFirst] = ORDERS.map((order) => parseDate(seen, order));
  if (layout(seen) === layout(backup) || Math.abs(dayFirst - monthFirst) > 0) return undefined;
  if (seen === `${backup}:00` || isRespelling(seen, backup, notation, decimal)) return backup;
  const misread = parseNumber(backup, notation.decimal === "." ? "," : ".");
  return parseNumber(seen, decimal) === misread ? "" : undefined;
}

/** What a text may have been: itself, without our guard, and before UTF-8 was read as a code page. */
function readingsOf(text: string): string[] {
  const plain = withoutFormulaGuard(text);
  const bytes = /[\xc2-\xf4]/.test(plain) ? encodeText(plain, "windows-1252") : undefined;
  return [text, plain, ...bytes && isUtf8(bytes) ? [new TextDecoder().decode(bytes)] : []];
}

function findColumn(target: TableCells, name: string): number | undefined {
  return [...readingsOf(name), name.trim()].map((text) => target.indexOf(text)).find((index) =>
    index !== undefined
  );
}

/** Whether a spreadsheet could have made `seen` of `held`. */
function isRespelling(
  seen: string,
  held: string,
  notation: ColumnNotation,
  decimal: DecimalMark,
): boolean {
  const bare = (text: string): string => text.trim().normalize().replace(/\r\n?/g, "\n");
  if (readingsOf(seen).some((text) => bare(text) === bare(held))) return true;
  const [text, original] = [seen.trim(), held.trim()];
  // pandas reads N/A and the like as gaps.
  if (text === "") return canonical(original) === "";
  if (/^(true|false)$/i.test(original)) return parseBoolean(text) === parseBoolean(original);
  if (isNumber(original)) {
    return [notation.decimal, decimal].some((mark) => isSameNumber(text, mark, original, notation));
  }
  return isSameTime(text, original, parseTime) ||
    ORDERS.some((order) =>
      isSameTime(
        text,
        original,
        (date) => parseDate(date, date === text ? order : notation.dateOrder),
      )
    );
}

function isSameNumber(
  seen: string,
  mark: DecimalMark,
  held: string,
  notation: ColumnNotation,
): boolean {
  const [shown, number] = [parseNumber(seen, mark), parseNumber(held, notation.decimal)];
  if (shown === number) return true;
  if (seen.length < ROUNDED_LENGTH && !/e/i.test(seen)) return false;
  const digits = seen.replace(/e.*|\D/gi, "").replace(/^0+/, "").length;
  const kept = Math.min(digits, SIGNIFICANT_DIGITS);
  return kept >= 1 && shown.toPrecision(kept) === number.toPrecision(kept);
}

/** A spreadsheet that shows no seconds saves none. */
function isSameTime(seen: string, held: string, parse: (text: string) => number): boolean {
  const lost = parse(held) - parse(seen);
  return lost === 0 || (lost > 0 && lost < MINUTE && !/:\d\d:\d\d/.test(seen));
}
