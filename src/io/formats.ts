import { join, resolve, sep } from "node:path";
import type { Table } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { readCsv } from "./csv/read.ts";
import { databaseFormat, openDatabaseFile, openServer } from "./database/open.ts";
import { readDatabase } from "./database/read.ts";
import { watchForChanges } from "./files/changes.ts";
import { EmptyInput, fileFailure } from "./files/failures.ts";
import { openSource, SNIFFED_BYTES, type Source, startsWith } from "./files/source.ts";
import { temporaryFolder } from "./files/temporary.ts";
import { isPlainPath, locate } from "./location.ts";
import type { ReadOptions, StreamOptions } from "./options.ts";
import { type Reading, readingOf } from "./reading.ts";
import { csvFilesIn, filesMatching, readFiles } from "./several_files.ts";
import type { Sheet } from "./workbook/book.ts";

/** The chunks of an open input: always at least one. */
export interface Input extends Disposable {
  readonly chunks: AsyncIterable<Table>;
  readonly compression?: Reading["compression"];
}

/** Files that people take for tables, by their first bytes. */
const UNREADABLE: readonly (readonly [string, string])[] = [
  ["%PDF-", "a PDF document. Export the table as CSV"],
  ["\xfd7zXZ", "compressed with xz. Unpack it first, or use gzip"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard. Unpack it first, or use gzip"],
  ["BZh91AY", "compressed with bzip2. Unpack it first, or use gzip"],
  ["7z\xbc\xaf", "a 7-Zip archive. Unpack it first"],
  ["ORC\n", "an ORC file. Export it as Parquet"],
  ["Obj\x01", "an Avro file. Export it as Parquet"],
  ["PARE\x15", "encrypted Parquet. Export it without encryption"],
];

/** Opens a file, a folder, a pattern, a database's address or (`-`) standard input. */
export async function openInput(input: string, options: StreamOptions): Promise<Input> {
  const { kind, path, table } = locate(input);
  const wanted = table === undefined ? options : { ...options, table, query: undefined };
  if (kind === "address") {
    const database = await openServer(input, options.signal);
    return {
      chunks: readDatabase(database, wanted),
      [Symbol.dispose]: () => database[Symbol.dispose](),
    };
  }
  const isFolder = kind === "path" && path !== "-" && (await Deno.stat(path)).isDirectory;
  const files = kind === "pattern" ? filesMatching(path) : isFolder && await csvFilesIn(path);
  if (!files) return await openPath(path, isFolder, wanted, table !== undefined);
  const chunks = readFiles(files, (file) => openPath(file, false, options));
  return { chunks, [Symbol.dispose]: () => {} };
}

/** Opens a file by its content, not its name, or a folder of Parquet parts. */
async function openPath(
  path: string,
  isFolder: boolean,
  options: StreamOptions,
  mustBeDatabase = false,
): Promise<Input> {
  using cleanup = new DisposableStack();
  const checkUnchanged = await watchForChanges(path);
  const source = isFolder ? undefined : cleanup.use(await openSource(path, options.flushOnPause));

  /** The path of the content, for the formats that cannot be read in one pass. */
  const onDisk = async (): Promise<string> => {
    // DuckDB takes a backslash for a separator wherever it has to escape a glob.
    const unaddressable = sep === "/" && resolve(path).includes("\\");
    if (source === undefined || (source.seekable && !unaddressable)) return path;
    const copy = join(cleanup.use(temporaryFolder()).path, "input");
    await Deno.writeFile(copy, ReadableStream.from(source.blocks));
    return copy;
  };
  const open = async (): Promise<AsyncIterable<Table>> => {
    if (mustBeDatabase) throw new OddrowError("It is no database, so it has no tables to name.");
    switch (source ? formatOf(path, source, options) : "parquet") {
      case "parquet":
        return (await import("./parquet/read.ts")).readParquet(await onDisk());
      case "arrow file":
        return (await import("./ipc/read.ts")).readIpc(await onDisk());
      case "arrow stream":
        return (await import("./ipc/read.ts")).readIpc(source!.blocks);
      case "workbook":
        return (await import("./workbook/read.ts")).readWorkbook(source!.blocks, options);
      case "json": {
        const { readJson, readLiveJson } = await import("./json/read.ts");
        const onePass = source!.live && !options.oneSchema;
        return onePass ? readLiveJson(source!, options) : readJson(await onDisk(), options);
      }
      case "csv":
        return readCsv(source!, options);
    }
  };
  const database = source && databaseFormat(source.head);
  // A database gives a snapshot of its rows, so its file may change while it is read.
  const chunks = database
    ? readDatabase(cleanup.use(await openDatabaseFile(database, await onDisk())), options)
    : checked(await open(), checkUnchanged);
  const held = cleanup.move();
  return { chunks, compression: source?.compression, [Symbol.dispose]: () => held.dispose() };
}

/** Holds back the last chunk, or a reader's complaint of damage, until `check` has passed. */
async function* checked(
  chunks: AsyncIterable<Table>,
  check: () => Promise<void>,
): AsyncIterable<Table> {
  try {
    for await (const chunk of chunks) {
      if (!readingOf(chunk).partial) await check();
      yield chunk;
    }
  } catch (error) {
    await check();
    throw error;
  }
}

/** The sheets of a workbook, and none for any other input. */
export async function listSheets(path: string): Promise<readonly Sheet[]> {
  try {
    // What is read from a pipe would be lost to the reader of the table.
    if (path === "-" || !isPlainPath(path) || !(await Deno.stat(path)).isFile) return [];
    using source = await openSource(path);
    if (!isWorkbook(source.head)) return [];
    return await (await import("./workbook/read.ts")).sheetsIn(source.blocks);
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}

/** A zip archive or Office's older container. Only its content shows whether it holds sheets. */
function isWorkbook(head: Uint8Array): boolean {
  return startsWith(head, "PK\x03\x04") || startsWith(head, "\xd0\xcf\x11\xe0");
}

type Format = "parquet" | "arrow file" | "arrow stream" | "workbook" | "json" | "csv";

/** An object or an array of them, below any comments. */
const JSON_START = /^\s*(?:(?:\/\/|#|```).*[\r\n]\s*)*(?:(?:\[\s*)?\{\s*["}]|\[\s*\]\s*$)/;

function formatOf(path: string, { head }: Source, { delimiter }: ReadOptions): Format {
  // A header may start with "PAR1" as well, but not go on with Thrift's control characters.
  if (startsWith(head, "PAR1") && head.subarray(4, 64).some((byte) => byte < 9)) return "parquet";
  if (startsWith(head, "ARROW1\0")) return "arrow file";
  if (startsWith(head, "\xff\xff\xff\xff")) return "arrow stream";
  if (isWorkbook(head)) return "workbook";
  // Without its zero bytes and its mark, the start of UTF-16 reads like any other text.
  const ascii = String.fromCharCode(
    ...head.subarray(0, SNIFFED_BYTES).filter((b) => b > 0 && b < 128),
  );
  if (head.length === 0) throw new EmptyInput("It is empty.");
  const unreadable = describeUnreadable(path, head, ascii);
  if (unreadable) throw new OddrowError(`It is ${unreadable}.`);
  return delimiter === undefined && JSON_START.test(ascii) ? "json" : "csv";
}

function describeUnreadable(path: string, head: Uint8Array, ascii: string): string | undefined {
  // The zero bytes of its version tell a model from a column of that name.
  if (startsWith(head, "ODDROW\r\n") && head.subarray(8, 12).includes(0)) {
    return "a model file, not a table. Name a table here, and the model with --model";
  }
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(ascii)) {
    return "HTML or XML. Save it as .xlsx or CSV";
  }
  if (ascii.startsWith("version https://git-lfs")) return "a Git LFS pointer. Run git lfs pull";
  if (/\.parquet$/i.test(path) && !/[,;\t|].*[\r\n]/.test(ascii)) {
    return "not Parquet, despite its name. Export it again";
  }
  return UNREADABLE.find(([signature]) => startsWith(head, signature))?.[1];
}
