import { Bool, type Data, makeVector, type Table, Vector, vectorFromArray } from "apache-arrow";
import { conformalP } from "../stats/conformal.ts";
import { clamp } from "../stats/summary.ts";
import { BytesBuilder } from "../io/arrow/bytes_builder.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { prependColumns } from "../io/write.ts";
import { inSlices } from "../work.ts";
import type { Workers } from "./workers.ts";
import type { Fitted } from "../model/fitted.ts";
import type { FlagRule } from "../ensemble/flags.ts";
import type { Scored } from "./jobs.ts";

/** Some consecutive rows, scored. */
export interface Batch extends Pick<Scored, "scores" | "raw" | "columns"> {
  readonly table: Table;
  /** How many rows came before them. */
  readonly offset: number;
  readonly ps: Float64Array;
  readonly reasons: Data;
}

/** A batch with its flags. */
export interface Flagged extends Batch {
  readonly flags: Uint8Array;
}

/** The most rows in one job, and the most inputs. Each job carries a copy of the model. */
const BATCH = { rows: 32_768, inputs: 2 ** 21, leastRows: 1024 };

/** Cuts a table into even batches. Their size does not depend on the number of workers. */
function* cut(table: Table, width: number): Iterable<Table> {
  const most = clamp(Math.floor(BATCH.inputs / width), BATCH.leastRows, BATCH.rows);
  const count = Math.max(
    table.numRows >= 2 * BATCH.leastRows ? 2 : 1,
    Math.ceil(table.numRows / most),
  );
  const size = Math.ceil(table.numRows / count);
  if (count === 1) return yield table;
  for (let start = 0; start < table.numRows; start += size) {
    yield table.slice(start, Math.min(start + size, table.numRows));
  }
}

function textData(texts: ArrayLike<string>): Data {
  const builder = new BytesBuilder(texts.length);
  for (let i = 0; i < texts.length; i++) builder.addText(texts[i]);
  return builder.finish();
}

const NOTHING: Scored = {
  scores: new Float64Array(),
  raw: [],
  columns: new Uint16Array(),
  reasons: [],
};

/** Scores tables batch by batch, in order, with one batch more in hand than there are workers. */
export async function* scoreBatches(
  fitted: Fitted,
  tables: Iterable<Table> | AsyncIterable<Table>,
  { pool, size, signal, report }: Workers,
  { own = false, rows = Infinity } = {},
): AsyncIterable<Batch> {
  const score = async (table: Table, offset: number): Promise<Batch> => {
    // An empty array of objects has no way to name its columns.
    const blank = table.numCols === 0 && table.numRows === 0;
    const frame = await inSlices(readingFrame(table, blank ? [] : fitted.specs), signal);
    const scored = frame.rows > 0
      ? await pool.run("score", { fitted, frame, own }, { signal })
      : NOTHING;
    const ps = scored.scores.map((score) => conformalP(fitted.calibration, score));
    return { ...scored, table, offset, ps, reasons: textData(scored.reasons) };
  };
  const pending: Promise<Batch>[] = [];
  const next = async (): Promise<Batch> => {
    const batch = await pending.shift()!;
    report({ phase: "score", step: batch.offset + batch.table.numRows, steps: rows });
    return batch;
  };
  let offset = 0;
  report({ phase: "score", step: 0, steps: rows });
  for await (const table of tables) {
    for (const piece of cut(table, fitted.encoder.width)) {
      const batch = score(piece, offset);
      // A failure is thrown in its turn, and must not count as unhandled until then.
      batch.catch(() => {});
      offset += piece.numRows;
      if (pending.push(batch) > size) yield await next();
    }
  }
  while (pending.length > 0) yield await next();
}

/** The arrays, end to end. */
export function joined(arrays: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(arrays.reduce((length, array) => length + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}

/** Flags batches as they come, or all at the end if the rule weighs rows against each other. */
export async function* flagBatches(
  batches: AsyncIterable<Batch>,
  rule: FlagRule,
): AsyncIterable<Flagged> {
  if (!rule.joint) {
    for await (const batch of batches) yield { ...batch, flags: rule.flag(batch, batch.ps) };
    return;
  }
  const all = await Array.fromAsync(batches);
  const scores = joined(all.map((batch) => batch.scores));
  const flags = rule.flag({ scores, raw: [] }, joined(all.map((batch) => batch.ps)));
  for (const batch of all) {
    yield { ...batch, flags: flags.subarray(batch.offset, batch.offset + batch.table.numRows) };
  }
}

/** A batch as output: the result columns, then its own. With `ranks`, it has `anomaly_rank`. */
export function resultTable({ specs }: Fitted, batch: Flagged, ranks?: Int32Array): Table {
  const { table, offset, scores, ps, flags, columns, reasons } = batch;
  return prependColumns(table, {
    source_row: makeVector(new Int32Array(table.numRows).map((_, row) => offset + row + 1)),
    ...ranks && { anomaly_rank: makeVector(ranks) },
    anomaly_score: makeVector(scores),
    anomaly_p: makeVector(ps),
    anomaly_flag: vectorFromArray(Array.from(flags, Boolean), new Bool()),
    anomaly_column: new Vector([textData(Array.from(columns, (column) => specs[column].name))]),
    anomaly_reason: new Vector([reasons]),
  });
}
