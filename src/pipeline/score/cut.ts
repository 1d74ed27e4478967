import { type KnownScores, takeScores } from "../../ensemble/known_scores.ts";
import { clamp, range } from "../../stats/summary.ts";
import type { SplitTable } from "../split_table.ts";

/** The most rows in one job, and the most inputs. */
const PIECE = { rows: 32_768, inputs: 2 ** 21, leastRows: 1024 };

/** Cuts a table into even pieces. Their size does not depend on the number of workers. */
export function* cut(split: SplitTable, width: number): Iterable<SplitTable> {
  const { table, data, rows, nonData } = split;
  const most = clamp(Math.floor(PIECE.inputs / width), PIECE.leastRows, PIECE.rows);
  const count = Math.max(
    data.numRows >= 2 * PIECE.leastRows ? 2 : 1,
    Math.ceil(data.numRows / most),
  );
  if (count === 1) return yield split;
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

/** Merging known scores into a piece costs as much as scoring this share of its rows. */
const MERGE_COST = 0.1;

/** The part of `known` that is about the `count` rows from `start` on, if it is worth merging. */
export function knownAmong(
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
