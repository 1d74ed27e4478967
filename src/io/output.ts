import { extname } from "node:path";
import { UsageError } from "../errors.ts";
import { checkStandardOutput, checkWritable } from "./files/atomic.ts";

/** A format that tables are written in: `json` is one array, `jsonl` an object to a line. */
export type OutputFormat = "csv" | "parquet" | "jsonl" | "json" | "arrow" | "xlsx";

const BY_EXTENSION: ReadonlyMap<string, OutputFormat> = new Map([
  [".csv", "csv"],
  [".parquet", "parquet"],
  [".jsonl", "jsonl"],
  [".ndjson", "jsonl"],
  [".json", "json"],
  [".arrow", "arrow"],
  [".feather", "arrow"],
  [".xlsx", "xlsx"],
]);

/** Whether `path` ends as the name of a table does. */
export function namesTable(path: string): boolean {
  return BY_EXTENSION.has(extname(path).toLowerCase());
}

/** The format that the extension of `path` asks for. Standard output (`-`) gets CSV. */
export function outputFormatOf(path: string): OutputFormat {
  const format = path === "-" ? "csv" : BY_EXTENSION.get(extname(path).toLowerCase());
  if (format !== undefined) return format;
  throw new UsageError(
    `Cannot tell which format to write "${path}" in. End its name in .csv, .xlsx, .parquet, .jsonl or .arrow.`,
  );
}

/** Fails before any work is done if a table cannot be written to `path`, or it is an input. */
export function checkOutput(path: string, inputs: readonly string[] = []): void {
  outputFormatOf(path);
  if (path === "-") checkStandardOutput(inputs);
  else checkWritable(path, inputs);
}
