import { canReadAgain } from "./location.ts";
import { columnNames } from "./names.ts";
import type { ReadOptions } from "./options.ts";
import { streamTable } from "./read.ts";

/** The names of a file's columns, from its first chunk. A pipe has none: it can be read only once. */
export async function peekColumns(
  path: string,
  options: ReadOptions,
): Promise<string[] | undefined> {
  if (!await canReadAgain(path)) return undefined;
  for await (const chunk of streamTable(path, options)) return columnNames(chunk);
}
