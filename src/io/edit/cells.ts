import type { Table } from "apache-arrow";
import { columnNames } from "../names.ts";
import { cellTexts } from "../rows.ts";

/** The cells of a flat table as text, by row and column index. */
export class TableCells {
  readonly names: readonly string[];
  readonly #indices: ReadonlyMap<string, number>;
  readonly #readers: ((row: number) => string | null)[] = [];

  constructor(readonly table: Table) {
    this.names = columnNames(table);
    this.#indices = new Map(this.names.map((name, index) => [name, index]));
  }

  /** The index of the column with this name, if there is one. */
  indexOf(name: string): number | undefined {
    return this.#indices.get(name);
  }

  /** Whether the table has this row. */
  has(row: number): boolean {
    return Number.isInteger(row) && row >= 0 && row < this.table.numRows;
  }

  /** A cell as it was written. A gap is empty. */
  text(row: number, column: number): string {
    return (this.#readers[column] ??= cellTexts(this.table, column))(row) ?? "";
  }
}
