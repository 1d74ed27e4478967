import type { Table } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { Random } from "../stats/random.ts";
import { clamp } from "../stats/summary.ts";
import { columnAt, tableOf } from "../io/arrow/columns.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { columnNames } from "../io/names.ts";
import type { Role } from "../io/options.ts";
import { type ColumnProfile, profileTable } from "../schema/profile.ts";
import { cellTexts, takeTableRows } from "../io/rows.ts";
import { finish } from "../work.ts";
import { type Sketch, sketchOf } from "./sketch.ts";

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
  readonly #readers: readonly ((row: number) => string | null)[];
  readonly #sketches = new Map<string, Sketch>();

  constructor(readonly path: string, readonly table: Table, profiles = profileTable(table)) {
    const { numRows, numCols } = table;
    this.names = columnNames(table);
    this.profiles = profiles;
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
  sketch(column: number, role: Role): Sketch {
    const key = `${column} ${role}`;
    if (!this.#sketches.has(key)) this.#sketches.set(key, this.#draw(column, role));
    return this.#sketches.get(key)!;
  }

  /** A cell as a sketch of its column has it: a number or a label, or null if it is missing. */
  value(row: number, column: number, { spec }: Sketch): number | string | null {
    const [cell] = finish(readingFrame(columnTable(this.table, column), [spec], [row])).columns;
    if (cell.role === "category") return cell.levels[cell.codes[0]] ?? null;
    return Number.isNaN(cell.values[0]) ? cell.invalid.get(0) ?? null : cell.values[0];
  }

  #draw(column: number, role: Role): Sketch {
    const [sample, guess] = [columnTable(this.sample, column), this.profiles[column]];
    const { name } = guess;
    const as = role === "number" || role === "datetime" ? role : "category";
    try {
      const [{ format }] = role === guess.role
        ? [guess]
        : profileTable(sample, { roles: { [name]: as } });
      return sketchOf(sample, { name, role: as, format });
    } catch (error) {
      if (as === "category" || !(error instanceof OddrowError)) throw error;
      return this.sketch(column, "category");
    }
  }
}
