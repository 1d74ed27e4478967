/**
 * A table's cells, as every step after reading sees them. A column is parsed once, when it is first
 * asked for. Rules and the judge read the columns; the encoder reads their plain cells, as a
 * {@link Frame}, which can cross to a worker.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { type ArrowColumn, columnAt } from "../io/arrow/columns.ts";
import { columnTexts, type TextReader } from "../io/arrow/texts.ts";
import { columnNames, quoteSome } from "../io/names.ts";
import { readingOf } from "../io/reading.ts";
import { rowTaker, toTable } from "../io/rows.ts";
import { mapping, type Work } from "../work.ts";
import { absentColumns, placesOf } from "./find_columns.ts";
import type { Frame, NumberColumn } from "./frame.ts";
import { ParsedColumn } from "./parsed_column.ts";
import { parsedCount } from "./roles/counts.ts";
import type { ProfiledSpec } from "./spec.ts";

/** A table with more columns than this is wide. So many columns at most keep their counts at once. */
export const NARROW_COLUMNS = 200;

/**
 * A table, or any chunk of one, read by `specs`. It may be of another file type than the table that
 * was profiled, spell its values in another way, and lack some columns.
 */
export class ParsedTable {
  readonly rows: number;
  readonly #table: Table;
  readonly #chosen?: ArrayLike<number>;
  readonly #take: (column: ArrowColumn) => ArrowColumn;
  readonly #specs: Map<string, ProfiledSpec>;
  readonly #places: Map<string, number>;
  readonly #columns = new Map<string, ParsedColumn>();
  /** The columns that hold counts or orders, from the one that has held them longest. */
  readonly #counted = new Set<ParsedColumn>();
  readonly #texts = new Map<string, TextReader>();

  /** With `rows`, it holds those rows alone. */
  constructor(input: Table, readonly specs: readonly ProfiledSpec[], rows?: ArrayLike<number>) {
    const table = this.#table = toTable(input);
    this.rows = rows?.length ?? table.numRows;
    this.#chosen = rows;
    this.#take = rows ? rowTaker(table, rows) : (column) => column;
    this.#specs = new Map(specs.map((spec) => [spec.name, spec]));
    this.#places = placesOf([...this.#specs.keys()], columnNames(table));
  }

  /** The same rows, read by other `specs`. A column whose spec is unchanged is not parsed again. */
  withSpecs(specs: readonly ProfiledSpec[]): ParsedTable {
    const table = new ParsedTable(this.#table, specs, this.#chosen);
    for (const spec of specs) {
      const column = this.#columns.get(spec.name);
      if (column?.spec === spec) table.#columns.set(spec.name, column);
    }
    return table;
  }

  /** All the columns that this table has, in the order of `specs`. */
  get columns(): ParsedColumn[] {
    return this.specs.flatMap(({ name }) => this.column(name) ?? []);
  }

  /** Whether this table has a column. Nothing is parsed. */
  has(name: string): boolean {
    return this.#places.has(name);
  }

  /** A column, or nothing if this table lacks it. */
  column(name: string): ParsedColumn | undefined {
    const spec = this.#specs.get(name);
    if (spec === undefined || !this.#places.has(name)) return undefined;
    return this.#columns.get(name) ?? this.#columns.getOrInsert(
      name,
      new ParsedColumn(
        spec,
        this.#source(name),
        readingOf(this.#table).stated,
        (column) => this.#onCounted(column),
      ),
    );
  }

  /**
   * The plain cells of the `wanted` columns, which are not copied. Detectors cannot do without a
   * column, so one that is absent, or no longer holds its kind of value, is an error here.
   */
  *frame(wanted: readonly { readonly name: string }[]): Work<Frame> {
    const names = wanted.map(({ name }) => name);
    const absent = names.filter((name) => !this.#places.has(name));
    if (absent.length > 0) throw absentColumns(absent, names, columnNames(this.#table));
    const columns = yield* mapping(names, (name) => {
      const { cells, spec } = this.column(name)!;
      if (cells.role !== "category" && !spec.format.invalid) checkKind(cells, this.ownName(name));
      return cells;
    });
    return { rows: this.rows, columns };
  }

  /** Where a column stands in the file, from 0. */
  placeOf(name: string): number {
    return this.#places.get(name) ?? -1;
  }

  /** The name that this table has for a column, which may differ in its case and spacing. */
  ownName(name: string): string {
    return this.#table.schema.fields[this.placeOf(name)]?.name ?? name;
  }

  /** A cell as it was written, without parsing its column. */
  text(name: string, row: number): string {
    if (!this.#texts.has(name)) this.#texts.set(name, columnTexts(this.#source(name)));
    return this.#texts.get(name)!(row) ?? "";
  }

  /** Counts take several times the memory of the cells, and can be worked out again. */
  #onCounted(column: ParsedColumn): void {
    if (this.#counted.add(column).size <= NARROW_COLUMNS) return;
    const [oldest] = this.#counted;
    this.#counted.delete(oldest);
    oldest.forgetCounts();
  }

  #source(name: string): ArrowColumn {
    return this.#take(columnAt(this.#table, this.#places.get(name)!));
  }
}

/** A few invalid cells are anomalies; a column of little else is not the column that was fitted. */
function checkKind(column: NumberColumn, name: string): void {
  const { role, invalid } = column;
  if (invalid.size < 20 || parsedCount(column) > invalid.size / 10) return;

  const [kind, flag] = role === "number" ? ["numbers", "--decimal"] : ["dates", "--date-order"];
  throw new OddrowError(
    `Column "${name}" should hold ${kind}, but holds ${
      quoteSome([...new Set(invalid.values())])
    }. ` +
      `Check the file, or say how to read it with ${flag} or --missing.`,
  );
}
