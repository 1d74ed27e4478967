import { UsageError } from "../../errors.ts";
import type { Peeked } from "../files/source.ts";
import { type Dialect, Scanner } from "./scanner.ts";

/** The start of a text file. */
export type Head = Pick<Peeked, "head" | "complete">;

/** A record from the start of a file. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  readonly misquoted: boolean;
}

/** In order of preference: text is likelier to hold commas by chance than any of the others. */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 30_000;

/** The first records from line `from` on that are not blank. */
export function firstRows({ head, complete }: Head, dialect: Dialect, from: number): Row[] {
  const scanner = new Scanner(dialect);
  scanner.feed(head);
  if (complete) scanner.end();
  const rows: Row[] = [];
  for (let cellCount = 0; rows.length < SAMPLE_ROWS && scanner.next();) {
    const { line, width, misquoted } = scanner;
    if (line < from || scanner.filledWidth === 0) continue;
    const cells = Array.from({ length: width }, (_, cell) => scanner.text(cell).trim());
    rows.push({ line, cells, misquoted });
    if ((cellCount += width) > SAMPLE_CELLS && rows.length >= 20) break;
  }
  return rows;
}

/** The commonest number of cells in `rows`; the larger, if two are as common. */
export function usualWidth(rows: readonly Row[]): number {
  const groups = [...Map.groupBy(rows, ({ cells }) => cells.length)];
  return groups.sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0]?.[0] ?? 0;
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
function evennessOf(rows: readonly Row[]): number {
  const above = rows.findIndex(({ cells }) => cells.length > 1);
  if (above < 0) return 0;
  const table = rows.slice(above);
  const width = usualWidth(table);
  if (width === 1 || (above > 0 && table.length < 2)) return 0;
  const even = table.filter(({ cells, misquoted }) => cells.length === width && !misquoted);
  // A character that only happens to be in every row leaves the header whole.
  return (even.length + 0.5) / (table.length + 0.5) * 0.8 ** Math.min(above, 3);
}

/** A single name above cells such as `1,5`. */
function isOneColumnOfDecimals([first, ...rest]: readonly Row[]): boolean {
  return first?.cells.length === 1 && rest.some(({ cells }) => cells.length === 2) &&
    rest.every(({ cells }) => /^-?[\d.]+(,\d+)?$/.test(cells.join(",")) || cells.length === 1);
}
