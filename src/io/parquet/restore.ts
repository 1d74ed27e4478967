/**
 * Gives back to the columns of a copy what DuckDB cannot write: categories in their order, with the
 * unused ones, and three types that it widens. Such columns are encoded anew, unless they are nested.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { open } from "node:fs/promises";
import { type Data, DataType, type Table } from "apache-arrow";
import { range } from "../../stats/summary.ts";
import { presence } from "../arrow/bits.ts";
import { type ArrowColumn, columnAt } from "../arrow/columns.ts";
import { TICKS_PER_SECOND } from "../arrow/numbers.ts";
import { declaredFields } from "./arrow_schema.ts";
import { type Footer, MAGIC, type StoredType } from "./footer.ts";
import { type Chunk, dictionaryChunk, dictionaryOf, movedTo, readChunk } from "./pages.ts";

/** A Parquet file, with its footer. */
export interface ParquetFile {
  readonly path: string;
  readonly footer: Footer;
}

/** A cell's stored bytes as Latin-1, which a `Map` can tell apart; undefined if it does not fit. */
type Cell = string | null | undefined;
type Encoder = (data: Data) => (index: number) => Cell;

/** How one column is written. */
interface Recoding {
  readonly stored: StoredType;
  /** The entries with which its dictionary starts. */
  readonly categories: readonly string[];
  readonly isOrdered: boolean;
  /** Its cells, row by row. */
  readonly cells: Iterator<Cell>;
}

/**
 * Rewrites such columns in the file `copy`, which holds `table`, as the `parts` of its original have
 * them. The copy's footer is changed, but not yet written. Gives the place of each such
 * column, with the number of its categories.
 */
export async function restoreColumns(
  copy: ParquetFile,
  table: Table,
  parts: readonly ParquetFile[],
): Promise<Map<number, number>> {
  const original = parts[0].footer;
  const declared = declaredFields(original) ?? [];
  const recodings = new Map<number, Recoding>();
  const counts = new Map<number, number>();
  for (const [place, stored] of original.storedTypes.entries()) {
    const isShared = parts.every(({ footer }) => footer.names[place] === stored?.name);
    if (stored === undefined || !isShared || table.numRows === 0) continue;
    const [column, type] = [columnAt(table, place), declared[place]?.type];
    const isCategory = DataType.isDictionary(type) && hasBytes(column.field.type);
    const encoder = isCategory ? bytesOf : narrowEncoder(stored, column.field.type);
    if (encoder === undefined) continue;
    const categories = new Set(isCategory ? await categoriesOf(parts, place) : []);
    // A new value may need the wider type.
    if (!isCategory && cellsOf(column, encoder).some((cell) => cell === undefined)) continue;
    for (const cell of isCategory ? cellsOf(column, encoder) : []) {
      if (typeof cell === "string") categories.add(cell);
    }
    counts.set(place, categories.size);
    const [isOrdered, cells] = [isCategory && type.isOrdered, cellsOf(column, encoder)];
    recodings.set(place, { stored, categories: [...categories], isOrdered, cells });
    copy.footer.copyType(original, place);
  }
  if (recodings.size > 0) await rewrite(copy, recodings);
  return counts;
}

function hasBytes(type: DataType): boolean {
  return DataType.isUtf8(type) || DataType.isBinary(type);
}

/** Readers take a column's categories from its dictionary pages, in the order in which they come. */
async function categoriesOf(parts: readonly ParquetFile[], place: number): Promise<Set<string>> {
  const categories = new Set<string>();
  for (const { path, footer } of parts) {
    await using file = await open(path);
    for (const { chunks } of footer.rowGroups) {
      const chunk = await readChunk(file, chunks[footer.firstChunkOf(place)]);
      for (const entry of dictionaryOf(chunk)) categories.add(entry.toString("latin1"));
    }
  }
  return categories;
}

const bytesOf: Encoder = ({ values, valueOffsets }) => {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return (i) => bytes.toString("latin1", valueOffsets[i], valueOffsets[i + 1]);
};

/** The way back to a `stored` type that DuckDB has read as the wider `type`, if this is one. */
function narrowEncoder({ narrow, bytes }: StoredType, type: DataType): Encoder | undefined {
  const latin1 = ({ buffer }: ArrayBufferView): string => Buffer.from(buffer).toString("latin1");
  if (narrow === "bytes" && DataType.isBinary(type)) {
    return (data) => {
      const read = bytesOf(data);
      return (i) => read(i)?.length === bytes ? read(i) : undefined;
    };
  }
  if (narrow === "float16" && DataType.isFloat(type)) {
    return ({ values }) => (i) =>
      Object.is(Math.f16round(values[i]), values[i])
        ? latin1(Float16Array.of(values[i]))
        : undefined;
  }
  if (narrow === "milliseconds" && DataType.isTime(type)) {
    return ({ values }) => (i) => {
      const time = Number(values[i]) * 1000 / TICKS_PER_SECOND[type.unit];
      return Number.isInteger(time) ? latin1(Int32Array.of(time)) : undefined;
    };
  }
}

function* cellsOf({ pieces }: ArrowColumn, encoder: Encoder): Generator<Cell> {
  for (const piece of pieces) {
    const [present, encode] = [presence(piece), encoder(piece)];
    for (let i = 0; i < piece.length; i++) yield present(i) ? encode(i) : null;
  }
}

/** Writes the file's chunks again, each in its place, so that a row group stays in one piece. */
async function rewrite(
  { path, footer }: ParquetFile,
  recodings: ReadonlyMap<number, Recoding>,
): Promise<void> {
  const byChunk = new Map([...recodings].map(([place, how]) => [footer.firstChunkOf(place), how]));
  const blocks: Uint8Array[] = [Buffer.from(MAGIC)];
  let end = MAGIC.length;
  {
    await using file = await open(path);
    for (const [number, { rows, chunks }] of footer.rowGroups.entries()) {
      const [start, moved] = [end, chunks.slice()];
      for (const [at, metadata] of chunks.entries()) {
        const recoding = byChunk.get(at);
        const chunk = recoding
          ? nextChunk(recoding, rows, number === 0)
          : await readChunk(file, metadata);
        moved[at] = movedTo(chunk, end);
        blocks.push(chunk.bytes);
        end += chunk.bytes.length;
      }
      footer.moveRowGroup(number, start, end, moved);
    }
  }
  await Deno.writeFile(path, ReadableStream.from(blocks));
  footer.start = end;
}

/** Readers join unordered dictionaries, so only the first needs to have every category. */
function nextChunk(recoding: Recoding, rows: number, isFirst: boolean): Chunk {
  const { stored, categories, isOrdered, cells } = recoding;
  const places = new Map(isFirst || isOrdered ? categories.map((entry, i) => [entry, i]) : []);
  const codes = Int32Array.from(range(rows), () => {
    const cell: string | null = cells.next().value;
    return cell === null ? -1 : places.getOrInsert(cell, places.size);
  });
  const entries = Array.from(places.keys(), (entry) => Buffer.from(entry, "latin1"));
  return dictionaryChunk(stored, entries, codes);
}
