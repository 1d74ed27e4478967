/**
 * Parses a workbook. SheetJS does so in one long call, so for a large file this module is also run
 * as a worker: the program stays responsive, can stop it, and gets all its memory back.
 *
 * @module
 */
import { tableToIPC } from "apache-arrow";
import { messageOf } from "../../errors.ts";
import type { ReadOptions } from "../options.ts";
import type { Reading } from "../reading.ts";
import { openBook } from "./book.ts";
import { chooseSheet } from "./choose.ts";
import { tableIn } from "./table.ts";

/** What to start as the worker, and the name that tells it that it is one. */
export const WORKER = { url: import.meta.url, name: "oddrow workbook" };

/** A workbook, and what to read of it. */
export interface Request extends Pick<ReadOptions, "sheet" | "header"> {
  readonly bytes: Uint8Array;
}

/** Where a table lies in its workbook. */
export interface TableLocation {
  readonly sheet: string;
  /** For each row and each column of the table, its place in the sheet, from 0. */
  readonly rows: ArrayLike<number>;
  readonly columns: readonly number[];
  /** Whether days are counted from 1904, and not from 1900. */
  readonly date1904: boolean;
}

/** The table in a workbook, as data that can pass between threads. */
export interface Parsed {
  /** Each as Arrow IPC. */
  readonly chunks: readonly Uint8Array[];
  readonly reading: Reading;
  readonly location: TableLocation;
}

/** What the worker answers. An error would lose its class on the way. */
export type Reply = { parsed: Parsed } | { error: { name: string; message: string } };

/** Reads the table of one sheet. */
export async function parseWorkbook(request: Request): Promise<Parsed> {
  const book = await openBook(request.bytes);
  const { name: sheet, grid, notes: choiceNotes } = chooseSheet(book, request.sheet);
  const { chunks, rows, columns, header, notes } = tableIn(grid, request.header);
  const sheets = book.sheets.map(({ name }) => name);
  return {
    chunks: chunks.map((chunk) => tableToIPC(chunk)),
    reading: { format: "workbook", sheet, sheets, header, notes: [...choiceNotes, ...notes] },
    location: { sheet, rows, columns, date1904: grid.date1904 },
  };
}

if (Reflect.get(globalThis, "name") === WORKER.name) {
  const scope = globalThis as unknown as Pick<Worker, "onmessage" | "postMessage">;
  scope.onmessage = async ({ data }: MessageEvent<Request>) => {
    try {
      const parsed = await parseWorkbook(data);
      scope.postMessage(
        { parsed } satisfies Reply,
        parsed.chunks.map(({ buffer }) => buffer as ArrayBuffer),
      );
    } catch (error) {
      const name = error instanceof Error ? error.name : "Error";
      scope.postMessage({ error: { name, message: messageOf(error) } } satisfies Reply);
    }
  };
}
