import { join, resolve } from "node:path";
import { Table } from "apache-arrow";
import { OddrowError, UsageError } from "../errors.ts";
import { concatenate } from "../io/arrow/columns.ts";
import { editTable } from "../io/arrow/edit.ts";
import { TableCells } from "../io/edit/cells.ts";
import { writeFixed } from "../io/edit/write.ts";
import { checkStandardOutput, checkWritable } from "../io/files/atomic.ts";
import { fileFailure } from "../io/files/failures.ts";
import { openSource } from "../io/files/source.ts";
import { temporaryFolder } from "../io/files/temporary.ts";
import { nonDataRows, withNonData } from "../io/non_data/marks.ts";
import type { ReadOptions } from "../io/options.ts";
import { checkOutput } from "../io/output.ts";
import { streamTable } from "../io/read.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import { writeTable } from "../io/write.ts";
import { canReadAgain, DATABASE_NAME, localName } from "../io/location.ts";
import { type Change, type Correction, REJECTED, type Rejected } from "../review/fix/changes.ts";
import { followValueless } from "../review/fix/follow_rows.ts";
import { logTable } from "../review/fix/log.ts";
import { type FixPlan, planFix } from "../review/fix/plan.ts";
import { readProblemsFile } from "../review/fix/problems_file.ts";
import { JUDGED_ANOMALOUS, reviewRequest } from "../review/fix/request.ts";
import { takesEffect, withGuess } from "../review/fix/selection.ts";
import { EMPTY_REVIEW, type Review } from "../review/review.ts";
import { readVerdicts } from "../review/verdicts/verdict_file.ts";
import { PROBLEM_KINDS, type ProblemKind } from "../rules/problem.ts";
import { countBelow } from "../stats/summary.ts";
import { suggest } from "../text/nearest.ts";
import { checkOptionNames } from "../text/option_names.ts";

/** What to change in a table. */
export interface FixOptions {
  /** New values for cells, such as the `cells` of a ranking's problems. */
  readonly corrections?: Iterable<Correction>;
  /** A person's corrections, which come before any other for their cells, and verdicts. */
  readonly review?: Review;
  /** More rows that were judged anomalous, from 0. Those without a correction are rejected. */
  readonly anomalies?: Iterable<number>;
  /** What becomes of rejected rows. The default is `drop`. */
  readonly rejected?: Rejected;
  /** The kinds of problem whose cells are emptied where a correction has no suggestion. */
  readonly clear?: readonly ProblemKind[];
  /** The kinds of problem whose rows are dropped where a correction has no suggestion. */
  readonly drop?: readonly ProblemKind[];
  /** Applies a correction's `guess` where it has no suggestion. That comes before `clear` and `drop`. */
  readonly guesses?: boolean;
  /** Stops the work, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Is told what the user should know. */
  readonly onNote?: (note: string) => void;
}

/** What to change in a file, and how to read it. */
export interface FixFileOptions extends FixOptions, ReadOptions {
  /** The path of a problems file, whose suggestions join `corrections`. */
  readonly apply?: string;
  /** The path of a verdict file, which is read in place of `review`. */
  readonly verdicts?: string;
  /** The path of a table to write, with a line for each change. */
  readonly log?: string;
}

/** What a fix did. */
export interface FixResult {
  /** The rows of the cleaned table. */
  readonly rows: number;
  /** The cells that have a new value. */
  readonly corrected: number;
  /** The rows that were left out. */
  readonly dropped: number;
  /** The rows whose cells were all emptied. */
  readonly blanked: number;
  /** The corrections that had no suggestion, and whose cells are thus as they were. */
  readonly unsuggested: number;
  /** Those among them that have a guess, which the option `guesses` would apply. */
  readonly unappliedGuesses: number;
  /** Each change with its old value, in the order of the rows. */
  readonly changes: readonly Change[];
}

/**
 * Corrects cells and leaves out rejected rows, in a copy of a table. Its columns keep their types.
 *
 * ```ts
 * import { fix } from "@oddrow/oddrow";
 *
 * const { table, changes } = await fix([{ city: "Lyon" }, { city: "Lyno" }, { city: "?!" }], {
 *   corrections: [{ row: 1, column: "city", value: "Lyno", suggestion: "Lyon" }],
 *   anomalies: [2],
 * });
 * console.log(table.numRows, changes.length);
 * ```
 *
 * @throws {OddrowError} If a cell no longer holds a correction's `value`, or cannot take its new one.
 */
// deno-lint-ignore require-await
export async function fix(
  input: TableInput,
  options: FixOptions = {},
): Promise<FixResult & { readonly table: Table }> {
  checkOptionNames(options);
  checkChoices(options);
  const cells = new TableCells(toTable(input));
  const plan = planOf(cells, options);
  const dropped = [...plan.dropped];
  const nonData = nonDataRows(cells.table).filter(({ row }) => !plan.dropped.has(row))
    .map(({ row, kind }) => ({ row: row - countBelow(dropped, row), kind }));
  const table = editTable(Table.isTable(input) ? input : cells.table, cells.names, plan);
  return { ...resultOf(cells, plan), table: withNonData(table, nonData, true) };
}

/**
 * Writes a cleaned copy of a file, whole or not at all. All that is not changed stays as it was:
 * byte for byte in CSV and JSON, and in type in Parquet and Arrow. An `output` that ends as the
 * files of another format do is written in that format.
 *
 * @throws {OddrowError} As {@linkcode fix} does, and if `output` or `log` is one of the inputs.
 */
export async function fixFile(
  input: string,
  output: string,
  options: FixFileOptions = {},
): Promise<FixResult> {
  checkOptionNames(options);
  const { apply, verdicts, log, signal } = options;
  checkChoices(options);
  checkOutputs(output, log, [input, apply ?? [], verdicts ?? []].flat());
  using cleanup = new DisposableStack();
  const path = await rereadable(input, cleanup);
  const chunks = await Array.fromAsync(streamTable(path, options)).catch((error) => {
    throw path !== input && error instanceof OddrowError && error.cause
      ? fileFailure("read", input, error.cause)
      : error;
  });
  const cells = new TableCells(concatenate(chunks));
  const listed = apply === undefined ? [] : await readProblemsFile(apply, cells, options);
  const review = verdicts === undefined
    ? options.review
    : await readVerdicts(verdicts, cells.table, { source: path });
  const plan = planOf(cells, { ...options, review }, listed);
  await writeFixed(output, { path, options, cells }, plan);
  if (log !== undefined) await writeTable(log, logTable(plan.changes), { signal });
  return resultOf(cells, plan);
}

/** The usual name of a file's cleaned copy: `orders.cleaned.csv` for `orders.csv`. */
export function cleanedPathOf(input: string): string {
  const [, stem, ending = ".parquet"] =
    /^(.*?[^/\\])(\.\w+(?:\.gz)?)?[/\\]*$/i.exec(localName(input)) ?? [];
  const written = ending.replace(/^\.(xls|xlsb|ods)$/i, ".xlsx").replace(DATABASE_NAME, ".parquet");
  return `${stem}.cleaned${written}`;
}

function checkChoices({ rejected = "drop", clear = [], drop = [] }: FixOptions): void {
  if (!REJECTED.includes(rejected)) {
    throw new UsageError(`Cannot ${rejected} rejected rows. ${suggest(rejected, REJECTED)}`);
  }
  const unknown = [...clear, ...drop].find((kind) => !PROBLEM_KINDS.includes(kind));
  if (unknown === undefined) return;
  throw new UsageError(`No kind of problem is "${unknown}". ${suggest(unknown, PROBLEM_KINDS)}`);
}

function checkOutputs(output: string, log: string | undefined, inputs: readonly string[]): void {
  if (output === "-") checkStandardOutput(inputs);
  else checkWritable(output, inputs);
  if (log === undefined) return;
  if (resolve(log) === resolve(output)) {
    throw new UsageError("The log and the cleaned table cannot share a file. Name another.");
  }
  checkOutput(log, output === "-" ? inputs : [...inputs, output]);
}

/** The path of the input or, if that is a pipe, of a copy: it has to be read twice. */
async function rereadable(input: string, cleanup: DisposableStack): Promise<string> {
  try {
    if (await canReadAgain(input)) return input;
    using source = await openSource(input);
    const copy = join(cleanup.use(temporaryFolder()).path, "input");
    await Deno.writeFile(copy, ReadableStream.from(source.blocks));
    return copy;
  } catch (error) {
    throw fileFailure("read", input, error);
  }
}

/** `listed` are the corrections from a problems file. */
function planOf(
  cells: TableCells,
  options: FixOptions,
  listed: readonly Correction[] = [],
): FixPlan {
  const { review = EMPTY_REVIEW, rejected = "drop", clear = [], drop = [] } = options;
  options.signal?.throwIfAborted();
  const { overrides, anomalies } = reviewRequest(review, cells, options.onNote);
  const named = Array.from(options.anomalies ?? [], (row) => [row, JUDGED_ANOMALOUS] as const);
  const given = followValueless(
    cells,
    Array.from(options.corrections ?? [], (correction) => withGuess(correction, options)),
    (correction) => takesEffect(correction, options),
    options.onNote,
  );
  return planFix(cells, {
    corrections: [...listed, ...given],
    anomalies: new Map([...named, ...anomalies]),
    ...{ overrides, rejected, clear, drop },
  });
}

function resultOf({ table }: TableCells, plan: FixPlan): FixResult {
  const { changes, dropped, unsuggested, unappliedGuesses } = plan;
  const count = (wanted: Change["action"]): number =>
    changes.filter(({ action }) => action === wanted).length;
  return {
    rows: table.numRows - dropped.size,
    corrected: count("corrected"),
    dropped: dropped.size,
    blanked: count("blanked"),
    unsuggested,
    unappliedGuesses,
    changes,
  };
}
