import { UsageError } from "../errors.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts } from "../io/rows.ts";
import { groupsOf, type RowGroup } from "../review/groups.ts";
import { findColumns } from "../schema/find_columns.ts";
import type { Column } from "../schema/frame.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { filter } from "../stats/loops.ts";
import { Random } from "../stats/random.ts";
import { finish } from "../work.ts";
import { RankedTable } from "./ranking.ts";
import type { Ranking } from "./types.ts";

/** The rows from which a column's usual values are taken. */
const SAMPLE_ROWS = 5000;

/**
 * Groups the flagged rows that have no problem by what makes them odd: the column most to blame,
 * and how its value stands out. The group with the oddest row comes first.
 *
 * ```ts
 * import { groupOddRows, rank, readTable } from "@oddrow/oddrow";
 *
 * const ranking = await rank(await readTable("fixtures/orders.csv"), { method: "knn" });
 * for (const { summary, rows } of groupOddRows(ranking)) console.log(summary, rows.length);
 * ```
 */
export function groupOddRows(ranking: Ranking): RowGroup[] {
  if (!(ranking instanceof RankedTable)) {
    throw new UsageError("Cannot group this: it takes what rank() or model.rank() returned.");
  }
  const { table, order, flags, blamed, model, origin: { fitted: { specs } } } = ranking;
  const flagged = finish(filter(order, 1, (row) => flags[row] === 1));
  const odd = flagged.filter((row) => ranking.problemsAt(row).length === 0);
  const byColumn = Map.groupBy(odd, (row) => model.columns[blamed[row]]?.name);
  const sampled = new Random(0).sample(table.numRows, SAMPLE_ROWS).sort();
  return specs.filter(({ name }) => byColumn.has(name)).flatMap((spec) => {
    const rows = byColumn.get(spec.name)!;
    const parse = (some: ArrayLike<number>): Column =>
      finish(readingFrame(table, [spec], some)).columns[0];
    const read = cellTexts(table, findColumns([spec.name], columnNames(table))[0]);
    const text = (row: number): string => read(row) ?? "";
    return groupsOf({ rows, cells: parse(rows), sample: parse(sampled), text });
  }).sort((a, b) => ranking.scores[b.rows[0]] - ranking.scores[a.rows[0]]);
}
