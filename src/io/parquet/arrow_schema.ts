/**
 * Parquet has no durations and no time zones. pandas, Polars and Arrow keep them by leaving the
 * table's Arrow schema in the footer.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import {
  DataType,
  Duration,
  Field,
  MessageReader,
  RecordBatchStreamWriter,
  Schema,
  Table,
  Timestamp,
} from "apache-arrow";
import { withTraits } from "../arrow/columns.ts";
import { withChildren } from "../arrow/retype.ts";
import type { Footer } from "./footer.ts";

/** The key of the schema in a footer's metadata. */
export const SCHEMA_KEY = "ARROW:schema";

/** The schema that a footer declares; `undefined` if it uses types that Arrow's library lacks. */
export function declaredSchema(footer: Footer): Schema | undefined {
  const text = footer.metadata(SCHEMA_KEY);
  if (text === undefined) return new Schema();
  try {
    return new MessageReader(new Uint8Array(Buffer.from(text, "base64"))).readSchema();
  } catch {
    return undefined;
  }
}

/** The fields of the {@linkcode declaredSchema}. */
export function declaredFields(footer: Footer): readonly Field[] | undefined {
  return declaredSchema(footer)?.fields;
}

/** Declares the Arrow types of a file's columns, without any metadata. */
export function declareFields(footer: Footer, fields: readonly Field[]): void {
  const bare = ({ name, type, nullable }: Field): Field =>
    new Field(name, type.children ? withChildren(type, type.children.map(bare)) : type, nullable);
  declareSchema(footer, new Schema(fields.map(bare)));
}

/** Declares a file's Arrow schema. pyarrow then takes the table's metadata from that alone. */
export function declareSchema(footer: Footer, schema: Schema): void {
  const stream = RecordBatchStreamWriter.writeAll(new Table(schema)).toUint8Array(true);
  // The first message: a marker and a length, of four bytes each, and then the schema.
  const message = Buffer.from(stream);
  footer.addMetadata(SCHEMA_KEY, message.toString("base64", 0, 8 + message.readUInt32LE(4)));
}

/**
 * A field as DuckDB gives it, with the zones and units that are `declared` for it, at any depth.
 * Where the parts of a table differ, the first zone and the finest unit hold.
 */
export function restoreField(field: Field, declared: readonly DataType[]): Field {
  const { name, type, nullable, metadata } = field;
  const typed = (restored: DataType): Field => new Field(name, restored, nullable, metadata);
  const finest = (types: readonly (Duration | Timestamp)[]): number =>
    Math.max(...new Set(types.map(({ unit }) => unit)));

  const durations = declared.filter(DataType.isDuration);
  if (DataType.isInt(type) && type.bitWidth === 64 && durations.length > 0) {
    return withTraits(typed(new Duration(finest(durations))), { storedAsTicks: true });
  }
  const timestamps = declared.filter(DataType.isTimestamp);
  if (DataType.isTimestamp(type) && timestamps.length > 0) {
    const zone = timestamps.find(({ timezone }) => timezone)?.timezone ?? type.timezone;
    return typed(new Timestamp(finest(timestamps), zone));
  }
  if (!type.children || declared.every((other) => other === type)) return field;
  const children = type.children.map((child: Field, i: number) =>
    restoreField(child, declared.flatMap((parent) => childOf(parent, child.name, i) ?? []))
  );
  return typed(withChildren(type, children));
}

/** Members are found by name. The items of lists and maps go by many names, so by their place. */
function childOf({ children }: DataType, name: string, index: number): DataType | undefined {
  return (children?.find((child) => child.name === name) ?? children?.[index])?.type;
}
