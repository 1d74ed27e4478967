import { Bool, type Table, Utf8, vectorFromArray } from "apache-arrow";
import { stretches } from "../../stats/summary.ts";
import { columnsOf, tableOf } from "../../io/arrow/columns.ts";
import { checkWritable } from "../../io/files/atomic.ts";
import { prependColumns, writeTable } from "../../io/write.ts";
import { counted } from "../../text/numbers.ts";
import { confirmReplacing } from "../state/outputs.ts";
import { isFlagged } from "../state/review.ts";
import { type Ranked, say, type Task } from "../state/state.ts";
import type { Host } from "./host.ts";
import { inputsOf, typedPath } from "./paths.ts";

/** The cells that are written between two chances to answer a key. */
const CHUNK_CELLS = 2 ** 15;

/** Result rows with their flags as they are on the screen, and `anomaly_verdict` after them. */
function chunkOf({ review, judging, source }: Ranked, rows: Uint32Array): Table {
  const results = columnsOf(review.ranking.toTable(rows));
  const flags = Array.from(rows, (row) => isFlagged(review, row));
  const verdicts = Array.from(rows, (row) => judging.verdicts.get(row) ?? null);
  const added = results.slice(0, -source.table.numCols).map((column) =>
    column.field.name === "anomaly_flag"
      ? { ...column, pieces: vectorFromArray(flags, new Bool()).data }
      : column
  );
  const own = prependColumns(tableOf(results.slice(added.length)), {
    anomaly_verdict: vectorFromArray(verdicts, new Utf8()),
  });
  return tableOf([...added, ...columnsOf(own)]);
}

function* chunksOf(state: Ranked, rows: Uint32Array): Iterable<Table> {
  const size = Math.max(256, Math.ceil(CHUNK_CELLS / state.source.table.numCols));
  for (const some of stretches(rows, size)) yield chunkOf(state, some);
}

/** Exports rows or saves the model, but never over an input, the verdicts, or unasked over a file. */
export async function write(
  host: Host<Ranked>,
  task: Extract<Task, { kind: "export" | "model" }>,
): Promise<void> {
  const [{ state }, path] = [host, typedPath(task.path)];
  checkWritable(path, [...inputsOf(state), state.judging.path, state.choices.labels ?? []].flat());
  if (!task.replace && await Deno.lstat(path).catch(() => undefined)) {
    return host.apply((now) => confirmReplacing(now, task));
  }
  host.apply((now) => say(now, `Writing ${path}…`));
  if (task.kind === "model") await state.review.ranking.model.save(path);
  else await writeTable(path, chunksOf(state, task.rows));
  const what = task.kind === "model" ? "the model" : counted(task.rows.length, "row");
  host.apply((now) => say(now, `Wrote ${what} to ${path}.`));
}
