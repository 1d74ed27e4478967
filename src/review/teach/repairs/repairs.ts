/**
 * Carries corrections to other cells: those with the same value, and those to which the same
 * transformation applies.
 *
 * @module
 */
import type { ProblemKind } from "../../../rules/problem.ts";
import { RELATIONS } from "../../../rules/registry.ts";
import type { Work } from "../../../work.ts";
import { correctionOf, type Review } from "../../review.ts";
import { checkedRows } from "../examples.ts";
import type { JudgedTable } from "../judged_table.ts";
import {
  chanceOf,
  PRIOR,
  type Repair,
  type Repairs,
  type Reviewed,
  type ReviewedColumn,
} from "./repair.ts";
import { isRespelling } from "./transformations.ts";
import { addTransformed } from "./transformed.ts";

/** In these kinds of problem a cell disagrees with its row, or with other rows. */
const OF_THE_ROW: readonly ProblemKind[] = [
  "dependency",
  "formula",
  "order",
  "context",
  "sequence",
  "duplicate",
  "rule",
];

/** By column with a correction, its reviewed cells. A text that was typed for many rows is about those rows. */
function* reviewedColumns(judged: JudgedTable, review: Review): Work<ReviewedColumn[]> {
  const byColumn = new Map<string, Reviewed[]>();
  for (const [row, { corrections, changed }] of review.rows) {
    for (const [column, correction] of changed.length > 0 ? [] : corrections) {
      if (correction.kind !== "bulk") byColumn.getOrInsert(column, []).push({ ...correction, row });
    }
  }
  const [columns, checked] = [[] as ReviewedColumn[], checkedRows(judged, review)];
  for (const column of judged.columns.keys()) {
    const [own = [], decided = []] = [byColumn.get(column), review.values?.get(column)];
    const ofValues = Array.from(decided, ([from, to]) => ({ from, to }));
    if ([...own, ...ofValues].every(({ from, to }) => from === to)) continue;
    const values = yield* judged.values(column);
    const right = [...checked].map((row) => ({ row, column, value: judged.text(row, column) }))
      .filter((cell) => correctionOf(review, cell) === undefined)
      .map(({ row, value }) => ({ row, from: value, to: value }));
    const merges = ofValues.map((one) => ({ ...one, row: values.get(one.from)?.[0] ?? -1 }));
    const parsed = judged.parsed.column(judged.columns.get(column)!)!;
    columns.push({ column, parsed, values, reviewed: [...merges, ...own, ...right] });
  }
  return columns;
}

/** Repairs that give a value what other cells with that value were given. */
function sameValueRepairs(
  judged: JudgedTable,
  { column, parsed, values, reviewed }: ReviewedColumn,
): Map<string, Repair> {
  const countOf = (value: string): number => values.get(value)?.length ?? 0;
  const isLabel = parsed.spec.kind === "label";
  const isOfItsRow = ({ row }: Reviewed): boolean =>
    judged.at(row, column)?.grounds.some(({ source }) => source in RELATIONS) ||
    OF_THE_ROW.some((kind) => kind === judged.reportedAt(row, column)?.cause.kind);
  const outcomes = Array.from(
    Map.groupBy(reviewed, ({ from }) => from).values(),
    (cells) => [...Map.groupBy(cells, ({ to }) => to).values()].sort((a, b) => b.length - a.length),
  );
  // A column's faults depend on the row if a value has had two outcomes, has been both wrong and right, or
  // has been replaced for disagreeing with its row.
  const targets = new Set(reviewed.map(({ to }) => to));
  const goesByValue = outcomes.every(([[cell], other]) =>
    other === undefined && (cell.from === cell.to ||
      !targets.has(cell.from) &&
        (!isOfItsRow(cell) || cell.to === "" || isRespelling(cell.from, cell.to)))
  );
  const repairs = new Map<string, Repair>();
  for (const [alike, ...others] of outcomes) {
    const [{ from, to }] = alike;
    if (to === from) continue;
    const isOddOne = from !== "" && (countOf(to) === 0 || countOf(to) > countOf(from));
    const isPlain = isOddOne && isRespelling(from, to);
    // A cell that disagreed with its row says little of the other cells with its value.
    const agreeing = isPlain ? alike : alike.filter((cell) => !isOfItsRow(cell));
    if (agreeing.length === 0) continue;
    const isLikely = goesByValue && (to === "" || (isOddOne && (isLabel || !/\d/.test(from))));
    const prior = isPlain ? PRIOR.plain : isLikely ? PRIOR.likely : PRIOR.unsupported;
    const chance = chanceOf(prior, agreeing.length, others.flat().length);
    repairs.set(from, { to, chance, example: alike[0] });
  }
  return repairs;
}

/** The repairs that a review's corrections call for. */
export function* repairsOf(
  judged: JudgedTable,
  review: Review,
): Work<Repairs> {
  const repairs = new Map<string, Map<string, Repair>>();
  for (const column of yield* reviewedColumns(judged, review)) {
    const own = repairs.getOrInsert(column.column, sameValueRepairs(judged, column));
    yield* addTransformed(column, own);
  }
  return repairs;
}
