import { join, relative, resolve } from "node:path";
import { DataType, Field, TimestampNanosecond } from "apache-arrow";
import { messageOf, OddrowError } from "../../errors.ts";
import { counted } from "../../text/numbers.ts";
import { PANDAS_KEY, type RangeIndex, rangeIndexOf } from "../arrow/pandas.ts";
import { temporaryFolder } from "../files/temporary.ts";
import { quoteSome } from "../names.ts";
import { declaredFields, SCHEMA_KEY } from "./arrow_schema.ts";
import { Footer } from "./footer.ts";
import { type Partition, partitionsOf, partsIn } from "./parts.ts";

/** One file of a table, and what its footer says. */
export interface Part {
  /** The file for DuckDB to read, which may be a copy. */
  readonly path: string;
  /** Its path within the table's folder; empty if the table is one file. */
  readonly label: string;
  readonly rows: number;
  readonly names: readonly string[];
  readonly int96Names: readonly string[];
  /** Its columns' types in Arrow, if the writer left them. */
  readonly declared: readonly Field[];
}

/** A Parquet file or a folder of them, before any row is read. */
export interface Dataset extends Disposable {
  readonly parts: readonly Part[];
  readonly partitions: readonly Partition[];
  readonly index?: RangeIndex;
  readonly notes: readonly string[];
}

/** DuckDB reads decimals of more digits as wrong numbers, and reports no error. */
const MAX_DIGITS = 38;
/** The most bytes that are copied to keep the nanoseconds of timestamps with a zone. */
const MAX_COPIED_BYTES = 512 * 2 ** 20;

/** Finds the parts of a table and reads their footers. */
export async function openDataset(path: string): Promise<Dataset> {
  const root = resolve(path);
  const isFolder = (await Deno.stat(root)).isDirectory;
  const { parts: files, others } = isFolder ? await partsIn(root) : { parts: [root], others: [] };
  if (files.length === 0) {
    throw new OddrowError("The folder holds no Parquet or CSV files. Name a file instead.");
  }
  const notes = new Set<string>();
  if (others.length > 0) {
    notes.add(
      `Skipped ${counted(others.length, "file")} other than Parquet: ${quoteSome(others)}.`,
    );
  }
  using cleanup = new DisposableStack();
  const parts: Part[] = [];
  let index: RangeIndex | undefined;
  let copies: string | undefined;
  let copiedBytes = 0;
  for (let file of files) {
    const label = relative(root, file);
    const footer = await Footer.read(file).catch((error) => Promise.reject(inPart(label, error)));
    refuseWideDecimals(footer);
    if (!isFolder) index = rangeIndexOf(footer.metadata(PANDAS_KEY), footer.rows);
    const { rows, names, int96Names } = footer;
    const declared = footer.metadata(SCHEMA_KEY) ? declaredFields(footer) : zonedFields(footer);
    if (declared === undefined) {
      notes.add(
        "The file's Arrow schema cannot be read, so times are in UTC and durations are plain " +
          "counts. Cast any list views to plain lists.",
      );
    }
    for (const { name, type } of declared ?? []) {
      if (!DataType.isInt(type) || type.bitWidth <= 64) continue;
      notes.add(`Column "${name}" holds 128-bit integers, which are read as bytes, not numbers.`);
    }
    // DuckDB cuts timestamps with a zone to microseconds. In a copy, they are marked as having none.
    const cut = footer.timestamps.map((all) => all.filter((t) => t.zoned && t.nanoseconds));
    const affected = names.filter((_, i) => cut[i].length > 0);
    if (
      affected.length > 0 && declared?.length && (copiedBytes += footer.start) <= MAX_COPIED_BYTES
    ) {
      const copy = join(copies ??= cleanup.use(temporaryFolder()).path, `${parts.length}.parquet`);
      await Deno.writeFile(copy, (await Deno.open(file)).readable);
      for (const timestamp of cut.flat()) timestamp.setZoned(false);
      await footer.write(file = copy);
    } else if (affected.length > 0) {
      notes.add(`Times are read to the microsecond, not the nanosecond: ${quoteSome(affected)}.`);
    }
    parts.push({ path: file, label, rows, names, int96Names, declared: declared ?? [] });
  }
  const partitions = isFolder ? partitionsOf(root, files) : [];
  const held = cleanup.move();
  return { parts, partitions, index, notes: [...notes], [Symbol.dispose]: () => held.dispose() };
}

/** What a file without an Arrow schema would declare of its instants in nanoseconds. */
function zonedFields({ timestamps, storedTypes, names }: Footer): Field[] {
  const columns = [...names.keys()]
    .filter((i) => timestamps[i].some(({ zoned, nanoseconds }) => zoned && nanoseconds));
  if (columns.some((i) => storedTypes[i] === undefined)) return [];
  return columns.map((i) => new Field(names[i], new TimestampNanosecond("UTC"), true));
}

/** `error`, with the part in which it arose. */
export function inPart(label: string, error: unknown): unknown {
  return label ? new Error(`in ${label}: ${messageOf(error)}`, { cause: error }) : error;
}

function refuseWideDecimals(footer: Footer): void {
  const name = footer.decimalsWiderThan(MAX_DIGITS);
  if (name === undefined) return;
  throw new OddrowError(
    `Column "${name}" holds decimals of more than ${MAX_DIGITS} digits. ` +
      "Cast it to a double or to text.",
  );
}
