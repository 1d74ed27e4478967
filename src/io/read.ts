import { DataType, type Table } from "apache-arrow";
import { Random } from "../stats/random.ts";
import { columnsOf, concatenate, tableOf } from "./arrow/columns.ts";
import { flatten } from "./arrow/flatten.ts";
import { narrow } from "./arrow/narrow.ts";
import { isNested } from "./arrow/texts.ts";
import { openInput } from "./formats.ts";
import { fileFailure } from "./files/failures.ts";
import { checkColumnCount } from "./limits.ts";
import { quoteSome } from "./names.ts";
import type { ReadOptions, StreamOptions } from "./options.ts";
import { NonDataFinder } from "./non_data/finder.ts";
import { type NonDataRow, nonDataRows, splitData, withNonData } from "./non_data/marks.ts";
import { NotationSurvey } from "./notation/survey.ts";
import { isFromDatabase, type Reading, readingMetadata, readingOf } from "./reading.ts";
import { Reservoir, type Sample } from "./reservoir.ts";
import { checkOptionNames } from "../text/option_names.ts";

export { listTables } from "./database/open.ts";
export { listSheets } from "./formats.ts";
export type { ParseOptions, ReadOptions } from "./options.ts";
export { type Reading, readingOf } from "./reading.ts";
export type { Sheet } from "./workbook/book.ts";
export type { Sample } from "./reservoir.ts";

/**
 * Reads CSV, a sheet of a workbook, Parquet, JSON Lines, Arrow IPC, a folder or a pattern of such
 * files, or a table of SQLite, DuckDB or PostgreSQL; `-` is standard input. A CSV column becomes
 * numeric where every cell can be written again exactly as it was, and otherwise stays text.
 * `onNote` is told what was guessed.
 */
export async function readTable(
  path: string,
  options: ReadOptions = {},
): Promise<Table> {
  const chunks = await Array.fromAsync(readChunks(path, options, new NotationSurvey()));
  const nonData: NonDataRow[] = [];
  let offset = 0;
  for (const chunk of chunks) {
    for (const { row, kind } of nonDataRows(chunk)) nonData.push({ row: offset + row, kind });
    offset += chunk.numRows;
  }
  return withNonData(narrow(concatenate(chunks)), nonData, true);
}

/**
 * Reads a table in chunks that share one schema, in memory that does not grow with it. There is
 * always at least one chunk. CSV columns stay text, since any later line may hold a word.
 */
export function streamTable(
  path: string,
  options: StreamOptions = {},
): AsyncIterable<Table> {
  return readChunks(path, options, new NotationSurvey(true));
}

/**
 * Draws up to `size` rows evenly from a whole file, in one pass and in memory that follows `size`.
 * The same seed picks the same rows from a file and from its copy in another format.
 */
export async function sampleTable(
  path: string,
  size: number,
  seed: number,
  options: ReadOptions = {},
): Promise<Sample> {
  const reservoir = new Reservoir(size, new Random(seed));
  for await (const chunk of readChunks(path, options, new NotationSurvey())) reservoir.add(chunk);
  const sample = reservoir.finish();
  return { ...sample, table: narrow(sample.table) };
}

async function* readChunks(
  path: string,
  options: StreamOptions,
  survey: NotationSurvey,
): AsyncIterable<Table> {
  checkOptionNames(options);
  const { decimal, dateOrder, missing, signal, onNote } = options;
  const stated = { decimal, dateOrder, missing };
  const finder = options.allRows ? undefined : new NonDataFinder();
  const flushOnPause = options.flushOnPause && survey.chunked;
  let rows = 0;
  let skipped: number | undefined;
  let notes: string[] = [];
  let firstTypes: string | undefined;
  try {
    using input = await openInput(path, { ...options, flushOnPause });
    for await (const raw of input.chunks) {
      signal?.throwIfAborted();
      const flat = flatten(raw);
      checkColumnCount(flat.numCols);
      // The finder knows the first chunk's columns, and those of JSON in one pass may change.
      const types = flat.schema.fields.map(({ typeId }) => typeId).join();
      const unchanged = types === (firstTypes ??= types);
      const reading = { ...readingOf(raw), compression: input.compression, stated };
      const nonData = unchanged ? finder?.find(flat, reading) ?? [] : [];
      const { data } = splitData(withNonData(flat, nonData));
      const columns = columnsOf(survey.add(data).mark(flat, stated));
      rows += data.numRows;
      if (nonData.length > 0) skipped = (skipped ?? 0) + nonData.length;
      notes = [
        ...reading.notes,
        ...unusedNotes(reading, options),
        ...nestingNotes(raw, flat),
        ...finder?.notes ?? [],
      ];
      const metadata = readingMetadata({ ...reading, rows, nonDataRows: skipped, notes });
      yield withNonData(tableOf(columns, metadata), nonData);
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw fileFailure("read", path, error);
  }
  for (const note of notes) onNote?.(note);
}

/** A table and its reference share these options, and only one of the two may be a database. */
function unusedNotes(reading: Reading, { table, query }: ReadOptions): string[] {
  if ((table ?? query) === undefined || isFromDatabase(reading)) return [];
  return [`It is no database, so it is read whole, without --${table ? "table" : "query"}.`];
}

function nestingNotes(raw: Table, flat: Table): string[] {
  const structs = raw.schema.fields.filter(({ type }) => DataType.isStruct(type));
  const lists = flat.schema.fields.filter(isNested);
  return [
    { fields: structs, note: "Structs are split into a column for each member" },
    { fields: lists, note: "Lists and maps are kept in the output but not scored" },
  ].filter(({ fields }) => fields.length > 0)
    .map(({ fields, note }) => `${note}: ${quoteSome(fields.map(({ name }) => name))}.`);
}
