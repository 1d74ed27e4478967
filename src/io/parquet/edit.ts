/**
 * Writes the edited copy of a Parquet file, with what the original's footer declared.
 *
 * @module
 */
import {
  DataType,
  Dictionary,
  Field,
  FixedSizeList,
  Int32,
  LargeList,
  Schema,
  type Table,
} from "apache-arrow";
import { range } from "../../stats/summary.ts";
import { columnAt } from "../arrow/columns.ts";
import { PANDAS_KEY, rangeIndexOf, withStoredIndex } from "../arrow/pandas.ts";
import { withChildren } from "../arrow/retype.ts";
import { columnTexts } from "../arrow/texts.ts";
import { capacityOf } from "../arrow/with_type.ts";
import { damagedCopy } from "../edit/read_back.ts";
import { quoted } from "../edit/refusals.ts";
import { columnNames, quoteSome } from "../names.ts";
import type { Draft } from "../write.ts";
import { declaredFields, declaredSchema, declareSchema, SCHEMA_KEY } from "./arrow_schema.ts";
import { Footer } from "./footer.ts";
import { partsIn } from "./parts.ts";
import { writeParquet } from "./write.ts";

/** The paths of a copy. */
export interface CopyPaths extends Draft {
  /** The original: a file, or a folder of parts. */
  readonly input: string;
}

/** Writes `table`, the edited table of the original. */
export async function writeParquetCopy(
  table: Table,
  { input, draft, output }: CopyPaths,
  onNote?: (note: string) => void,
): Promise<void> {
  await writeParquet(draft, ReadableStream.from([table]), output);
  const isFile = (await Deno.stat(input)).isFile;
  const parts: Footer[] = [];
  for (const path of isFile ? [input] : (await partsIn(input)).parts) {
    parts.push(await Footer.read(path));
  }
  const [original, footer] = [parts[0], await Footer.read(draft)];
  parts.forEach((part) => refuseLostNanoseconds(part, footer));
  // Parts that differ in their types have been merged into others, which none of them declares.
  const typesOf = (part: Footer): string => String(declaredFields(part));
  if (parts.some((part) => typesOf(part) !== typesOf(original))) return;

  const metadata = metadataOf(original, isFile);
  for (const [key, value] of metadata) {
    if (footer.metadata(key) === undefined) footer.addMetadata(key, value);
  }
  footer.keepNullTypes(original, (name) => isAllNull(table, name));
  footer.keepLegacyTimestamps(original);
  const declared = declaredFields(original) ?? [];
  if (declared.length > 0) {
    declareSchema(footer, new Schema(copiedFields(table, declared), metadata));
  }
  await footer.write(draft);

  const differences = [
    [
      "categories lose their order",
      declared.filter(({ type }) => isOrdered(type)).map(({ name }) => name),
    ],
    ["INT96 times become timestamps in microseconds", original.int96Names],
    [
      "columns keep their values, but get a wider type",
      footer.storedOtherwise(original).filter((name) => !original.int96Names.includes(name)),
    ],
  ] as const;
  for (const [what, names] of differences) {
    if (names.length > 0) onNote?.(`These ${what} in the copy: ${quoteSome(names)}.`);
  }
}

/** The reader may have cut instants to microseconds, which reading the copy back cannot show. */
function refuseLostNanoseconds(original: Footer, copy: Footer): void {
  const [names, written] = [copy.names, copy.timestamps];
  const lossy = original.timestamps.findIndex((all, column) =>
    all.some(({ nanoseconds }, k) =>
      nanoseconds && written[names.indexOf(original.names[column])]?.[k]?.nanoseconds === false
    )
  );
  if (lossy >= 0) throw damagedCopy(`${quoted(original.names[lossy])} would lose its nanoseconds`);
}

/** What the original's writer left beside the schema. A range index is now a column. */
function metadataOf(original: Footer, isFile: boolean): Map<string, string> {
  const metadata = new Map([...declaredSchema(original)?.metadata ?? [], ...original.allMetadata]);
  metadata.delete(SCHEMA_KEY);
  const record = original.metadata(PANDAS_KEY);
  const index = isFile ? rangeIndexOf(record, original.rows) : undefined;
  if (index === undefined) return metadata;
  return metadata.set(PANDAS_KEY, withStoredIndex(record!, index.field.name));
}

function isAllNull(table: Table, name: string): boolean {
  const { pieces } = columnAt(table, columnNames(table).indexOf(name));
  return pieces.every(({ nullCount, length }) => nullCount === length);
}

function isOrdered(type: DataType): boolean {
  return DataType.isDictionary(type)
    ? type.isOrdered
    : (type.children ?? []).some((child) => isOrdered(child.type));
}

/** The copy's fields: those that were `declared`, and any partition or index as it was written. */
function copiedFields(table: Table, declared: readonly Field[]): Field[] {
  return table.schema.fields.map((written, column) => {
    const field = declared[column]?.name === written.name ? declared[column] : undefined;
    if (field === undefined) return new Field(written.name, written.type, true);
    const copied = copiedField(field, written);
    const { type } = copied;
    if (!DataType.isDictionary(type) || type.indices.bitWidth >= 32) return copied;
    const categories = new Set(
      Iterator.from(range(table.numRows)).map(columnTexts(columnAt(table, column))),
    );
    return categories.size <= capacityOf(type)
      ? copied
      : copied.clone({ type: new Dictionary(type.dictionary, new Int32(), type.id) });
  });
}

/** A declared field, as far as it is true of the column that DuckDB has `written`. */
function copiedField(declared: Field, written: Field): Field {
  const { name, metadata } = declared;
  const type = copiedType(declared.type, written);
  // Metadata may declare an extension of the very type.
  const isSame = String(type) === String(declared.type);
  return new Field(name, type, written.nullable, isSame ? metadata : undefined);
}

function copiedType(type: DataType, written: Field): DataType {
  // A reader takes the order of categories from the file's pages, where it is now that of the rows.
  if (DataType.isDictionary(type)) {
    return new Dictionary(copiedType(type.dictionary, written), type.indices, type.id);
  }
  if (type.children) {
    const children = type.children.map((child, i) => copiedField(child, written.type.children[i]));
    if (DataType.isFixedSizeList(type)) return new FixedSizeList(type.listSize, children[0]);
    return DataType.isLargeList(type) ? new LargeList(children[0]) : withChildren(type, children);
  }
  return isWidened(type, written.type) ? written.type : type;
}

/** DuckDB has no floats of 16 bits, no times in milliseconds and no bytes of a fixed number. */
function isWidened(declared: DataType, written: DataType): boolean {
  if (DataType.isFixedSizeBinary(declared)) return DataType.isBinary(written);
  if (DataType.isNull(declared)) return false;
  return (DataType.isFloat(declared) || DataType.isTime(declared)) &&
    String(declared) !== String(written);
}
