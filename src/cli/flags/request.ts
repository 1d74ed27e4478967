/**
 * From a command's flags to the library's options.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { UsageError } from "../../errors.ts";
import type { LearnOptions, RunOptions } from "../../pipeline/options.ts";
import type { ScanOptions } from "../../api/options.ts";
import type { FlagOptions } from "../../ensemble/flags.ts";
import { checkPresent } from "../../io/files/failures.ts";
import { columnNames } from "../../io/names.ts";
import type { ColumnFlags, ExactFlags, MethodFlags, RunFlags } from "./shared.ts";
import { tell } from "../print/print.ts";
import { type ProblemFlags, problemOptionsOf } from "./problems.ts";
import { progressBar } from "../print/progress.ts";
import { type ReadFlags, readOptionsOf } from "./read.ts";

/** The flags of a command that learns. */
export type LearnFlags =
  & ColumnFlags
  & MethodFlags
  & ProblemFlags
  & FlagOptions
  & RunFlags
  & ReadFlags;

const told = new Set<string>();

/** Shows a note, unless it has been shown. */
export function note(text: string): void {
  if (told.size < told.add(text).size) tell(`note: ${text}`);
}

/** The notes that have been shown so far. */
export function shownNotes(): string[] {
  return [...told];
}

/** Splits lists at their commas, but leaves whole a column whose name has one. */
export function splitNames(
  lists: readonly string[] | undefined,
  known: readonly string[],
): string[] | undefined {
  return lists?.flatMap((list) => {
    const parts = list.split(",");
    const names: string[] = [];
    while (parts.length > 0) {
      const length = parts.findLastIndex((_, i) =>
        known.includes(parts.slice(0, i + 1).join(",").trim())
      );
      names.push(parts.splice(0, Math.max(0, length) + 1).join(",").trim());
    }
    return names.filter((name) => name !== "");
  });
}

/** The options for where work runs, with progress and notes on standard error. */
export function runOptionsOf(flags: RunFlags & FlagOptions): RunOptions & FlagOptions {
  const { device, workers, quiet, alpha, delta, fdr, strict } = flags;
  const onProgress = quiet ? undefined : progressBar();
  return { device, workers, alpha, delta, fdr, strict, onProgress, onNote: note };
}

/** The options for learning from `tables`. Reads the labels, if there are any. */
export async function learnOptionsOf(
  flags: LearnFlags,
  tables: readonly Table[],
): Promise<LearnOptions & FlagOptions & RunOptions> {
  const { readTable } = await import("../../io/read.ts");
  const known = tables.flatMap(columnNames);
  const { id, method, set, combine, labelColumn, seed } = flags;
  return {
    ...runOptionsOf(flags),
    ...problemOptionsOf(flags),
    columns: splitNames(flags.columns, known),
    exclude: splitNames(flags.exclude, known),
    context: splitNames(flags.context, known),
    time: flags.time,
    roles: flags.role,
    labels: flags.labels === undefined ? undefined : await readTable(flags.labels, { header: 1 }),
    ...{ id, method, set, combine, labelColumn, seed },
  };
}

/** The files that a command reads, which must exist. Standard input can be only one of them. */
export function inputsOf(...paths: (string | undefined)[]): string[] {
  const inputs = paths.filter((path) => path !== undefined);
  inputs.forEach(checkPresent);
  if (inputs.indexOf("-") === inputs.lastIndexOf("-")) return inputs;
  throw new UsageError("Standard input (-) can be read only once. Name a file for the other.");
}

/** Reads a whole table, and shows the reader's notes. */
export async function readInput(path: string, flags: ReadFlags, prefix = ""): Promise<Table> {
  const { readTable } = await import("../../io/read.ts");
  return await readTable(path, { ...readOptionsOf(flags), onNote: (text) => note(prefix + text) });
}

/** Reads the table to rank and its reference, and gives the options for ranking it. */
export async function scanRequest(
  path: string,
  flags: LearnFlags & ExactFlags & { reference?: string },
): Promise<[Table, ScanOptions]> {
  const table = await readInput(path, flags);
  const reference = flags.reference === undefined
    ? undefined
    : await readInput(flags.reference, flags, "In the reference: ");
  const options = await learnOptionsOf(flags, [table, reference ?? table]);
  return [table, { ...options, reference, exact: flags.exact }];
}
