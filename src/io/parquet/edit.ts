/**
 * Writes the edited copy of a Parquet file, with what the original's footer declared.
 *
 * @module
 */
import { join } from "node:path";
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
import { columnAt, columnsOf, isAllNull, tableOf } from "../arrow/columns.ts";
import { editTable } from "../arrow/edit.ts";
import { metadataNotes } from "../arrow/metadata_notes.ts";
import { PANDAS_KEY, rangeIndexOf, withStoredIndex } from "../arrow/pandas.ts";
import { enumValuesOf } from "../arrow/polars.ts";
import { withChildren } from "../arrow/retype.ts";
import { capacityOf } from "../arrow/with_type.ts";
import type { Edits } from "../edit/edits.ts";
import { damagedCopy, quoted } from "../edit/refusals.ts";
import { temporaryFolder } from "../files/temporary.ts";
import { columnNames, quoteSome } from "../names.ts";
import type { Draft } from "../write.ts";
import { declaredFields, declaredSchema, declareSchema, SCHEMA_KEY } from "./arrow_schema.ts";
import { Footer } from "./footer.ts";
import { hasNanoseconds } from "./int96.ts";
import { partsIn } from "./parts.ts";
import { readParquet } from "./read.ts";
import { type ParquetFile, restoreColumns } from "./restore.ts";
import { writeParquet } from "./write.ts";

/** The paths of a copy. */
export interface CopyPaths extends Draft {
  /** The original: a file, or a folder of parts. */
  readonly input: string;
}

/**
 * Writes `read`, the original's table, with `edits` made to its flat columns, which have `names`.
 * Gives the column that holds a range index.
 */
export async function writeParquetCopy(
  read: Table,
  names: readonly string[],
  edits: Edits,
  { input, draft, output }: CopyPaths,
  onNote?: (note: string) => void,
): Promise<string | undefined> {
  const isFile = (await Deno.stat(input)).isFile;
  const parts: ParquetFile[] = [];
  for (const path of isFile ? [input] : (await partsIn(input)).parts) {
    parts.push({ path, footer: await Footer.read(path) });
  }
  const original = parts[0].footer;
  const metadata = new Map([...declaredSchema(original)?.metadata ?? [], ...original.allMetadata]);
  metadata.delete(SCHEMA_KEY);
  const index = isFile ? rangeIndexOf(original.metadata(PANDAS_KEY), original.rows) : undefined;
  const columns = columnsOf(editTable(withEnums(read, original), names, edits));
  // The reader has given the keys of a range index as the last column.
  const table = index
    ? withStoredIndex(columns.slice(0, -1), columns.at(-1)!, metadata)
    : tableOf(columns, metadata);
  await writeParquet(draft, ReadableStream.from([table]), output);
  const footer = await Footer.read(draft);
  for (const part of parts) await refuseLostNanoseconds(part, footer);
  // Parts that differ in their columns have been merged into others, which none of them declares.
  const typesOf = (part: Footer): string => String(declaredFields(part));
  if (parts.every(({ footer }) => typesOf(footer) === typesOf(original))) {
    await restoreOriginal({ path: draft, footer }, table, parts, onNote);
  }
  metadataNotes(metadata, original.rows, table.numRows).forEach((note) => onNote?.(note));
  return index && columnNames(table).at(-1);
}

/** `table`, with the values that Polars allows in its columns, which the reader leaves out. */
function withEnums(table: Table, original: Footer): Table {
  const enums = declaredFields(original)?.filter(enumValuesOf) ?? [];
  return tableOf(
    columnsOf(table).map(({ field, pieces }) => {
      const metadata = enums.find(({ name }) => name === field.name)?.metadata;
      return { field: metadata ? field.clone({ metadata }) : field, pieces };
    }),
  );
}

/** Gives a `copy` that DuckDB has written the types and the metadata of its original's `parts`. */
async function restoreOriginal(
  copy: ParquetFile,
  table: Table,
  parts: readonly ParquetFile[],
  onNote?: (note: string) => void,
): Promise<void> {
  const [{ footer }, { metadata }, original] = [copy, table.schema, parts[0].footer];
  const renamed = footer.renamedMemberIn(original);
  if (renamed !== undefined) throw damagedCopy(`a member of ${quoted(renamed)} would be renamed`);
  const restored = await restoreColumns(copy, table, parts);
  for (const [key, value] of metadata) {
    if (footer.metadata(key) === undefined) footer.addMetadata(key, value);
  }
  footer.keepNullTypes(original, (name) => isAllNull(columnAt(table, footer.names.indexOf(name))));
  footer.keepLegacyTimestamps(original);
  footer.keepFieldIds(original);
  const declared = declaredFields(original) ?? [];
  if (declared.length > 0) {
    const fields = table.schema.fields.map((written, column) =>
      declared[column]?.name !== written.name
        ? new Field(written.name, written.type, true)
        : restored.has(column)
        ? restoredField(declared[column], restored.get(column)!)
        : copiedField(declared[column], written)
    );
    declareSchema(footer, new Schema(fields, metadata));
  }
  await footer.write(copy.path);

  const differences = [
    [
      "categories lose their order",
      declared.filter(({ type }, column) => !restored.has(column) && hasCategories(type))
        .map(({ name }) => name),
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
async function refuseLostNanoseconds(part: ParquetFile, copy: Footer): Promise<void> {
  const [{ footer }, names, written] = [part, copy.names, copy.timestamps];
  const cut = footer.timestamps.findIndex((all, column) =>
    all.some(({ nanoseconds }, k) =>
      nanoseconds && written[names.indexOf(footer.names[column])]?.[k]?.nanoseconds === false
    )
  );
  const lossy = cut >= 0 ? footer.names[cut] : await int96WithNanoseconds(part);
  if (lossy !== undefined) throw damagedCopy(`${quoted(lossy)} would lose its nanoseconds`);
}

/** The first INT96 column with digits that DuckDB drops, as a copy shows that has them as bytes. */
async function int96WithNanoseconds({ path, footer }: ParquetFile): Promise<string | undefined> {
  const { int96Names } = footer;
  if (int96Names.length === 0) return undefined;
  using folder = temporaryFolder();
  const copy = join(folder.path, "bytes.parquet");
  await Deno.writeFile(copy, (await Deno.open(path)).readable);
  const marked = await Footer.read(copy);
  marked.markInt96AsBytes();
  await marked.write(copy);
  for await (const chunk of readParquet(copy)) {
    const found = columnsOf(chunk).find(({ field, pieces }) =>
      int96Names.includes(field.name) && pieces.some(hasNanoseconds)
    );
    if (found !== undefined) return found.field.name;
  }
}

/** Whether a column declares categories that readers restore, as they do those of text or bytes. */
function hasCategories(type: DataType): boolean {
  return DataType.isDictionary(type)
    ? type.isOrdered || /Utf8|Binary/.test(String(type.dictionary))
    : (type.children ?? []).some((child) => hasCategories(child.type));
}

/** The field of a restored column. With new `categories`, it may need wider indices. */
function restoredField({ name, type, metadata }: Field, categories: number): Field {
  const isFull = DataType.isDictionary(type) && categories > capacityOf(type);
  const own = isFull ? new Dictionary(type.dictionary, new Int32(), type.id, type.isOrdered) : type;
  return new Field(name, own, true, metadata);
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
