import { existsSync } from "node:fs";
import { Bool, type Table, Utf8, vectorFromArray } from "apache-arrow";
import { fix, fixFile, type FixResult } from "../../api/fix.ts";
import { problemTable } from "../../api/problem_table.ts";
import { OddrowError } from "../../errors.ts";
import { columnsOf, tableOf } from "../../io/arrow/columns.ts";
import { checkWritable } from "../../io/files/atomic.ts";
import { fileFailure } from "../../io/files/failures.ts";
import { fileFingerprint } from "../../io/fingerprint.ts";
import { outputFormatOf } from "../../io/output.ts";
import { isAssembled, readingOf } from "../../io/reading.ts";
import { prependColumns, writeTable } from "../../io/write.ts";
import { checkSheetRows } from "../../io/xlsx_write/limits.ts";
import { writeResultWorkbook } from "../../report/workbook.ts";
import { writeReport } from "../../report/write.ts";
import { ProblemTotals } from "../../rules/problems.ts";
import { chunksOf } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import type { Host } from "../core/host.ts";
import { noted, notesOf, type Ranked, say } from "../core/state.ts";
import type { WriteTask } from "../core/task.ts";
import { problemCellsAt } from "../results/causes.ts";
import { isFlagged, reviewAt } from "../results/results.ts";
import { readChoices } from "../table/choices.ts";
import { rescanAdvice } from "../table/command.ts";
import { inputsOf, typedPath } from "../table/paths.ts";
import { confirmReplacing } from "./keys.ts";

/** The cells that are written between two chances to answer a key. */
const CHUNK_CELLS = 2 ** 15;

/** Result rows with their flags as they are on the screen, and `anomaly_verdict` after them. */
function rankedChunk(state: Ranked, rows: Uint32Array): Table {
  const columns = columnsOf(state.results.ranking.toTable(rows));
  const flags = Array.from(rows, (row) => isFlagged(state.results, row));
  const verdicts = Array.from(rows, (row) => reviewAt(state, row).verdict ?? null);
  const added = columns.slice(0, -state.source.table.numCols).map((column) =>
    column.field.name === "anomaly_flag"
      ? { ...column, pieces: vectorFromArray(flags, new Bool()).data }
      : column
  );
  const own = prependColumns(tableOf(columns.slice(added.length)), {
    anomaly_verdict: vectorFromArray(verdicts, new Utf8()),
  });
  return tableOf([...added, ...columnsOf(own)]);
}

async function writeRows(state: Ranked, path: string, rows: Uint32Array): Promise<string> {
  const size = Math.max(256, Math.ceil(CHUNK_CELLS / state.source.table.numCols));
  const results = Iterator.from(chunksOf(rows, size)).map((some) => rankedChunk(state, some));
  if (outputFormatOf(path) === "xlsx") {
    const { problems } = state.results.ranking;
    const isListed = ({ key }: { key: string }) => !state.decisions.review.dismissed.has(key);
    checkSheetRows(rows.length);
    await writeResultWorkbook(path, {
      results,
      problemsAt: (row) => problemCellsAt(state, row),
      problemLines: () => [problemTable(problems.filter(isListed))],
      totals: () => new ProblemTotals().add(problems).list().filter(isListed),
    });
  } else await writeTable(path, results);
  return counted(rows.length, "row");
}

async function writeCleaned(host: Host<Ranked>, state: Ranked, path: string): Promise<string> {
  const onNote = (note: string): void => host.apply((now) => noted(now, "table", [note]));
  const write = isAssembled(readingOf(state.source.table)) ? fixHeldRows : fixOriginal;
  const { rows, corrected, dropped } = await write(state, path, onNote);
  return `${counted(rows, "row")}, ${counted(corrected, "cell")} corrected, ` +
    `${counted(dropped, "row")} dropped`;
}

/** A database may have changed since, and has no bytes to keep: the rows that were read are used. */
async function fixHeldRows(
  { source, decisions: { review } }: Ranked,
  path: string,
  onNote: (note: string) => void,
): Promise<FixResult> {
  const result = await fix(source.table, { review, onNote });
  await writeTable(path, result.table);
  return result;
}

async function fixOriginal(
  { source, choices, decisions: { review, fingerprint } }: Ranked,
  path: string,
  onNote: (note: string) => void,
): Promise<FixResult> {
  const now = await fileFingerprint(source.path).catch((error) => {
    throw fileFailure("read", source.path, error);
  });
  // The review knows rows by their numbers in the table as it was read.
  if (now !== fingerprint) {
    throw new OddrowError(
      `"${source.path}" has changed since it was opened. Quit and open it again: ` +
        "the verdicts and corrections will follow their rows.",
    );
  }
  return await fixFile(source.path, path, { ...readChoices(choices), review, onNote });
}

async function writeFindings(state: Ranked, path: string): Promise<string> {
  const { source, results, decisions: { review } } = state;
  await writeReport(path, results.ranking, {
    source: source.path,
    reference: results.choices.reference,
    notes: notesOf(state),
    flags: results.ranking.flags.map((_, row) => +isFlagged(results, row)),
    review,
  });
  return "the report";
}

/** Writes what a task asks for, and says in a few words what that was. */
async function perform(
  host: Host<Ranked>,
  state: Ranked,
  task: WriteTask,
  path: string,
): Promise<string> {
  switch (task.what) {
    case "cleaned":
      return await writeCleaned(host, state, path);
    case "report":
      return await writeFindings(state, path);
    case "rows":
      return await writeRows(state, path, task.rows);
    case "model":
      await state.results.ranking.model.save(path);
      return "the model";
  }
}

/** Writes a file, but never over an input or the verdicts, and not unasked over any other. */
export async function write(host: Host<Ranked>, task: WriteTask): Promise<void> {
  const [{ state }, path] = [host, typedPath(task.path)];
  checkWritable(
    path,
    [...inputsOf(state), state.decisions.path, state.choices.labels ?? []].flat(),
  );
  // Asked at once, so that a key that was typed ahead does not go to the screen behind.
  if (!task.replace && existsSync(path)) {
    return host.apply((now) => confirmReplacing(now, task));
  }
  host.apply((now) => say(now, `Writing ${path}…`));
  const told = `Wrote ${path}: ${await perform(host, state, task, path)}.`;
  const advice = task.what === "cleaned"
    ? [rescanAdvice(state.source.path, path, readChoices(state.choices))]
    : [];
  host.apply((now) =>
    say({ ...now, written: new Map(now.written).set(path, [told, ...advice]) }, told)
  );
}
