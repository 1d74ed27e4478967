import { type Data, DataType, TimeUnit } from "apache-arrow";

const MICROSECONDS_PER_DAY = 86_400_000_000n;
/** Julian day 0, in 4713 BC, from which the days of an INT96 timestamp count. */
const FIRST_INSTANT = -2_440_588n * MICROSECONDS_PER_DAY;
/** What is added to a timestamp when its negative day of 32 bits is taken for unsigned. */
const SIGN_ERROR = 2n ** 32n * MICROSECONDS_PER_DAY;

/**
 * Corrects, in place, the timestamps that DuckDB read from an INT96 column. Spark's own arithmetic
 * overflows for the last years of its range, so it stores a negative day, and wraps around again
 * when it reads. DuckDB takes that day for unsigned, and lands before day 0.
 */
export function repairInt96({ type, values, children }: Data): void {
  children.forEach(repairInt96);
  if (!DataType.isTimestamp(type) || type.unit !== TimeUnit.MICROSECOND) return;
  // The array keeps the low 64 bits, as Spark does.
  for (let i = 0; i < values.length; i++) if (values[i] < FIRST_INSTANT) values[i] -= SIGN_ERROR;
}

/** Whether any INT96 timestamp, read as its bytes, is finer than a microsecond. */
export function hasNanoseconds({ type, values, valueOffsets, length, children }: Data): boolean {
  if (!DataType.isBinary(type)) return children.some(hasNanoseconds);
  const bytes = new DataView(values.buffer, values.byteOffset, values.byteLength);
  for (let i = 0; i < length; i++) {
    // The nanoseconds of the day come first, and then the day.
    const isTimestamp = valueOffsets[i + 1] - valueOffsets[i] === 12;
    if (isTimestamp && bytes.getBigInt64(valueOffsets[i], true) % 1000n !== 0n) return true;
  }
  return false;
}
