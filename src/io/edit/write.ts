import type { Table } from "apache-arrow";
import { UsageError } from "../../errors.ts";
import { concatenate } from "../arrow/columns.ts";
import { editTable } from "../arrow/edit.ts";
import { narrow } from "../arrow/narrow.ts";
import { csvSplices } from "../csv/edit.ts";
import { guessLayout } from "../csv/layout.ts";
import { Decoder } from "../files/decoder.ts";
import { type Blocks, joinBytes, openSource, peek } from "../files/source.ts";
import { openInput } from "../formats.ts";
import { ipcBytes } from "../ipc/write.ts";
import { jsonSplices } from "../json/edit.ts";
import type { ReadOptions } from "../options.ts";
import { namesTable, type OutputFormat, outputFormatOf } from "../output.ts";
import { isAssembled, type Reading, readingOf } from "../reading.ts";
import { writeBytes, writeTable } from "../write.ts";
import type { TableCells } from "./cells.ts";
import type { Edits } from "./edits.ts";
import { rowsNotFound } from "./refusals.ts";
import { TextFile } from "./text_file.ts";

/** A file to fix, and what was read from it. */
export interface Original {
  /** It can be read again, so it is no pipe. */
  readonly path: string;
  readonly options: ReadOptions;
  readonly cells: TableCells;
}

const GZIP = /\.gz$/i;

/** What each format that we write is to the reader. */
const READ_AS: Readonly<Record<OutputFormat, Reading["format"]>> = {
  csv: "csv",
  json: "json",
  jsonl: "json",
  parquet: "parquet",
  arrow: "arrow",
  xlsx: "workbook",
};

/** Writes the original with `edits` made: in its own format, unless `output` names another. */
export async function writeFixed(output: string, original: Original, edits: Edits): Promise<void> {
  const { cells, options } = original;
  const reading = readingOf(cells.table);
  const { format } = reading;
  const convert = (): Promise<void> =>
    writeTable(output, narrow(editTable(cells.table, cells.names, edits)), options);
  if (isAssembled(reading) || !keepsFormat(output, original.path, format)) return await convert();
  if (format === "workbook") {
    const edited = await editedWorkbook(output, original, edits);
    return await (edited ? writeBytes(output, edited) : convert());
  }
  if (format === "parquet") {
    const { writeParquetCopy } = await import("../parquet/edit.ts");
    const table = await typedTable(original, edits);
    return await writeParquetCopy(output, table, original.path, options.onNote);
  }
  const blocks = format === "arrow"
    ? ipcBytes(ReadableStream.from([await typedTable(original, edits)]), "file")
    : ReadableStream.from(await splicedText(original, edits));
  options.signal?.throwIfAborted();
  await writeBytes(output, GZIP.test(output) ? gzipped(blocks) : blocks);
}

/** A pipe gets text as it is. A terminal gets our own CSV, whose control characters are harmless. */
function keepsFormat(output: string, path: string, input: Reading["format"]): boolean {
  const isText = input === "csv" || input === "json";
  if (output === "-") return isText && !Deno.stdout.isTerminal();
  const [named, wanted] = [path, output].map((name) => name.replace(GZIP, ""))
    .map((name) => namesTable(name) ? outputFormatOf(name) : undefined);
  // One array and an object to a line are both JSON to the reader, so the names tell them apart.
  const kept = wanted === undefined ||
    (READ_AS[wanted] === input &&
      (named === undefined || READ_AS[named] !== input || named === wanted));
  if (GZIP.test(output) && !(isText && kept)) {
    throw new UsageError(
      `Cannot write "${output}": only CSV or JSON that stays in its format is written in gzip.`,
    );
  }
  return kept;
}

function gzipped(blocks: Blocks): Blocks {
  return ReadableStream.from(blocks as AsyncIterable<Uint8Array<ArrayBuffer>>)
    .pipeThrough(new CompressionStream("gzip"));
}

/** The file is read again, since the table that was checked has its structs taken apart. */
async function typedTable({ path, options, cells }: Original, edits: Edits): Promise<Table> {
  using input = await openInput(path, options);
  const table = concatenate(await Array.fromAsync(input.chunks));
  if (table.numRows !== cells.table.numRows) throw rowsNotFound();
  return editTable(table, cells.names, edits);
}

async function splicedText(
  { path, options, cells }: Original,
  edits: Edits,
): Promise<Uint8Array[]> {
  using source = await openSource(path);
  const blocks = await Array.fromAsync(source.blocks);
  const { format, encoding = "utf-8" } = readingOf(cells.table);
  const file = new TextFile(joinBytes(blocks), encoding);
  if (format === "json") return file.spliced(jsonSplices(file, cells, edits));
  const text = await peek(
    new Decoder(source.head, options.encoding).decode(ReadableStream.from(blocks)),
  );
  return file.spliced(csvSplices(file, guessLayout(text, options), cells, edits));
}

/** The workbook with its sheet edited in place, unless only its table can go into `output`. */
async function editedWorkbook(
  output: string,
  { path, options, cells }: Original,
  edits: Edits,
): Promise<Blocks | undefined> {
  const [{ locateTable }, { editWorkbook }] = await Promise.all([
    import("../workbook/read.ts"),
    import("../workbook/edit/workbook.ts"),
  ]);
  // A spreadsheet refuses a workbook with macros under the name of one without, and the reverse.
  const kindOf = (name: string): string =>
    /\.(xls[mb]?|xlt[xm]|ods)$/i.exec(name)?.[0].toLowerCase() ?? ".xlsx";
  if (kindOf(output) === kindOf(path)) {
    using source = await openSource(path);
    const archive = joinBytes(await Array.fromAsync(source.blocks));
    const location = await locateTable(path, options);
    const edited = editWorkbook(archive, location, cells, edits, options.onNote);
    if (edited !== undefined) return edited;
  }
  if (!namesTable(output)) {
    throw new UsageError(
      `Cannot write "${output}" as that kind of workbook. End its name in .xlsx.`,
    );
  }
  options.onNote?.(
    "The copy has only the table's values, without the other sheets or the formats.",
  );
  return undefined;
}
