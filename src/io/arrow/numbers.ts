import { type Data, DataType, DateUnit, Precision, util } from "apache-arrow";
import { getBit, presence } from "./bits.ts";
import { DAY } from "../../text/time.ts";

/** What the numbers in a typed column are. */
export type Quantity = "number" | "boolean" | "instant" | "time of day";

/** Ticks in a second, by Arrow's `TimeUnit`. */
export const TICKS_PER_SECOND = [1, 1e3, 1e6, 1e9] as const;

/** What the cells of `type` are, if they can be read as numbers without parsing. */
export function quantityOf(type: DataType): Quantity | undefined {
  if (DataType.isBool(type)) return "boolean";
  if (DataType.isDate(type) || DataType.isTimestamp(type)) return "instant";
  if (DataType.isTime(type)) return "time of day";
  const numeric = DataType.isInt(type) || DataType.isFloat(type) || DataType.isDecimal(type) ||
    DataType.isDuration(type);
  return numeric ? "number" : undefined;
}

/**
 * Reads the cells of a type that has a {@linkcode Quantity}; a null is NaN. Instants are in
 * milliseconds since 1970, times of day in hours and durations in seconds.
 */
export function numberReader(data: Data): (index: number) => number {
  const read = valueReader(data);
  if (data.nullCount === 0) return read;
  const present = presence(data);
  return (index) => present(index) ? read(index) : NaN;
}

function valueReader(data: Data): (index: number) => number {
  const { type, values, offset } = data;
  if (DataType.isBool(type)) return (i) => Number(getBit(values, offset + i));
  if (DataType.isDecimal(type)) return (i) => Number(`${unscaled(data, i)}e${-type.scale}`);
  if (DataType.isDate(type) && type.unit === DateUnit.DAY) return (i) => values[i] * DAY;
  if (DataType.isTimestamp(type)) {
    const ticks = BigInt(TICKS_PER_SECOND[type.unit]);
    return (i) => Number(values[i] * 1000n / ticks);
  }
  if (DataType.isTime(type)) return (i) => Number(values[i]) / TICKS_PER_SECOND[type.unit] / 3600;
  if (DataType.isDuration(type)) return (i) => Number(values[i]) / TICKS_PER_SECOND[type.unit];
  if (DataType.isFloat(type) && type.precision === Precision.HALF) {
    return (i) => util.uint16ToFloat64(values[i]);
  }
  if (values instanceof Float32Array) return (i) => widen(values[i]);
  return values instanceof Float64Array ? (i) => values[i] : (i) => Number(values[i]);
}

/** A decimal cell's digits, without its point. */
export function unscaled({ values, stride }: Data, index: number): bigint {
  const first = index * stride;
  let digits = BigInt(values[first + stride - 1] | 0);
  for (let word = stride - 2; word >= 0; word--) {
    digits = (digits << 32n) | BigInt(values[first + word]);
  }
  return digits;
}

/** The short decimal that a float32 stands for: 0.1, as in its CSV copy, not 0.10000000149. */
function widen(single: number): number {
  const magnitude = Math.floor(Math.log10(Math.abs(single)));
  if (!(magnitude > -14 && magnitude < 7)) return single;
  for (let scale = 10 ** Math.max(0, 5 - magnitude), tries = 0; tries < 4; scale *= 10, tries++) {
    const short = Math.round(single * scale) / scale;
    if (Math.fround(short) === single) return short;
  }
  return single;
}
