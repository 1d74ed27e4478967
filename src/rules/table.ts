/**
 * A table as rules read it: every column, scored or not, parsed when it is first asked for.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { type ArrowColumn, columnAt } from "../io/arrow/columns.ts";
import { quantityOf } from "../io/arrow/numbers.ts";
import { columnTexts, paddedRows } from "../io/arrow/texts.ts";
import { columnNames } from "../io/names.ts";
import type { Role } from "../io/options.ts";
import { cellTexts } from "../io/rows.ts";
import type { CellFormat } from "../schema/cell_format.ts";
import type { Column, Frame, NumberColumn } from "../schema/frame.ts";
import type { ColumnProfile } from "../schema/profile.ts";
import { looseName, readFrame } from "../schema/read_frame.ts";
import { placesIn, recurring, type Vocabulary } from "../schema/vocabulary.ts";
import { sorted } from "../stats/summary.ts";
import { decimalsOf } from "../text/numbers.ts";

/** What a cell holds, or might hold. */
export interface Value {
  /** Its one spelling in any copy of the table. It is empty for a gap. */
  readonly key: string;
  readonly text: string;
  /** NaN for a label, a gap, or a word among numbers. */
  readonly number: number;
}

/** A label, or any other text that is no number, as a value. */
export function textValue(text: string): Value {
  return { key: text, text, number: NaN };
}

/** A cell as it was written, and its value. */
export interface Example {
  readonly text: string;
  readonly value: number;
}

/** A column that rules read, and how. */
export interface RuleColumnSpec {
  readonly name: string;
  /** How its cells are parsed. IDs and free text are labels here. */
  readonly kind: "number" | "datetime" | "label";
  readonly role: Role;
  readonly format: CellFormat;
  /** For a number, the decimals of the training rows, so that no batch is judged by its own. */
  readonly decimals?: number;
  /** For a number or a date, some training cells, which show how to write a suggestion. */
  readonly examples?: readonly Example[];
  /** For a label, whether some are numbers, so that an expression may compare it with one. */
  readonly numeric?: boolean;
  readonly vocabulary?: Vocabulary;
}

/** A column's cells as codes of its different values. */
export interface Levels {
  /** By row, an index into `keys`, or -1 where the cell holds no value. */
  readonly codes: Int32Array;
  /** Each value, in the one spelling that it has in any copy of the table. */
  readonly keys: readonly string[];
}

/** How rules read a column that has this profile. */
export function ruleSpecOf(
  { name, role, constant, format }: Omit<ColumnProfile, "missing">,
): RuleColumnSpec {
  const readAs = constant ?? role;
  const kind = readAs === "number" || readAs === "datetime" ? readAs : "label";
  return { name, kind, role: readAs, format };
}

function numberLevels({ values, invalid }: NumberColumn): Levels {
  const known = new Map<number | string, number>();
  const codes = new Int32Array(values.length).fill(-1);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    codes[row] = known.get(value) ?? known.set(value, known.size).size - 1;
  }
  for (const [row, text] of invalid) codes[row] = known.getOrInsert(text, known.size);
  return { codes, keys: Array.from(known.keys(), String) };
}

/** The most values that a column's vocabulary keeps. */
const VOCABULARY = { label: 5000, number: 300, datetime: 1000 };

function usualDecimals(values: Float64Array): number {
  const decimals: number[] = [];
  const step = Math.ceil(values.length / 500);
  for (let row = 0; row < values.length; row += step) {
    if (!Number.isNaN(values[row])) decimals.push(decimalsOf(values[row]));
  }
  return sorted(decimals)[Math.floor(0.95 * (decimals.length - 1))] ?? 0;
}

/** One column of a {@link RuleTable}. */
export class RuleColumn {
  readonly name: string;
  /** Whether the file holds text, whose spelling can be at fault, rather than typed values. */
  readonly isText: boolean;
  /** By row, each placeholder that is read as missing. */
  readonly placeholders = new Map<number, number>();
  readonly #text: (row: number) => string | null;
  readonly #source: ArrowColumn;
  readonly #cells: Column;
  #levels?: Levels;
  #counts?: Uint32Array;
  #firstRows?: Int32Array;
  #ascending?: Float64Array;
  #blankRows?: number[];
  #decimals?: number;
  #vocabulary?: Vocabulary;

  constructor(readonly spec: RuleColumnSpec, table: Table, index: number, cells: Column) {
    this.name = spec.name;
    this.isText = quantityOf(table.schema.fields[index].type) === undefined;
    this.#source = columnAt(table, index);
    this.#text = columnTexts(this.#source);
    const known = spec.format.placeholders;
    this.#cells = known === undefined || cells.role === "category" ? cells : {
      ...cells,
      values: cells.values.map((value, row) => {
        if (!known.includes(value)) return value;
        this.placeholders.set(row, value);
        return NaN;
      }),
    };
  }

  /** The numbers or instants, with NaN where there is none. Not for a column of labels. */
  get values(): Float64Array {
    return (this.#cells as NumberColumn).values;
  }

  /** By row, the text of each cell that should be a number or a date, and is not. */
  get invalid(): ReadonlyMap<number, string> {
    return this.#cells.role === "category" ? NONE : this.#cells.invalid;
  }

  /** Its `values` in order, without the gaps. */
  get ascending(): Float64Array {
    return this.#ascending ??= sorted(this.values);
  }

  /** The decimals that all but a few of its numbers keep to. */
  get decimals(): number {
    return this.#decimals ??= this.spec.decimals ?? usualDecimals(this.values);
  }

  /** The rows whose cell is blank, apart from placeholders. */
  get blankRows(): readonly number[] {
    if (this.#blankRows !== undefined) return this.#blankRows;
    const cells = this.#cells;
    const { length } = cells.role === "category" ? cells.codes : cells.values;
    this.#blankRows = [];
    for (let row = 0; row < length; row++) {
      if (this.isBlank(row) && !this.placeholders.has(row)) this.#blankRows.push(row);
    }
    return this.#blankRows;
  }

  /** The rows whose cell starts or ends with white space. */
  get paddedRows(): number[] {
    return paddedRows(this.#source);
  }

  get levels(): Levels {
    const cells = this.#cells;
    return this.#levels ??= cells.role === "category"
      ? { codes: cells.codes, keys: cells.levels }
      : numberLevels(cells);
  }

  /** By level, how many rows hold it. */
  get counts(): Uint32Array {
    if (this.#counts !== undefined) return this.#counts;
    const counts = new Uint32Array(this.levels.keys.length);
    for (const code of this.levels.codes) if (code >= 0) counts[code]++;
    return this.#counts = counts;
  }

  /** A cell as it was written. */
  text(row: number): string {
    return this.#text(row) ?? "";
  }

  /** How often each value occurs in the training rows. */
  get vocabulary(): Vocabulary {
    if (this.#vocabulary ??= this.spec.vocabulary) return this.#vocabulary;
    const { counts, levels: { keys } } = this;
    const levels = new Map<string, number>();
    let [filled, singletons] = [0, 0];
    counts.forEach((count, level) => {
      filled += count;
      if (count === 1) singletons++;
      else levels.set(keys[level], level);
    });
    const counted = levels.entries().map(([key, level]) => [key, counts[level]] as const);
    const common = recurring(counted, VOCABULARY[this.spec.kind]);
    const written = common.items.map((key) => this.written(levels.get(key)!));
    return this.#vocabulary = { ...common, written, filled, distinct: keys.length, singletons };
  }

  /** The first row that holds a level. */
  firstRow(level: number): number {
    if (this.#firstRows === undefined) {
      const { codes, keys } = this.levels;
      this.#firstRows = new Int32Array(keys.length);
      for (let row = codes.length - 1; row >= 0; row--) this.#firstRows[codes[row]] = row;
    }
    return this.#firstRows[level];
  }

  /** A level as the table writes it: `yes` for `true`, or a date for its instant. */
  written(level: number): string {
    return this.text(this.firstRow(level)).trim();
  }

  /** What a cell holds. A placeholder is the number that it is written as. */
  valueAt(row: number): Value {
    const [cells, text] = [this.#cells, this.text(row).trim()];
    if (cells.role === "category") {
      return { key: cells.levels[cells.codes[row]] ?? "", text, number: NaN };
    }
    const number = this.placeholders.get(row) ?? cells.values[row];
    const key = Number.isNaN(number) ? cells.invalid.get(row) ?? "" : String(number);
    return { key, text, number };
  }

  /** A value as the training table writes it, which a later table may not. */
  usualText({ key, text, number }: Value): string {
    const { items, written } = this.vocabulary;
    return written[placesIn(items).get(key) ?? -1] ??
      (this.spec.kind === "datetime" && !Number.isNaN(number) ? text : key);
  }

  /** The value that has a key, and is written as `text`. */
  valueFor(key: string, text: string): Value {
    return { key, text, number: this.spec.kind === "label" ? NaN : Number(key) };
  }

  /** Whether a cell is empty, or says in a usual way that it has no value. */
  isBlank(row: number): boolean {
    const cells = this.#cells;
    if (cells.role === "category") return cells.codes[row] < 0;
    return Number.isNaN(cells.values[row]) && !cells.invalid.has(row);
  }
}

const NONE: ReadonlyMap<number, string> = new Map();

/** The columns of a table that rules may read. */
export class RuleTable {
  readonly rows: number;
  readonly #table: Table;
  readonly #parsed: Map<string, Column>;
  readonly #specs: Map<string, RuleColumnSpec>;
  readonly #columns = new Map<string, RuleColumn | undefined>();
  readonly #places: Map<string, number>;
  readonly #texts = new Map<string, (row: number) => string | null>();

  /** The columns of `frame`, which holds the same rows, are not parsed again. */
  constructor(table: Table, readonly specs: readonly RuleColumnSpec[], frame?: Frame) {
    this.rows = table.numRows;
    this.#table = table;
    this.#parsed = new Map(frame?.columns.map((column) => [column.name, column]));
    this.#specs = new Map(specs.map((spec) => [spec.name, spec]));
    const names = columnNames(table);
    const unclaimed = [...names.entries()].filter(([, name]) => !this.#specs.has(name));
    const loose = new Map(unclaimed.map(([index, name]) => [looseName(name), index]));
    const exact = new Map(names.map((name, index) => [name, index]));
    this.#places = new Map(
      specs.map(({ name }) => [name, exact.get(name) ?? loose.get(looseName(name)) ?? -1]),
    );
  }

  /** The same rows, read by other `specs`. A column whose spec is unchanged is not parsed again. */
  withSpecs(specs: readonly RuleColumnSpec[]): RuleTable {
    const table = new RuleTable(this.#table, specs);
    for (const spec of specs) {
      const column = this.#columns.get(spec.name);
      if (column?.spec === spec) table.#columns.set(spec.name, column);
    }
    return table;
  }

  /** All the columns that this table has, in the order of `specs`. */
  get columns(): RuleColumn[] {
    return this.specs.flatMap(({ name }) => this.column(name) ?? []);
  }

  /** The name that this table has for a column, which may differ in its case and spacing. */
  ownName(name: string): string {
    return this.#table.schema.fields[this.#places.get(name) ?? -1]?.name ?? name;
  }

  /** A cell as it was written, without parsing its column. */
  text(name: string, row: number): string {
    if (!this.#texts.has(name)) {
      this.#texts.set(name, cellTexts(this.#table, this.#places.get(name)!));
    }
    return this.#texts.get(name)!(row) ?? "";
  }

  /** A column, or nothing if this table lacks it. */
  column(name: string): RuleColumn | undefined {
    if (!this.#columns.has(name)) this.#columns.set(name, this.#read(name));
    return this.#columns.get(name);
  }

  #read(name: string): RuleColumn | undefined {
    const [spec, index = -1] = [this.#specs.get(name), this.#places.get(name)];
    if (spec === undefined || index < 0) return undefined;
    const role = spec.kind === "label" ? "category" : spec.kind;
    // Cells that do not parse are problems to report here, however many they are.
    const format = { ...spec.format, invalid: true, placeholders: undefined };
    const parsed = spec.format.placeholders === undefined ? this.#parsed.get(name) : undefined;
    const cells = parsed ??
      readFrame(this.#table, [{ name: this.ownName(name), role, format }]).columns[0];
    return new RuleColumn(spec, this.#table, index, cells);
  }
}
