import { Field, Table, type Vector } from "apache-arrow";
import { OddrowError, UsageError } from "../errors.ts";
import { chunksOf, range } from "../stats/summary.ts";
import { checkOptionNames } from "../text/option_names.ts";
import { type ArrowColumn, columnsOf, tableOf } from "./arrow/columns.ts";
import { flatten } from "./arrow/flatten.ts";
import { gather, plainData } from "./arrow/gather.ts";
import { locate } from "./arrow/picks.ts";
import { plainType } from "./arrow/plain_type.ts";
import { csvHeader, csvLines, type CsvSafety, pickLines } from "./csv/write.ts";
import { replaceAtomically } from "./files/atomic.ts";
import { fileFailure } from "./files/failures.ts";
import type { Blocks } from "./files/source.ts";
import { ipcBytes } from "./ipc/write.ts";
import { jsonObjects } from "./json/write.ts";
import { freeName, quoteSome } from "./names.ts";
import { type OutputFormat, outputFormatOf } from "./output.ts";
import { takeTableRows } from "./rows.ts";

export { checkOutput, type OutputFormat } from "./output.ts";

/** How a table is written. */
export interface WriteOptions {
  /** By default, the one that the extension names; CSV for standard output. */
  readonly format?: OutputFormat;
  /** Leave cells that a spreadsheet would run as formulas as they are in CSV output. */
  readonly keepFormulas?: boolean;
  /** Stops the writing, and leaves no file. */
  readonly signal?: AbortSignal;
}

/** A table, whole or in chunks. */
export type Chunks = Table | Iterable<Table> | AsyncIterable<Table>;

/**
 * Writes a table to a file, whole or not at all, or streams it to standard output (`-`). When the
 * reader of standard output goes away, the rest is dropped quietly.
 */
export async function writeTable(
  path: string,
  chunks: Chunks,
  options: WriteOptions = {},
): Promise<void> {
  checkOptionNames(options);
  const format = options.format ?? outputFormatOf(path);
  if (path !== "-") {
    return await replaceAtomically(
      path,
      (draft) => writeDraft({ draft, output: path }, chunks, { ...options, format }),
    );
  }
  if (format === "parquet") {
    throw new UsageError("Parquet cannot be streamed. Name a file, or use Arrow.");
  }
  const terminal = Deno.stdout.isTerminal();
  if ((format === "arrow" || format === "xlsx") && terminal) {
    const name = format === "arrow" ? "Arrow" : "A workbook";
    throw new UsageError(
      `${name} is binary and would garble the terminal. Pipe it, or name a file.`,
    );
  }
  // Each JSON object names its own keys, and a stream may gain some.
  const tables = aligned(chunks, options.signal, format === "json" || format === "jsonl");
  await writeBytes(
    path,
    format === "arrow"
      ? ipcBytes(tables, "stream")
      : tableBytes(tables, format, { ...options, terminal }),
  );
}

/** A file that is being written, and the name that it will get. Messages use the latter. */
export interface Draft {
  readonly draft: string;
  readonly output: string;
}

/** Writes a table into a draft, which the caller puts in its place. */
export async function writeDraft(
  paths: Draft,
  chunks: Chunks,
  options: WriteOptions & { readonly format: OutputFormat },
): Promise<void> {
  const [{ format }, tables] = [options, aligned(chunks, options.signal)];
  if (format !== "parquet") return await fillDraft(paths, tableBytes(tables, format, options));
  const { writeParquet } = await import("./parquet/write.ts");
  await writeParquet(paths.draft, tables, paths.output);
}

async function* tableBytes(
  tables: AsyncIterable<Table>,
  format: Exclude<OutputFormat, "parquet">,
  safety: CsvSafety,
): Blocks {
  if (format === "xlsx") yield* (await import("./xlsx_write/workbook.ts")).tableWorkbook(tables);
  else if (format === "arrow") yield* ipcBytes(tables, "file");
  else yield* format === "csv" ? csvBytes(tables, safety) : jsonBytes(tables, format);
}

/** The cells that are copied into another order at a time. */
const CHUNK_CELLS = 2 ** 22;

/** Copies of the given rows of a table, a chunk at a time. */
export function* chunksInOrder(table: Table, order: Uint32Array): Iterable<Table> {
  for (const rows of chunksOf(order, Math.ceil(CHUNK_CELLS / table.numCols))) {
    yield takeTableRows(table, rows);
  }
}

/** Like {@linkcode writeTable}, with the rows of a flat table in the given order. */
export function writeInOrder(
  path: string,
  table: Table,
  order: Uint32Array,
  options: WriteOptions,
): Promise<void> {
  if (path === "-" || (options.format ?? outputFormatOf(path)) !== "csv") {
    return writeTable(path, chunksInOrder(table, order), options);
  }
  // Moving whole lines takes one jump through memory for a row, where moving cells takes dozens.
  async function* blocks(): Blocks {
    yield csvHeader(table, options);
    yield* pickLines([...csvLines(table, options)], order);
  }
  return writeBytes(path, blocks());
}

/** Writes bytes to a file, whole or not at all, or streams them to standard output (`-`). */
export async function writeBytes(path: string, blocks: Blocks): Promise<void> {
  if (path === "-") return await writeBlocks(blocks, Deno.stdout, path);
  await replaceAtomically(path, (draft) => fillDraft({ draft, output: path }, blocks));
}

/** Writes bytes into a draft, which the caller puts in its place. */
export async function fillDraft({ draft, output }: Draft, blocks: Blocks): Promise<void> {
  using file = await Deno.open(draft, { write: true, create: true });
  await writeBlocks(blocks, file, output);
}

/** Puts `columns` before those of `table`. One of the table's that clashes becomes `input_NAME`. */
export function prependColumns(table: Table, columns: Readonly<Record<string, Vector>>): Table {
  const flat = flatten(table);
  const added = Object.entries(columns).map(([name, vector]) => splitLike(flat, name, vector));
  // Spreadsheets and SQL engines take names that differ only in case for the same.
  const reserved = new Set(Object.keys(columns).map((name) => name.toLowerCase()));
  const taken = new Set([...reserved, ...flat.schema.fields.map(({ name }) => name.toLowerCase())]);
  const kept = columnsOf(flat).map(({ field, pieces }) => {
    if (!reserved.has(field.name.toLowerCase())) return { field, pieces };
    const name = freeName(`input_${field.name}`, (other) => taken.has(other.toLowerCase()));
    taken.add(name.toLowerCase());
    return { field: new Field(name, field.type, true, field.metadata), pieces };
  });
  return tableOf([...added, ...kept], flat.schema.metadata);
}

/** `vector` as a column whose pieces line up with the batches of `table`. */
function splitLike(table: Table, name: string, vector: Vector): ArrowColumn {
  const { type, data, length } = vector;
  if (length !== table.numRows) {
    throw new RangeError(`Cannot add ${length} cells of "${name}" to ${table.numRows} rows`);
  }
  const whole = data.length === 1
    ? plainData(data[0])
    : gather(type, data, locate(data, range(length)));
  let end = 0;
  const pieces = table.batches.map(({ numRows }) =>
    whole.slice((end += numRows) - numRows, numRows)
  );
  return { field: new Field(name, plainType(type), true), pieces };
}

/** The chunks, flat and with their columns in the order of the first. If `growing`, they may add some. */
export async function* aligned(
  chunks: Chunks,
  signal?: AbortSignal,
  growing = false,
): AsyncIterable<Table> {
  let names: string[] | undefined;
  for await (const chunk of Table.isTable(chunks) ? [chunks] : chunks) {
    signal?.throwIfAborted();
    const columns = new Map(columnsOf(flatten(chunk)).map((column) => [column.field.name, column]));
    if (names === undefined || growing) names = [...new Set([...names ?? [], ...columns.keys()])];
    const odd = [...new Set(names).symmetricDifference(columns)];
    if (odd.length > 0) {
      throw new OddrowError(
        `Only some of the inputs have ${
          quoteSome(odd)
        }, so they cannot share one output. Write them one by one.`,
      );
    }
    yield tableOf(names.map((name) => columns.get(name)!));
  }
  signal?.throwIfAborted();
  if (!names?.length) throw new OddrowError("There is nothing to write: the table has no columns.");
}

async function* csvBytes(tables: AsyncIterable<Table>, safety: CsvSafety): Blocks {
  let header = true;
  for await (const table of tables) {
    if (header) yield csvHeader(table, safety);
    header = false;
    for (const { bytes } of csvLines(table, safety)) yield bytes;
  }
}

async function* jsonBytes(tables: AsyncIterable<Table>, format: "json" | "jsonl"): Blocks {
  const encoder = new TextEncoder();
  let text = format === "json" ? "[" : "";
  let lines = 0;
  for await (const table of tables) {
    for (const line of jsonObjects(table)) {
      text += format === "json" ? `${lines > 0 ? "," : ""}\n${line}` : `${line}\n`;
      lines++;
      if (text.length < 2 ** 18) continue;
      yield encoder.encode(text);
      text = "";
    }
    yield encoder.encode(text);
    text = "";
  }
  if (format === "json") yield encoder.encode("\n]\n");
}

async function writeBlocks(
  blocks: Blocks,
  sink: Pick<Deno.FsFile, "write">,
  path: string,
): Promise<void> {
  for await (const block of blocks) {
    try {
      for (let at = 0; at < block.length;) at += await sink.write(block.subarray(at));
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) return;
      throw fileFailure("write", path, error);
    }
  }
}
