import type { Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { Random } from "../../stats/random.ts";
import { clamp } from "../../stats/summary.ts";
import { columnAt, tableOf } from "../../io/arrow/columns.ts";
import { readingFrame } from "../../schema/read_frame.ts";
import { columnNames } from "../../io/names.ts";
import type { Role } from "../../io/options.ts";
import { type ColumnProfile, profileTable } from "../../schema/profile.ts";
import { readingOf } from "../../io/reading.ts";
import { cellTexts, takeTableRows } from "../../io/rows.ts";
import { finish } from "../../work.ts";
import { type ColumnSample, sampleOf } from "./column_sample.ts";

const SAMPLE = { cells: 500_000, leastRows: 1000, mostRows: 10_000 };

/** One column of `table` as a table, without copying. */
export function columnTable(table: Table, column: number): Table {
  return tableOf([columnAt(table, column)], table.schema.metadata);
}

/** A table that is open in the UI. Columns are known by their index. */
export class Source {
  readonly names: readonly string[];
  /** Each column as it is guessed, whatever the user says of it. */
  readonly profiles: readonly ColumnProfile[];
  /** The rows that charts are drawn from. */
  readonly sample: Table;
  /** For a workbook, the sheet that was read, and all of its sheets. */
  readonly sheet?: string;
  readonly sheets: readonly string[];
  /** For a table of a database, all the tables there. */
  readonly tables: readonly string[];
  readonly #readers: readonly ((row: number) => string | null)[];
  readonly #samples = new Map<string, ColumnSample>();

  constructor(readonly path: string, readonly table: Table, profiles = profileTable(table)) {
    const { numRows, numCols } = table;
    this.names = columnNames(table);
    this.profiles = profiles;
    const { sheet, sheets = [], tables = [] } = readingOf(table);
    this.sheet = sheet;
    this.sheets = sheets;
    this.tables = tables;
    this.#readers = this.names.map((_, column) => cellTexts(table, column));
    const size = clamp(Math.floor(SAMPLE.cells / numCols), SAMPLE.leastRows, SAMPLE.mostRows);
    this.sample = numRows <= size
      ? table
      : takeTableRows(table, new Random(0).sample(numRows, size).sort());
  }

  /** A cell as it was written. */
  text(row: number, column: number): string {
    return this.#readers[column](row) ?? "";
  }

  /** A column as its role has it read. Cells that cannot be numbers or dates are read as labels. */
  columnSample(column: number, role: Role): ColumnSample {
    const key = `${column} ${role}`;
    if (!this.#samples.has(key)) this.#samples.set(key, this.#parse(column, role));
    return this.#samples.get(key)!;
  }

  /** A cell as its column is read: a number or a label, or null if it is missing. */
  value(row: number, column: number, { spec }: ColumnSample): number | string | null {
    const [cell] = finish(readingFrame(columnTable(this.table, column), [spec], [row])).columns;
    if (cell.role === "category") return cell.levels[cell.codes[0]] ?? null;
    return Number.isNaN(cell.values[0]) ? cell.invalid.get(0) ?? null : cell.values[0];
  }

  #parse(column: number, role: Role): ColumnSample {
    const [sample, guess] = [columnTable(this.sample, column), this.profiles[column]];
    const { name } = guess;
    const as = role === "number" || role === "datetime" ? role : "category";
    try {
      const [{ format }] = role === guess.role
        ? [guess]
        : profileTable(sample, { roles: { [name]: as } });
      return sampleOf(sample, { name, role: as, format });
    } catch (error) {
      if (as === "category" || !(error instanceof OddrowError)) throw error;
      return this.columnSample(column, "category");
    }
  }
}
