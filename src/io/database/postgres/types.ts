/**
 * From PostgreSQL's types, and its text for their values, to the Arrow types of a Parquet export.
 *
 * @module
 */
import * as arrow from "apache-arrow";
import { parse as parseArray } from "postgres-array";
import { type Traits, withTraits } from "../../arrow/columns.ts";
import type { Cell } from "../cells.ts";

/** A column of a result, as the server describes it. */
export interface Described {
  readonly name: string;
  /** The name of its type in `pg_type`; for an array, that of its elements. */
  readonly type: string;
  readonly isArray: boolean;
  /** What stands in the type's brackets, packed into a number; -1 if nothing does. */
  readonly modifier: number;
}

/** A column's Arrow field, and how its cells are read. */
export interface Column {
  readonly field: arrow.Field;
  parse(text: string): Cell;
}

type Conversion = readonly [type: arrow.DataType, parse: Column["parse"], traits?: Traits];

const DAY_MILLISECONDS = 86_400_000;
const MAX_DECIMAL_DIGITS = 38;
const TIME = /(\d\d):(\d\d):(\d\d)(?:\.(\d+))?(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?/;

const text = (traits?: Traits, parse: Column["parse"] = String): Conversion => [
  new arrow.Utf8(),
  parse,
  traits,
];

const CONVERSIONS: ReadonlyMap<string, Conversion> = new Map<string, Conversion>([
  ["bool", [new arrow.Bool(), (cell) => cell === "t"]],
  ["int2", [new arrow.Int16(), Number]],
  ["int4", [new arrow.Int32(), Number]],
  ["int8", [new arrow.Int64(), BigInt]],
  ["oid", [new arrow.Uint32(), Number]],
  ["float4", [new arrow.Float32(), Number]],
  ["float8", [new arrow.Float64(), Number]],
  ["date", [new arrow.DateDay(), (cell) => infinity(cell, 2 ** 31 - 1) ?? days(cell)]],
  ["time", [new arrow.TimeMicrosecond(), microsecondsOfDay]],
  ["timestamp", [new arrow.TimestampMicrosecond(), microseconds]],
  ["timestamptz", [new arrow.TimestampMicrosecond("UTC"), microseconds]],
  ["bytea", [new arrow.Binary(), (cell) => Uint8Array.fromHex(cell.slice(2))]],
  ["uuid", text({ standsFor: "UUID" })],
  ["json", text({ standsFor: "JSON" })],
  ["jsonb", text({ standsFor: "JSON" })],
  ["timetz", text({ standsFor: "TIMETZ" })],
  [
    "interval",
    text({ standsFor: "INTERVAL" }, (cell) => cell.replace("mon", "month").replaceAll("+", "")),
  ],
]);

/** How a column is read. A type that Arrow lacks stays text. */
export function columnOf({ name, type, isArray, modifier }: Described): Column {
  const [arrowType, parse, traits] = type === "numeric"
    ? numeric(modifier)
    : CONVERSIONS.get(type) ?? text();
  const plain = new arrow.Field(isArray ? "item" : name, arrowType, true);
  const field = traits ? withTraits(plain, traits) : plain;
  if (!isArray) return { field, parse };
  return {
    field: new arrow.Field(name, new arrow.List(field), true),
    // A column does not declare its dimensions, so an array of several becomes one list.
    parse: (cell) => (parseArray(cell, parse) as unknown[]).flat(6) as Cell[],
  };
}

/** A decimal if Arrow has room for its digits, and otherwise text that stands for a number. */
function numeric(modifier: number): Conversion {
  const [precision, scale] = [(modifier - 4) >> 16, (modifier - 4) & 0xffff];
  if (modifier < 0 || precision > MAX_DECIMAL_DIGITS || scale > precision) {
    return text({ untyped: true, decimalPoint: true });
  }
  // The server always writes all the decimals of the scale.
  const digits = (cell: string): Cell => cell === "NaN" ? null : BigInt(cell.replace(".", ""));
  return [new arrow.Decimal(scale, precision, 128), digits];
}

/** Infinite dates and times are the largest values of their types, as in DuckDB's Parquet. */
function infinity<T extends number | bigint>(cell: string, largest: T): T | undefined {
  return cell === "infinity" ? largest : cell === "-infinity" ? -largest as T : undefined;
}

/** Days since 1970. The calendar repeats every 400 years, which keeps any year in `Date`'s range. */
function days(cell: string): number {
  const [written, month, day] = cell.split("-", 3).map((part) => parseInt(part));
  const year = cell.endsWith("BC") ? 1 - written : written;
  const cycles = Math.floor((year - 2000) / 400);
  return Date.UTC(year - 400 * cycles, month - 1, day) / DAY_MILLISECONDS + 146_097 * cycles;
}

/** Microseconds since midnight, less the offset from UTC if there is one. */
function microsecondsOfDay(cell: string): bigint {
  const [, h, m, s, fraction = "", sign, ...offset] = TIME.exec(cell)!;
  const seconds = (...[h = "0", m = "0", s = "0"]: string[]): number => 3600 * +h + 60 * +m + +s;
  const utc = seconds(h, m, s) - (sign === "-" ? -1 : 1) * seconds(...offset);
  return BigInt(utc * 1e6 + Number(fraction.padEnd(6, "0")));
}

function microseconds(cell: string): bigint {
  return infinity(cell, 2n ** 63n - 1n) ??
    BigInt(days(cell)) * BigInt(DAY_MILLISECONDS * 1000) + microsecondsOfDay(cell);
}
