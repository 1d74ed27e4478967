import { Data, Field, Float64, Int32, Int64, type Table } from "apache-arrow";
import { bitmapOf, presence } from "./bits.ts";
import { type ArrowColumn, columnsOf, tableOf, traitsOf, withTraits } from "./columns.ts";
import { type PlainNumbers, plainNumbers } from "./plain_numbers.ts";
import { type TextReader, textReader, withDecimals } from "./texts.ts";

const PLAIN = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]\d+)?$/;
/** A plain number of such a size, or 0, fits 32 bits and prints without an exponent. */
const SIMPLE = { from: 1e-6, below: 1e9 };
const ZERO = "0".charCodeAt(0);

/**
 * Finds the numeric type, if there is one, from which every cell of an untyped column can be
 * written again exactly as it was written. `007`, `n/a` and `1,5` each keep a column as text.
 */
export class Narrowing {
  #possible = true;
  #bits = 32;
  /** Whether some cell has more digits than a double holds. */
  #exceedsDouble = false;
  #fewestDecimals = Infinity;
  /** The most decimals among the cells that end in a zero, which only padding brings back. */
  #padded = 0;
  #fractional = false;
  /** Whether the point is known to be no thousands separator, as it may be in `1.234`. */
  #decimalPoint = false;

  /** Takes more cells of the column into account. `parse` finds the plain numbers in a piece. */
  add({ field, pieces }: ArrowColumn, parse = plainNumbers): this {
    const { untyped, notation } = traitsOf(field);
    this.#possible &&= untyped === true;
    this.#decimalPoint = (notation?.decimal ?? notation?.likelyDecimal) === ".";
    for (const piece of pieces) {
      if (!this.#possible) break;
      const [{ values, decimals }, read] = [parse(piece), textReader(field, piece)];
      for (let i = 0; i < piece.length && this.#possible; i++) {
        const size = Math.abs(values[i]);
        if (size < SIMPLE.below && (size >= SIMPLE.from || Object.is(values[i], 0))) {
          this.#note(decimals[i], piece.values[piece.valueOffsets[i + 1] - 1] === ZERO);
          continue;
        }
        const text = read(i);
        if (text !== null) this.#possible = this.#admit(text);
      }
    }
    return this;
  }

  /** The type for the cells so far; `undefined` if they must stay text. */
  get type(): Int32 | Int64 | Float64 | undefined {
    if (!this.#possible || this.#fewestDecimals === Infinity) return undefined;
    if (!this.#fractional) return this.#bits === 32 ? new Int32() : new Int64();
    const exact = !this.#exceedsDouble && this.#padded <= this.#fewestDecimals;
    return exact && this.#decimalPoint ? new Float64() : undefined;
  }

  /** The decimals to which the numbers are padded when they are written again. */
  get decimals(): number {
    return this.#padded;
  }

  /** Notes the decimals of a number that is written in full, with no exponent. */
  #note(decimals: number, endsInZero: boolean): void {
    this.#fewestDecimals = Math.min(this.#fewestDecimals, decimals);
    this.#fractional ||= decimals > 0;
    if (endsInZero) this.#padded = Math.max(this.#padded, decimals);
  }

  #admit(text: string): boolean {
    if (!PLAIN.test(text) || text === "-0") return false;
    const point = text.indexOf(".");
    if (text.includes("e")) {
      this.#fractional = true;
      return String(Number(text)) === text;
    }
    const decimals = point < 0 ? 0 : text.length - point - 1;
    this.#note(decimals, text.endsWith("0"));
    // Up to 15 digits always survive a double, but below a millionth it prints with an exponent.
    const survives = (text.length <= 15 && !text.includes("0.000000")) ||
      withDecimals(Number(text), decimals) === text;
    this.#exceedsDouble ||= !survives;
    if (point >= 0) return survives;
    if (text.length < 10) return true;
    const value = BigInt(text);
    if (BigInt.asIntN(32, value) !== value) this.#bits = 64;
    return BigInt.asIntN(64, value) === value;
  }
}

/** Gives a numeric type to each untyped column where that loses nothing. */
export function narrow(table: Table): Table {
  return tableOf(columnsOf(table).map(narrowColumn), table.schema.metadata);
}

/** Fills in the cells that are not plain numbers, and returns `plain`. A null becomes 0. */
function withGapsRead(plain: Float64Array, read: TextReader): Float64Array {
  for (let i = 0; i < plain.length; i++) {
    if (Number.isNaN(plain[i])) plain[i] = Number(read(i) ?? 0);
  }
  return plain;
}

function narrowColumn(column: ArrowColumn): ArrowColumn {
  const parsed = new Map<Data, PlainNumbers>();
  const plainOf = (piece: Data): PlainNumbers => parsed.getOrInsertComputed(piece, plainNumbers);
  const { type, decimals } = new Narrowing().add(column, plainOf);
  if (type === undefined) return column;
  const pieces = column.pieces.map((piece) => {
    const read = textReader(column.field, piece);
    const plain = plainOf(piece).values;
    const values = type instanceof Int64
      ? BigInt64Array.from(plain, (value, i) => BigInt(Number.isNaN(value) ? read(i) ?? 0 : value))
      : new type.ArrayType(withGapsRead(plain, read));
    const present = piece.nullCount > 0 ? bitmapOf(piece.length, presence(piece)) : undefined;
    return new Data(type, 0, piece.length, piece.nullCount, [undefined, values, present]);
  });
  const field = new Field(column.field.name, type, true);
  return { field: decimals > 0 ? withTraits(field, { decimals }) : field, pieces };
}
