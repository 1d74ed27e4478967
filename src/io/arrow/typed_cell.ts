import { Buffer } from "node:buffer";
import { Data, DataType, DateUnit, type Decimal, Precision, util } from "apache-arrow";
import { parseDate, parseTime } from "../../text/parse/date.ts";
import { parseBoolean } from "../../text/parse/words.ts";
import { DAY, SECOND } from "../../text/time.ts";
import { zoneOffsets } from "../../text/zones.ts";
import { bitmapOf } from "./bits.ts";
import { BytesBuilder } from "./bytes_builder.ts";
import { TICKS_PER_SECOND } from "./numbers.ts";
import { plainType } from "./plain_type.ts";

/** A number in plain or scientific notation, with a point. */
const NUMBER = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i;
const FRACTION_OF_SECOND = /(?<=:\d\d:\d\d)[.,](\d+)/;
const STATES_OFFSET = /:\d\d[^:]*(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)$/i;
const ISO_DAY = /^\d{4}-/;

/** What the cells of a type must be, in words. */
export function describeType(type: DataType): string {
  if (DataType.isInt(type)) return `whole numbers (${type})`;
  if (DataType.isDecimal(type)) {
    return `numbers of ${type.precision} digits, ${type.scale} of them after the point`;
  }
  if (DataType.isFloat(type)) return "numbers such as 1234.5";
  if (DataType.isFixedSizeBinary(type)) return `values of ${type.byteWidth} bytes`;
  if (DataType.isBool(type)) return "true or false";
  if (DataType.isDate(type)) return "dates such as 2025-01-31";
  if (DataType.isTimestamp(type)) return "instants such as 2025-01-31 09:30:00";
  if (DataType.isTime(type)) return "times such as 09:30:00";
  return DataType.isDuration(type) ? "durations, in seconds" : "values that can only be emptied";
}

/**
 * One cell of an Arrow type, in its plain form, from its text. It is undefined unless the type
 * holds the value exactly; only a float may round it.
 */
export function typedCell(type: DataType, text: string): Data | undefined {
  const plain = plainType(type);
  if (DataType.isFixedSizeBinary(type) && Buffer.byteLength(text) !== type.byteWidth) return;
  if (DataType.isUtf8(plain) || DataType.isBinary(plain)) {
    const builder = new BytesBuilder(1);
    builder.addText(text);
    return builder.finish(plain);
  }
  const values = fixedValues(type, text.trim());
  return values && new Data(type, 0, 1, 0, [undefined, values]);
}

function fixedValues(type: DataType, text: string): ArrayBufferView | undefined {
  if (DataType.isBool(type)) {
    const truth = /^[01]$/.test(text) ? text === "1" : parseBoolean(text);
    return truth === undefined ? undefined : bitmapOf(1, () => truth);
  }
  if (DataType.isFloat(type)) {
    const half = type.precision === Precision.HALF;
    const value = half ? util.float64ToUint16(Number(text)) : Number(text);
    const values = new type.ArrayType([value]);
    const stored = half ? util.uint16ToFloat64(value) : values[0];
    return NUMBER.test(text) && Number.isFinite(stored) ? values : undefined;
  }
  const integer = integerOf(type, text);
  if (integer === undefined) return undefined;
  if (DataType.isDecimal(type)) return decimalWords(type, integer);
  const wide = type.ArrayType.BYTES_PER_ELEMENT === 8;
  const values = new type.ArrayType([wide ? integer : Number(integer)]);
  return BigInt(values[0]) === integer ? values : undefined;
}

/** The integer in which a type stores a value: its digits, its days or its ticks. */
function integerOf(type: DataType, text: string): bigint | undefined {
  if (DataType.isInt(type)) return scaled(text, 0);
  if (DataType.isDecimal(type)) return scaled(text, type.scale);
  if (DataType.isDuration(type)) return scaled(text, 3 * type.unit);
  if (DataType.isTime(type)) return ticksOf(text, type.unit, parseTime);
  if (DataType.isTimestamp(type)) {
    return ticksOf(text, type.unit, (whole) => inZone(whole, type.timezone));
  }
  if (!DataType.isDate(type)) return undefined;
  const instant = parseInstant(text);
  if (instant % DAY !== 0) return undefined;
  return BigInt(type.unit === DateUnit.DAY ? instant / DAY : instant);
}

/** The instant that `text` spells, or NaN if that depends on the order of day and month. */
export function parseInstant(text: string): number {
  const [dayFirst, monthFirst] = [parseDate(text, "dmy"), parseDate(text, "mdy")];
  if (ISO_DAY.test(text) || Number.isNaN(monthFirst)) return dayFirst;
  return Number.isNaN(dayFirst) || dayFirst === monthFirst ? monthFirst : NaN;
}

/** A time that states no offset from UTC is one on the clocks of its column's zone. */
function inZone(text: string, zone?: string | null): number {
  const [clock, offsetAt] = [parseInstant(text), zoneOffsets(zone)];
  return STATES_OFFSET.test(text) ? clock : clock - offsetAt(clock - offsetAt(clock));
}

function ticksOf(text: string, unit: number, parse: (text: string) => number): bigint | undefined {
  const fraction = scaled(`0.${FRACTION_OF_SECOND.exec(text)?.[1] ?? ""}`, 3 * unit);
  const seconds = parse(text.replace(FRACTION_OF_SECOND, "")) / SECOND;
  if (fraction === undefined || Number.isNaN(seconds)) return undefined;
  return BigInt(seconds) * BigInt(TICKS_PER_SECOND[unit]) + fraction;
}

/** The number that `text` spells times ten to the `power`, if that is an integer. */
function scaled(text: string, power: number): bigint | undefined {
  const [, sign, whole, fraction, exponent = 0] = NUMBER.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const digits = BigInt(sign + whole + fraction);
  const shift = power + Number(exponent) - fraction.length;
  const factor = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return digits * factor;
  return digits % factor === 0n ? digits / factor : undefined;
}

function decimalWords({ precision, bitWidth }: Decimal, digits: bigint): Uint32Array | undefined {
  if ((digits < 0n ? -digits : digits) >= 10n ** BigInt(precision)) return undefined;
  return new Uint32Array(bitWidth / 32)
    .map((_, word) => Number(BigInt.asUintN(32, digits >> BigInt(32 * word))));
}
