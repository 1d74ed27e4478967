import { type Table, tableFromIPC } from "apache-arrow";
import { OddrowError, UsageError } from "../../errors.ts";
import { columnsOf, tableOf } from "../arrow/columns.ts";
import { type Blocks, joinBytes, openSource } from "../files/source.ts";
import { checkHeader } from "../layout/table.ts";
import { checkWorkbookBytes } from "../limits.ts";
import type { ReadOptions } from "../options.ts";
import { readingMetadata } from "../reading.ts";
import { openBook, type Sheet } from "./book.ts";
import {
  type Parsed,
  parseWorkbook,
  type Reply,
  type Request,
  type TableLocation,
  WORKER,
} from "./parse.ts";

export type { TableLocation };

/** A smaller file is parsed in about the time that it takes to start a worker. */
const WORKER_FROM_BYTES = 2 ** 19;

/** Reads a sheet of a workbook in chunks of untyped text columns, as `readCsv` reads its CSV. */
export async function* readWorkbook(blocks: Blocks, options: ReadOptions): AsyncIterable<Table> {
  const { chunks, reading } = await parse(blocks, options);
  for (const [i, chunk] of chunks.entries()) {
    const partial = i < chunks.length - 1 || undefined;
    yield tableOf(columnsOf(tableFromIPC(chunk)), readingMetadata({ ...reading, partial }));
  }
}

/** Where the table that these options read lies in its workbook. */
export async function locateTable(path: string, options: ReadOptions): Promise<TableLocation> {
  using source = await openSource(path);
  return (await parse(source.blocks, options)).location;
}

/** The sheets of a workbook. */
export async function sheetsIn(blocks: Blocks): Promise<readonly Sheet[]> {
  return (await openBook(await allOf(blocks))).sheets;
}

async function allOf(blocks: Blocks): Promise<Uint8Array> {
  const read: Uint8Array[] = [];
  let size = 0;
  for await (const block of blocks) {
    checkWorkbookBytes(size += block.length);
    read.push(block);
  }
  return joinBytes(read);
}

async function parse(blocks: Blocks, { sheet, header, signal }: ReadOptions): Promise<Parsed> {
  checkHeader(header);
  const request: Request = { bytes: await allOf(blocks), sheet, header };
  if (request.bytes.length < WORKER_FROM_BYTES) return await parseWorkbook(request);

  signal?.throwIfAborted();
  using cleanup = new DisposableStack();
  const worker = new Worker(WORKER.url, { type: "module", name: WORKER.name });
  cleanup.defer(() => worker.terminate());
  const reply = await new Promise<Reply>((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    cleanup.defer(() => signal?.removeEventListener("abort", abort));
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new OddrowError(`Parsing stopped (${event.message}). Export the sheet as CSV.`));
    };
    worker.postMessage(request, [request.bytes.buffer as ArrayBuffer]);
  });
  if ("parsed" in reply) return reply.parsed;
  const { name, message } = reply.error;
  throw new ([UsageError, OddrowError].find((known) => known.name === name) ?? Error)(message);
}
