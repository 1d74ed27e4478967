import { parseNumber } from "../../text/parse/number.ts";
import { splitUnit } from "../../text/parse/unit.ts";
import { type ArrowColumn, lengthOf } from "../arrow/columns.ts";
import { numberReader, quantityOf } from "../arrow/numbers.ts";
import { plainValues } from "../arrow/plain_numbers.ts";
import { columnTexts, textReader } from "../arrow/texts.ts";
import type { DecimalMark } from "../options.ts";

/** The first rows, which decide whether a column holds numbers and with which decimal mark. */
const SAMPLE_ROWS = 100;
/** The most columns that are summed. A totals row shows in a few, and each one costs time. */
const MAX_SUMMED = 12;
/** The relative error that rounding of the terms or of the total may cause. */
const TOLERANCE = 1e-6;

interface Sum {
  value: number;
  terms: number;
}

/** A column of numbers, with its sums since the top and since the last totals row. */
interface Summed {
  readonly index: number;
  readonly decimal: DecimalMark;
  readonly total: Sum;
  subtotal: Sum;
  /** The cells of the current chunk; NaN for one that is no number. */
  values: Float64Array;
}

/** The running sums of a file's numeric columns, to which a totals row can be compared. */
export class RunningSums {
  readonly #columns: Summed[];
  /** The rows of the current chunk that the sums have passed. */
  #added = 0;

  /** Chooses the columns by the `first` chunk. */
  constructor(first: readonly ArrowColumn[]) {
    const numeric = first.flatMap((column, index): Summed[] => {
      const decimal = decimalOf(column);
      if (decimal === undefined) return [];
      const [total, subtotal] = [{ value: 0, terms: 0 }, { value: 0, terms: 0 }];
      return [{ index, decimal, total, subtotal, values: new Float64Array() }];
    });
    // Keys tend to come first, and the amounts that people total last.
    this.#columns = numeric.slice(-MAX_SUMMED);
  }

  /** Whether the column at `index` is summed. */
  has(index: number): boolean {
    return this.#columns.some((column) => column.index === index);
  }

  /** Moves on to the next chunk, to whose rows the other methods refer, in ascending order. */
  load(chunk: readonly ArrowColumn[]): void {
    this.#addUpTo(this.#columns[0]?.values.length ?? 0);
    this.#added = 0;
    for (const column of this.#columns) {
      column.values = numbersOf(chunk[column.index], column.decimal);
    }
  }

  /** Leaves a row out of the sums, and starts those for the next subtotal. */
  skip(row: number): void {
    this.#addUpTo(row);
    this.#added++;
    for (const column of this.#columns) column.subtotal = { value: 0, terms: 0 };
  }

  /** Adds the rows of the chunk that are left before `end`. */
  #addUpTo(end: number): void {
    for (const { values, total, subtotal } of this.#columns) {
      let value = 0, terms = 0;
      for (let row = this.#added; row < end; row++) {
        if (values[row] === 0 || !Number.isFinite(values[row])) continue;
        value += values[row];
        terms++;
      }
      for (const sum of [total, subtotal]) {
        sum.value += value;
        sum.terms += terms;
      }
    }
    this.#added = end;
  }

  /** In how many columns a row has a number, and in how many that sums `minTerms` or more above it. */
  compare(row: number, minTerms: number): { numbers: number; sums: number } {
    this.#addUpTo(row);
    const filled = this.#columns.filter(({ values }) => Number.isFinite(values[row]));
    const sums = filled.filter(({ values, total, subtotal }) =>
      [total, subtotal].some(({ value, terms }) =>
        terms >= minTerms && Math.abs(value - values[row]) < TOLERANCE * Math.abs(value)
      )
    );
    return { numbers: filled.length, sums: sums.length };
  }
}

function parseAmount(text: string | null, decimal: DecimalMark): number {
  if (text === null) return NaN;
  const value = parseNumber(text, decimal);
  return Number.isNaN(value) ? parseNumber(splitUnit(text.trim()).amount, decimal) : value;
}

/** The mark under which most of a column's first cells are numbers, if there is one. */
function decimalOf(column: ArrowColumn): DecimalMark | undefined {
  const quantity = quantityOf(column.field.type);
  if (quantity !== undefined) return quantity === "number" ? "." : undefined;
  const read = columnTexts(column);
  const length = Math.min(SAMPLE_ROWS, lengthOf(column));
  const texts = Array.from({ length }, (_, row) => read(row)).filter(Boolean);
  const count = (mark: DecimalMark): number =>
    texts.filter((text) => !Number.isNaN(parseAmount(text, mark))).length;
  const [points, commas] = [count("."), count(",")];
  if (Math.max(points, commas) <= texts.length / 2) return undefined;
  return commas > points ? "," : ".";
}

function numbersOf(column: ArrowColumn, decimal: DecimalMark): Float64Array {
  const values = new Float64Array(lengthOf(column));
  let row = 0;
  for (const piece of column.pieces) {
    if (quantityOf(piece.type)) {
      const read = numberReader(piece);
      for (let i = 0; i < piece.length; i++) values[row++] = read(i);
    } else {
      const [plain, read] = [plainValues(piece, decimal), textReader(column.field, piece)];
      for (let i = 0; i < piece.length; i++) {
        if (Number.isNaN(plain[i])) plain[i] = parseAmount(read(i), decimal);
      }
      values.set(plain, row);
      row += piece.length;
    }
  }
  return values;
}
