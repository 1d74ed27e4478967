import { join } from "node:path";
import type { Table } from "apache-arrow";
import { UsageError } from "../../errors.ts";
import { concatenate } from "../arrow/columns.ts";
import { editTable } from "../arrow/edit.ts";
import { narrow } from "../arrow/narrow.ts";
import { csvSplices } from "../csv/edit.ts";
import { guessLayout } from "../csv/layout.ts";
import { replaceAtomically } from "../files/atomic.ts";
import { Decoder } from "../files/decoder.ts";
import { type Blocks, joinBytes, openSource, peek } from "../files/source.ts";
import { temporaryFolder } from "../files/temporary.ts";
import { openInput } from "../formats.ts";
import { editedIpc } from "../ipc/edit.ts";
import { jsonSplices } from "../json/edit.ts";
import type { ReadOptions } from "../options.ts";
import { namesTable, type OutputFormat, outputFormatOf } from "../output.ts";
import { isAssembled, type Reading, readingOf } from "../reading.ts";
import { type Draft, fillDraft, writeBytes, writeDraft, writeTable } from "../write.ts";
import type { TableCells } from "./cells.ts";
import type { Edits } from "./edits.ts";
import { checkCopy, type Expected } from "./read_back.ts";
import { damagedCopy, rowsNotFound } from "./refusals.ts";
import { TextFile } from "./text_file.ts";

/** A file to fix, and what was read from it. */
export interface Original {
  /** It can be read again, so it is no pipe. */
  readonly path: string;
  readonly options: ReadOptions;
  readonly cells: TableCells;
}

/** How a copy was written. */
type Written = Pick<Expected, "format" | "converted" | "index">;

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

/**
 * Writes the original with `edits` made: in its own format, unless `output` names another. The copy
 * is read back before it takes its place, or goes to standard output.
 *
 * @throws {OddrowError} If it differs from the original in anything but the edits.
 */
export async function writeFixed(output: string, original: Original, edits: Edits): Promise<void> {
  const { cells, options } = original;
  const { format } = readingOf(cells.table);
  // What is said of a copy holds only if it is kept.
  const notes: string[] = [];
  const quiet = {
    ...original,
    options: { ...options, onNote: (note: string) => notes.push(note) },
  };
  const isKept = !isAssembled(readingOf(cells.table)) && keepsFormat(output, original.path, format);
  const writeChecked = async (draft: string): Promise<void> => {
    const paths = { draft, output };
    const written = isKept && await writeInOwnFormat(paths, quiet, edits) ||
      await writeConverted(paths, original, edits);
    await checkCopy(draft, { cells, edits, options, ...written });
    if (format === "workbook" && !written.converted) await checkOutsideTable(draft, original);
    options.signal?.throwIfAborted();
  };
  if (output !== "-") await replaceAtomically(output, writeChecked);
  else {
    using folder = temporaryFolder();
    const draft = join(folder.path, "copy");
    await writeChecked(draft);
    if (Deno.stdout.isTerminal()) await writeTable(output, convertedTable(cells, edits), options);
    else {
      using file = await Deno.open(draft);
      await writeBytes(output, file.readable.values({ preventCancel: true }));
    }
  }
  for (const note of notes) options.onNote?.(note);
}

function convertedTable(cells: TableCells, edits: Edits): Table {
  return narrow(editTable(cells.table, cells.names, edits));
}

async function writeConverted(
  paths: Draft,
  { cells, options }: Original,
  edits: Edits,
): Promise<Written> {
  const format = outputFormatOf(paths.output);
  await writeDraft(paths, convertedTable(cells, edits), { ...options, format });
  return { format: READ_AS[format], converted: true };
}

/** Gives undefined for a workbook of which only the table can be written. */
async function writeInOwnFormat(
  paths: Draft,
  original: Original,
  edits: Edits,
): Promise<Written | undefined> {
  const { path, cells, options: { onNote } } = original;
  const { format } = readingOf(cells.table);
  if (format === "parquet") {
    const { writeParquetCopy } = await import("../parquet/edit.ts");
    const table = await nestedTable(original);
    const index = await writeParquetCopy(
      table,
      cells.names,
      edits,
      { ...paths, input: path },
      onNote,
    );
    return { format, converted: false, index };
  }
  if (format === "arrow") {
    const { blocks, index } = editedIpc(await nestedTable(original), cells.names, edits, onNote);
    await fillDraft(paths, blocks);
    return { format, converted: false, index };
  }
  const blocks = format === "workbook"
    ? await editedWorkbook(paths.output, original, edits)
    : ReadableStream.from(await splicedText(original, edits));
  if (blocks === undefined) return undefined;
  await fillDraft(paths, GZIP.test(paths.output) ? gzipped(blocks) : blocks);
  return { format, converted: false };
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
async function nestedTable({ path, options, cells }: Original): Promise<Table> {
  using input = await openInput(path, options);
  const table = concatenate(await Array.fromAsync(input.chunks));
  if (table.numRows !== cells.table.numRows) throw rowsNotFound();
  return table;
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
    const archive = await bytesOf(path);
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

async function bytesOf(path: string): Promise<Uint8Array> {
  using source = await openSource(path);
  return joinBytes(await Array.fromAsync(source.blocks));
}

async function checkOutsideTable(draft: string, { path, cells }: Original): Promise<void> {
  const { differenceOutsideTable } = await import("../workbook/edit/outside_table.ts");
  const { sheet = "", header } = readingOf(cells.table);
  const archives = [await bytesOf(path), await bytesOf(draft)] as const;
  const difference = differenceOutsideTable(archives, sheet, header || 0);
  if (difference !== undefined) throw damagedCopy(difference);
}
