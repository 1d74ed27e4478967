import * as duck from "@duckdb/node-api";
import * as arrow from "apache-arrow";
import { type Traits, traitsOf, withTraits } from "../arrow/columns.ts";

/** The types whose values DuckDB and Arrow lay out in the same way, or nearly so. */
const EQUIVALENTS: readonly (readonly [duck.DuckDBType, arrow.DataType])[] = [
  [duck.BOOLEAN, new arrow.Bool()],
  [duck.TINYINT, new arrow.Int8()],
  [duck.SMALLINT, new arrow.Int16()],
  [duck.INTEGER, new arrow.Int32()],
  [duck.BIGINT, new arrow.Int64()],
  [duck.UTINYINT, new arrow.Uint8()],
  [duck.USMALLINT, new arrow.Uint16()],
  [duck.UINTEGER, new arrow.Uint32()],
  [duck.UBIGINT, new arrow.Uint64()],
  [duck.FLOAT, new arrow.Float32()],
  [duck.DOUBLE, new arrow.Float64()],
  [duck.DATE, new arrow.DateDay()],
  [duck.TIME, new arrow.TimeMicrosecond()],
  [duck.TIME_NS, new arrow.TimeNanosecond()],
  [duck.TIMESTAMP_S, new arrow.TimestampSecond()],
  [duck.TIMESTAMP_MS, new arrow.TimestampMillisecond()],
  [duck.TIMESTAMP, new arrow.TimestampMicrosecond()],
  [duck.TIMESTAMP_NS, new arrow.TimestampNanosecond()],
  [duck.TIMESTAMPTZ, new arrow.TimestampMicrosecond("UTC")],
  [duck.VARCHAR, new arrow.Utf8()],
  [duck.BLOB, new arrow.Binary()],
];

/** The types that travel through Arrow as text, and are cast back on the way out. */
export const WRITTEN_AS_TEXT: readonly NonNullable<Traits["standsFor"]>[] = [
  "JSON",
  "UUID",
  "INTERVAL",
  "TIMETZ",
  "GEOMETRY",
];

/** The Arrow field for a DuckDB column. A type that Arrow lacks becomes text. */
export function arrowField(name: string, type: duck.DuckDBType): arrow.Field {
  const field = new arrow.Field(name, arrowType(type), true);
  if (type.typeId === duck.DuckDBTypeId.GEOMETRY) {
    return withTraits(field, { standsFor: "GEOMETRY", crs: type.crs });
  }
  const typeName = type.typeId === duck.DuckDBTypeId.TIME_TZ ? "TIMETZ" : type.alias ?? `${type}`;
  const standsFor = WRITTEN_AS_TEXT.find((known) => known === typeName);
  return standsFor ? withTraits(field, { standsFor }) : field;
}

/** The Arrow types in which Parquet stores those that travel as text. */
const STORED_AS: Partial<Record<NonNullable<Traits["standsFor"]>, arrow.DataType>> = {
  UUID: new arrow.FixedSizeBinary(16),
  INTERVAL: new arrow.FixedSizeBinary(12),
  TIMETZ: new arrow.TimeMicrosecond(),
  GEOMETRY: new arrow.Binary(),
};

/** The field that other programs find in a Parquet file to which DuckDB wrote a column. */
export function storedField(name: string, type: duck.DuckDBType): arrow.Field {
  const field = arrowField(name, type);
  const { standsFor } = traitsOf(field);
  return new arrow.Field(name, (standsFor && STORED_AS[standsFor]) ?? field.type, true);
}

function arrowType(type: duck.DuckDBType): arrow.DataType {
  switch (type.typeId) {
    case duck.DuckDBTypeId.DECIMAL:
      return new arrow.Decimal(type.scale, type.width, 128);
    case duck.DuckDBTypeId.LIST:
      return new arrow.List(arrowField("item", type.valueType));
    case duck.DuckDBTypeId.STRUCT:
      return new arrow.Struct(type.entryNames.map((n, i) => arrowField(n, type.entryTypes[i])));
    case duck.DuckDBTypeId.MAP: {
      const key = new arrow.Field("key", arrowType(type.keyType), false);
      const entry = new arrow.Struct([key, arrowField("value", type.valueType)]);
      return new arrow.Map_(new arrow.Field("entries", entry, false));
    }
    default:
      return EQUIVALENTS.find(([same]) => same.typeId === type.typeId)?.[1] ?? new arrow.Utf8();
  }
}

/** The DuckDB type for a plain Arrow type. A type that DuckDB lacks becomes text. */
export function duckType(type: arrow.DataType): duck.DuckDBType {
  if (arrow.DataType.isDecimal(type) && type.precision <= 38 && type.scale >= 0) {
    return duck.DECIMAL(type.precision, type.scale);
  }
  if (arrow.DataType.isList(type)) return duck.LIST(duckType(type.valueType));
  if (arrow.DataType.isMap(type)) return duck.MAP(duckType(type.keyType), duckType(type.valueType));
  if (arrow.DataType.isStruct(type)) {
    const { children } = type;
    return new duck.DuckDBStructType(
      children.map((f) => f.name),
      children.map((f) => duckType(f.type)),
    );
  }
  // The footer gets the zone and the duration's unit afterwards. DuckDB's own types have one unit.
  if (arrow.DataType.isTimestamp(type) && type.timezone) {
    return duckType(new arrow.Timestamp(type.unit));
  }
  if (arrow.DataType.isDuration(type)) return duck.BIGINT;
  if (arrow.DataType.isDate(type)) return duck.DATE;
  const same = EQUIVALENTS.find(([, same]) => `${same}` === `${type}`)?.[0];
  if (same) return same;
  if (arrow.DataType.isTime(type)) return duck.TIME;
  return arrow.DataType.isFloat(type) ? duck.DOUBLE : duck.VARCHAR;
}

/** The bytes in which DuckDB keeps a decimal of `precision` digits. */
export function decimalBytes(precision: number): number {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}

/** DuckDB's cell of text takes 16 bytes: a length, then the text or else a pointer to it. */
export const STRING_CELL = { bytes: 16, inlineAt: 4, inlineBytes: 12, pointerAt: 8 } as const;
