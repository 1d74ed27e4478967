import type { Table } from "apache-arrow";
import type { FlagRule } from "../ensemble/flags.ts";
import { type KnownScores, takeScores } from "../ensemble/known_scores.ts";
import { type DataSplit, splitData } from "../io/non_data/marks.ts";
import type { Fitted } from "../model/fitted.ts";
import type { Violation } from "../rules/contract.ts";
import { clamp, range } from "../stats/summary.ts";
import { awaitedLater, inSlices } from "../work.ts";
import { type Checked, checking, judge, type Judged } from "./problems.ts";
import { type Batch, type Flagged, toBatch } from "./results.ts";
import { scorerOf } from "./score_rows.ts";
import type { Workers } from "./workers.ts";

/** What is known beforehand of a stream that is one whole table. */
export interface Whole {
  readonly rows: number;
  /** Whether it is the training table. */
  readonly own?: boolean;
  /** The members' scores for some of its data rows. */
  readonly known?: KnownScores;
  /** The search for its duplicates, if they are to raise their rows. It counts data rows alone. */
  readonly duplicates?: Promise<readonly Violation[]>;
}

/** Some consecutive rows, as they are and as data. */
interface Piece extends DataSplit {
  readonly table: Table;
}

/** The most rows in one job, and the most inputs. */
const BATCH = { rows: 32_768, inputs: 2 ** 21, leastRows: 1024 };

/** Cuts a table into even pieces. Their size does not depend on the number of workers. */
function* cut(table: Table, width: number): Iterable<Piece> {
  const split = splitData(table);
  const { data, rows, nonData } = split;
  const most = clamp(Math.floor(BATCH.inputs / width), BATCH.leastRows, BATCH.rows);
  const count = Math.max(
    data.numRows >= 2 * BATCH.leastRows ? 2 : 1,
    Math.ceil(data.numRows / most),
  );
  if (count === 1) return yield { ...split, table };
  const size = Math.ceil(data.numRows / count);
  for (let start = 0; start < data.numRows; start += size) {
    const end = Math.min(start + size, data.numRows);
    const [from, to] = [start === 0 ? 0 : rows[start], rows[end] ?? table.numRows];
    yield {
      table: table.slice(from, to),
      data: data.slice(start, end),
      rows: rows.slice(start, end).map((row) => row - from),
      nonData: nonData.filter(({ row }) => row >= from && row < to)
        .map(({ row, kind }) => ({ row: row - from, kind })),
    };
  }
}

/** Merging known scores into a batch costs as much as scoring this share of its rows. */
const MERGE_COST = 0.1;

/** The part of `known` that is about the `count` rows from `start` on, if it is worth merging. */
function knownAmong(
  { rows, scores }: KnownScores,
  start: number,
  count: number,
): KnownScores | undefined {
  const places = range(rows.length).filter((at) => rows[at] >= start && rows[at] < start + count);
  if (places.length < MERGE_COST * count) return undefined;
  return {
    rows: places.map((at) => rows[at] - start),
    scores: scores.map((own) => takeScores(own, places)),
  };
}

const NOTHING: Judged = {
  scores: new Float64Array(),
  raw: [],
  blamed: new Uint16Array(),
  reasons: [],
  wrong: [],
};

/** Scores tables batch by batch, in order, with one batch more in hand than there are workers. */
export async function* scoreBatches(
  fitted: Fitted,
  tables: Iterable<Table> | AsyncIterable<Table>,
  { pool, size, signal, report }: Workers,
  { own = false, rows, known, duplicates }: Whole = { rows: Infinity },
): AsyncIterable<Batch> {
  const { encoder, firstPass } = fitted;
  const model = scorerOf(fitted);
  pool.share(model);
  /** `start` is how many data rows came before those that were `checked`. */
  const judged = async (checked: Checked | undefined, start: number): Promise<Judged> => {
    if (!checked?.frame.rows) return NOTHING;
    const { frame, breaches } = checked;
    const job = {
      ...{ fitted: model, frame, own, firstPass },
      // The detectors help to say which cell of such a row is wrong.
      wanted: [...breaches.byRow.keys()],
      known: known && !firstPass ? knownAmong(known, start, frame.rows) : undefined,
    };
    const scored = await pool.run("score", job, { signal });
    const copies = (await duplicates ?? []).filter(({ row }) =>
      row >= start && row < start + frame.rows
    )
      .map((copy) => ({ ...copy, row: copy.row - start }));
    return await inSlices(judge(fitted, scored, breaches, copies), signal);
  };
  const pending: Promise<Batch>[] = [];
  const next = async (): Promise<Batch> => {
    const batch = await pending.shift()!;
    report({ phase: "score", step: batch.offset + batch.table.numRows, steps: rows });
    return batch;
  };
  let [passed, passedData] = [0, 0];
  report({ phase: "score", step: 0, steps: rows });
  for await (const table of tables) {
    for (const piece of cut(table, encoder.width)) {
      const offset = passed;
      // An empty array of objects has no way to name its columns.
      const blank = table.numCols === 0 && table.numRows === 0;
      // One piece is checked at a time, so that the first reaches a worker as soon as it can.
      const checked = blank ? undefined : await inSlices(checking(fitted, piece.data), signal);
      const batch = awaitedLater(
        judged(checked, passedData)
          .then((results) => toBatch(fitted, results, { ...piece, offset })),
      );
      passed += piece.table.numRows;
      passedData += piece.data.numRows;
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

/** Unless that would break a guarantee, a row with a problem is flagged whatever the rule. */
function flagged(batch: Batch, flags: Uint8Array, rule: FlagRule): Flagged {
  for (const { row } of rule.guaranteed ? [] : batch.wrong) flags[row - batch.offset] = 1;
  for (const row of batch.unscored) flags[row] = 0;
  return { ...batch, flags };
}

/** Flags batches as they come, or all at the end if the rule weighs rows against each other. */
export async function* flagBatches(
  batches: AsyncIterable<Batch>,
  rule: FlagRule,
): AsyncIterable<Flagged> {
  if (!rule.joint) {
    for await (const batch of batches) yield flagged(batch, rule.flag(batch, batch.ps), rule);
    return;
  }
  const all = await Array.fromAsync(batches);
  const scores = joined(all.map((batch) => batch.scores));
  const flags = rule.flag({ scores, raw: [] }, joined(all.map((batch) => batch.ps)));
  for (const batch of all) {
    yield flagged(batch, flags.subarray(batch.offset, batch.offset + batch.table.numRows), rule);
  }
}
