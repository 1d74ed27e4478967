import { UsageError } from "../../errors.ts";
import type { Peeked } from "../files/source.ts";
import { isEnoughRows, type Row, usualWidth } from "../layout/row.ts";
import { type Dialect, Scanner } from "./scanner.ts";

/** The start of a text file. */
export type Head = Pick<Peeked, "head" | "complete">;

/** A record from the start of a file. */
export interface CsvRow extends Row {
  readonly misquoted: boolean;
}

/** In order of preference: text is likelier to hold commas by chance than any of the others. */
const DELIMITERS = ["\t", ";", "|", ","];
/** How much less even a split counts for each of the first lines that it leaves whole. */
const UNSPLIT_LINE = { factor: 0.8, most: 3 };

/** The first records from line `from` on that are not blank. */
export function firstRows({ head, complete }: Head, dialect: Dialect, from: number): CsvRow[] {
  const scanner = new Scanner(dialect);
  scanner.feed(head);
  if (complete) scanner.end();
  const rows: CsvRow[] = [];
  while (!isEnoughRows(rows) && scanner.next()) {
    const { line, width, misquoted } = scanner;
    if (line < from || scanner.filledWidth === 0) continue;
    const cells = Array.from({ length: width }, (_, cell) => scanner.text(cell).trim());
    rows.push({ line, cells, misquoted });
  }
  return rows;
}

/** The delimiter that Excel's `sep=;` on the first line declares. */
export function declaredDelimiter(head: Uint8Array): string | undefined {
  return /^"?sep=([\t -~])"?[,;\t]*[\r\n]/i.exec(new TextDecoder().decode(head.subarray(0, 256)))
    ?.[1];
}

/** The dialect that splits the text from line `from` on into the most even rows. */
export function guessDialect(text: Head, from: number, stated?: string): Dialect {
  if (stated !== undefined && (stated.length !== 1 || /["\r\n\u0080-\uffff]/.test(stated))) {
    throw new UsageError(`The delimiter must be one ASCII character such as ";", not "${stated}".`);
  }
  const delimiter = stated ?? guessDelimiter(text, from);
  const misquotes = (backslashes: boolean): number =>
    firstRows(text, { delimiter, backslashes }, from).filter((row) => row.misquoted).length;
  const plain = misquotes(false);
  return { delimiter, backslashes: plain > 0 && misquotes(true) < plain };
}

function guessDelimiter(text: Head, from: number): string {
  let best = { delimiter: ",", evenness: 0 };
  for (const delimiter of DELIMITERS) {
    if (!text.head.includes(delimiter.charCodeAt(0))) continue;
    const rows = firstRows(text, { delimiter }, from);
    if (delimiter === "," && best.evenness === 0 && isOneColumnOfDecimals(rows)) return ";";
    const evenness = evennessOf(rows);
    if (evenness > best.evenness) best = { delimiter, evenness };
  }
  return best.delimiter;
}

/** From 0, for rows that are hardly split at all, to 1, for rows that all have the same width. */
function evennessOf(rows: readonly CsvRow[]): number {
  const above = rows.findIndex(({ cells }) => cells.length > 1);
  if (above < 0) return 0;
  const table = rows.slice(above);
  const width = usualWidth(table);
  if (width === 1 || (above > 0 && table.length < 2)) return 0;
  const even = table.filter(({ cells, misquoted }) => cells.length === width && !misquoted);
  // A character that only happens to be in every row leaves the header whole.
  return (even.length + 0.5) / (table.length + 0.5) *
    UNSPLIT_LINE.factor ** Math.min(above, UNSPLIT_LINE.most);
}

/** A single name above cells such as `1,5`. */
function isOneColumnOfDecimals([first, ...rest]: readonly CsvRow[]): boolean {
  return first?.cells.length === 1 && rest.some(({ cells }) => cells.length === 2) &&
    rest.every(({ cells }) => /^-?[\d.]+(,\d+)?$/.test(cells.join(",")) || cells.length === 1);
}
