import { DataType, type Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { range } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import { missingTest } from "../../text/parse/words.ts";
import { columnsOf } from "../arrow/columns.ts";
import { columnTexts, type TextReader } from "../arrow/texts.ts";
import { Places } from "../files/warnings.ts";
import { COMPARED_ROWS } from "../layout/first_row.ts";
import { columnNames, uniqueNames } from "../names.ts";
import type { Reading } from "../reading.ts";
import type { NonDataKind, NonDataRow } from "./marks.ts";
import { isSecondHeader } from "./second_header.ts";
import { RunningSums } from "./sums.ts";
import { isFence, isRemark, isSummaryWord, isTotalsLabel } from "./words.ts";

/** The text columns, from the left, in which every row is searched for a label or a name. */
const WATCHED_COLUMNS = 3;
/** The most rows of units below the header. Loggers and survey tools write two. */
const MAX_UNIT_ROWS = 2;
/** The most totals and remarks below the table. */
const MAX_TAIL_ROWS = 10;
/** With fewer rows than this to compare it with, a row cannot be told from data. */
const MIN_DATA_ROWS = 3;

const DESCRIPTIONS: Readonly<Record<NonDataKind, readonly [one: string, several: string]>> = {
  totals: ["is a totals row", "are totals"],
  units: ["holds units or a second header", "hold units or a second header"],
  header: ["repeats the header", "repeat the header"],
  footer: ["is a remark, not part of the table", "are remarks, not part of the table"],
};

const isMissing = missingTest("quantities");

/** Follows the chunks of one file, and finds the rows in each that are not data. */
export class NonDataFinder {
  readonly #found = new Map<NonDataKind, Places>();
  #sums?: RunningSums;
  #names: readonly string[] = [];
  /** The columns that have a value in every one of the first rows of data. */
  #alwaysFilled: readonly number[] = [];
  /** Cells of the first and last rows of data. If `Total` is one, it is a label like any other. */
  readonly #usualCells = new Set<string>();
  #readers: readonly TextReader[] = [];
  /** The rows in the earlier chunks. */
  #offset = 0;

  /** A sentence for each kind of row that was found. */
  get notes(): string[] {
    return [...this.#found].map(([kind, rows], i) => {
      const [one, several] = DESCRIPTIONS[kind];
      const what = rows.count === 1
        ? `Row ${rows} ${one}. It is`
        : `Rows ${rows} ${several}. They are`;
      const hint = i === this.#found.size - 1 ? " To score every row, use --all-rows." : "";
      return `${what} kept, but not scored.${hint}`;
    });
  }

  /** The rows of the next chunk that are not data. */
  find(chunk: Table, { partial, header }: Reading): NonDataRow[] {
    const columns = columnsOf(chunk);
    const { numRows } = chunk;
    this.#readers = columns.map(columnTexts);
    const unitRows = this.#sums === undefined && header !== false ? this.#unitRows(numRows) : 0;
    if (this.#sums === undefined) this.#learn(chunk, unitRows);
    const sums = this.#sums ??= new RunningSums(columns);
    sums.load(columns);

    const texts = [...columns.keys()].filter((i) => DataType.isUtf8(columns[i].field.type));
    // A column of numbers is watched only if it comes first, where people put their labels.
    const watched = texts.filter((i) => i === 0 || !sums.has(i)).slice(0, WATCHED_COLUMNS);
    const tail = partial ? numRows : this.#tailStart(numRows);
    const found: NonDataRow[] = [];
    for (let row = 0; row < numRows; row++) {
      const kind = row < unitRows
        ? this.#isHeader(row) ? "header" : "units"
        : this.#kindAnywhere(row, watched) ?? (row >= tail ? this.#kindInTail(row) : undefined);
      if (kind === undefined) continue;
      sums.skip(row);
      found.push({ row, kind });
      if (!this.#found.has(kind)) this.#found.set(kind, new Places());
      this.#found.get(kind)!.add(this.#offset + row + 1);
    }
    this.#offset += numRows;
    return found;
  }

  #cells(row: number): string[] {
    return this.#readers.map((read) => read(row)?.trim() ?? "");
  }

  /** Takes the names, and what rows of data look like, from the first chunk. */
  #learn(chunk: Table, from: number): void {
    // In a short table, the second half may be totals and remarks.
    const rows = this.#sample(from, Math.min(from + COMPARED_ROWS, Math.ceil(chunk.numRows / 2)));
    this.#names = columnNames(chunk);
    this.#alwaysFilled = [...this.#names.keys()].filter((i) => rows.every((cells) => cells[i]));
  }

  /** The cells of some rows, without any subtotals. They count as usual from now on. */
  #sample(from: number, end: number): string[][] {
    const rows = Array.from(range(end).subarray(from), (row) => this.#cells(row))
      .filter((cells) => !cells.some(isTotalsLabel) || !cells.includes(""));
    for (const cell of rows.flat()) this.#usualCells.add(cell);
    return rows;
  }

  /** How many rows at the top hold units or more of the header. */
  #unitRows(numRows: number): number {
    const rows = Array.from(range(Math.min(numRows, COMPARED_ROWS)), (row) => this.#cells(row));
    let count = 0;
    const most = Math.min(MAX_UNIT_ROWS, rows.length - MIN_DATA_ROWS);
    while (count < most && isSecondHeader(rows.slice(count))) count++;
    return count;
  }

  /** The kinds that need not be at the end: fences, repeated headers, and subtotals that add up. */
  #kindAnywhere(row: number, watched: readonly number[]): NonDataKind | undefined {
    for (const column of watched) {
      const text = this.#readers[column](row)?.trim();
      if (!text) continue;
      if (column === 0 && isFence(text) && this.#isAlone(row)) return "footer";
      if (text === this.#names[column] && this.#isHeader(row)) return "header";
      if (column === 0 && this.#names.includes(text)) this.#refuseShuffledHeader(row);
      if (isTotalsLabel(text) && this.#sums!.compare(row, 1).sums > 0 && this.#hasGap(row)) {
        return "totals";
      }
    }
    return undefined;
  }

  /** The first of the last rows that could all be totals or remarks. */
  #tailStart(numRows: number): number {
    const earliest = Math.max(0, MIN_DATA_ROWS - this.#offset, numRows - MAX_TAIL_ROWS);
    let start = numRows;
    while (start > earliest && (this.#isRemark(start - 1) || this.#hasLabel(start - 1))) start--;
    this.#sample(Math.max(0, start - COMPARED_ROWS), start);
    // The last row above them may be a total without a label.
    return Math.max(earliest, start - 1);
  }

  #kindInTail(row: number): NonDataKind | undefined {
    if (this.#isRemark(row)) return "footer";
    const { numbers, sums } = this.#sums!.compare(row, MIN_DATA_ROWS);
    const totals = this.#hasLabel(row)
      ? sums > 0 || this.#hasGap(row) || this.#cells(row).some((cell) => this.#isNewTotal(cell))
      : sums > numbers / 2 && (sums >= 2 || this.#hasGap(row));
    return totals ? "totals" : undefined;
  }

  #hasLabel(row: number): boolean {
    return this.#cells(row).some((cell) =>
      (isTotalsLabel(cell) || isSummaryWord(cell)) && !this.#usualCells.has(cell)
    );
  }

  /** A bare `Total` marks its row even if the figures are stale, or are means. */
  #isNewTotal(cell: string): boolean {
    return isTotalsLabel(cell) && isSummaryWord(cell) && !this.#usualCells.has(cell);
  }

  #hasGap(row: number): boolean {
    return this.#alwaysFilled.some((column) => isMissing(this.#readers[column](row)?.trim() ?? ""));
  }

  /** Whether only the first cell of a row is filled. */
  #isAlone(row: number): boolean {
    return this.#cells(row).findLastIndex(Boolean) === 0;
  }

  #isRemark(row: number): boolean {
    return this.#isAlone(row) && this.#hasGap(row) && isRemark(this.#cells(row)[0]);
  }

  #isHeader(row: number): boolean {
    // In a table of one column, the name may well be one of its labels.
    if (this.#readers.length === 1 && !this.#sums?.has(0)) return false;
    return uniqueNames(this.#cells(row)).every((name, column) => name === this.#names[column]);
  }

  #refuseShuffledHeader(row: number): void {
    const cells = this.#cells(row);
    const shuffled = cells.some((cell, column) => cell !== this.#names[column]) &&
      this.#names.every((name) => cells.includes(name));
    // In a table of words alone, such as pairs of rivals, the names may be values too.
    if (!shuffled || !this.#names.some((_, column) => this.#sums!.has(column))) return;
    throw new OddrowError(
      `Row ${
        formatNumber(this.#offset + row + 1)
      } repeats the header with the columns in another ` +
        "order, so the rows below it do not fit. Split the file there.",
    );
  }
}
