/**
 * Most numbers in text are written plainly, as `-12.50` is. Those are read straight from their bytes,
 * which is several times faster than by way of a string.
 *
 * @module
 */
import { type Data, DataType } from "apache-arrow";
import { presence } from "./bits.ts";

/** So many digits are a whole number that a double holds, and so divide to the nearest double. */
export const EXACT_DIGITS = 15;
/** The powers of ten up to that many digits. */
export const POWERS_OF_TEN: Float64Array = Float64Array.from(
  { length: EXACT_DIGITS + 1 },
  (_, power) => Number(`1e${power}`),
);

const [MINUS, POINT, ZERO] = [..."-.0"].map((character) => character.charCodeAt(0));

/** The numbers among the cells of one piece that are written plainly. */
export interface PlainNumbers {
  /** NaN for every other cell. */
  readonly values: Float64Array;
  /** The digits after each one's point. */
  readonly decimals: Uint8Array;
}

/**
 * Reads the cells that are up to 15 digits, with no needless zero first, and with perhaps a minus
 * before them and a point between them. A piece that is not text has none.
 */
export function plainNumbers(piece: Data): PlainNumbers {
  const { type, length, values: bytes, valueOffsets } = piece;
  const [values, decimals] = [new Float64Array(length).fill(NaN), new Uint8Array(length)];
  if (!DataType.isUtf8(type)) return { values, decimals };
  const present = presence(piece);
  for (let i = 0; i < length; i++) {
    const end = valueOffsets[i + 1];
    if (valueOffsets[i] === end || !present(i)) continue;
    const negative = bytes[valueOffsets[i]] === MINUS;
    const first = valueOffsets[i] + (negative ? 1 : 0);
    let digits = 0;
    let point = end;
    let at = first;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === POINT && point === end) point = at;
      else break;
    }
    const places = point === end ? 0 : end - point - 1;
    const whole = point - first;
    const wellFormed = at === end && whole > 0 && (point === end || places > 0);
    if (!wellFormed || whole + places > EXACT_DIGITS || (whole > 1 && bytes[first] === ZERO)) {
      continue;
    }
    values[i] = (negative ? -digits : digits) / POWERS_OF_TEN[places];
    decimals[i] = places;
  }
  return { values, decimals };
}

/** By cell, its value if it is a plain number with the given decimal mark, and otherwise NaN. */
export function plainValues(piece: Data, decimal: "." | ","): Float64Array {
  const { values, decimals } = plainNumbers(piece);
  return decimal === "." ? values : values.map((value, i) => decimals[i] > 0 ? NaN : value);
}
