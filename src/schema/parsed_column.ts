/**
 * One column's cells: parsed, as they were written, and counted.
 *
 * @module
 */
import type { ArrowColumn } from "../io/arrow/columns.ts";
import { quantityOf } from "../io/arrow/numbers.ts";
import { columnTexts, paddedRows, type TextReader } from "../io/arrow/texts.ts";
import type { ParseOptions } from "../io/options.ts";
import { sorted } from "../stats/summary.ts";
import { decimalsOf } from "../text/numbers.ts";
import type { Column, NumberColumn } from "./frame.ts";
import { readLabels } from "./labels.ts";
import { formatToRead, readQuantities } from "./quantities.ts";
import type { ProfiledSpec } from "./spec.ts";
import { placesIn, recurring, type Vocabulary } from "./vocabulary.ts";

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

/** A column's cells as codes of its different values. */
export interface Levels {
  /** By row, an index into `keys`, or -1 where the cell holds no value. */
  readonly codes: Int32Array;
  /** Each value, in the one spelling that it has in any copy of the table. */
  readonly keys: readonly string[];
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

/** One column of a `ParsedTable`. Its counts and orders are worked out when first asked for. */
export class ParsedColumn {
  readonly name: string;
  /** The plain part, which the encoder reads. Nothing may change it. */
  readonly cells: Column;
  /** Whether the file holds text, whose spelling can be at fault, rather than typed values. */
  readonly isText: boolean;
  /** By row, each placeholder that is read as missing. */
  readonly placeholders = new Map<number, number>();
  readonly #source: ArrowColumn;
  #text?: TextReader;
  #levels?: Levels;
  #counts?: Uint32Array;
  #firstRows?: Int32Array;
  #ascending?: Float64Array;
  #blankRows?: number[];
  #decimals?: number;
  #vocabulary?: Vocabulary;

  /**
   * What the user `stated` about the file of `source` comes before the format in `spec`.
   * `onCounted` hears whenever the column comes to hold what {@link forgetCounts} frees.
   */
  constructor(
    readonly spec: ProfiledSpec,
    source: ArrowColumn,
    stated?: ParseOptions,
    readonly onCounted?: (column: ParsedColumn) => void,
  ) {
    const { name, kind } = spec;
    const format = { ...spec.format, missing: stated?.missing ?? spec.format.missing };
    const cells = kind === "label" ? readLabels(source, format) : readQuantities(
      source,
      kind,
      formatToRead(source.field, kind, format, stated),
      (row, value) => this.placeholders.set(row, value),
    );
    this.name = name;
    this.cells = { ...cells, name };
    this.isText = quantityOf(source.field.type) === undefined;
    this.#source = source;
  }

  /** The numbers or instants, with NaN where there is none. Not for a column of labels. */
  get values(): Float64Array {
    return (this.cells as NumberColumn).values;
  }

  /** By row, the text of each cell that should be a number or a date, and is not. */
  get invalid(): ReadonlyMap<number, string> {
    return this.cells.role === "category" ? NONE : this.cells.invalid;
  }

  /** Its `values` in order, without the gaps. */
  get ascending(): Float64Array {
    if (this.#ascending === undefined) this.onCounted?.(this);
    return this.#ascending ??= sorted(this.values);
  }

  /** The decimals that all but a few of its numbers keep to. */
  get decimals(): number {
    return this.#decimals ??= this.spec.decimals ?? usualDecimals(this.values);
  }

  /** The rows whose cell is blank, apart from placeholders. */
  get blankRows(): readonly number[] {
    if (this.#blankRows !== undefined) return this.#blankRows;
    const cells = this.cells;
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
    const cells = this.cells;
    if (this.#levels === undefined) this.onCounted?.(this);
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

  /** Frees its levels, counts and order, until they are next asked for. */
  forgetCounts(): void {
    this.#levels =
      this.#counts =
      this.#firstRows =
      this.#ascending =
        undefined;
  }

  /** A cell as it was written. */
  text(row: number): string {
    return (this.#text ??= columnTexts(this.#source))(row) ?? "";
  }

  /** How often each value occurs in the training rows. */
  get vocabulary(): Vocabulary {
    this.#vocabulary ??= this.spec.vocabulary;
    if (this.#vocabulary !== undefined) return this.#vocabulary;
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
    const [cells, text] = [this.cells, this.text(row).trim()];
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
    const cells = this.cells;
    if (cells.role === "category") return cells.codes[row] < 0;
    return Number.isNaN(cells.values[row]) && !cells.invalid.has(row);
  }
}

const NONE: ReadonlyMap<number, string> = new Map();
