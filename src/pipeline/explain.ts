/**
 * Explaining one row of a ranked table in full.
 *
 * @module
 */
import { type CellExplanation, explainRow, type Explanation } from "../explain/explain_row.ts";
import type { Fitted } from "../model/fitted.ts";
import type { ProblemCell } from "../rules/problem.ts";
import type { Frame } from "../schema/frame.ts";
import { filter } from "../stats/loops.ts";
import { range } from "../stats/summary.ts";
import type { Work } from "../work.ts";
import type { Ranked } from "./rank.ts";
import { UNSCORED } from "./unscored.ts";

/** The share of a row's blame that goes to its cells with a problem, if the model reads any. */
const PROBLEM_SHARE = 0.75;

/** A cell's share of the blame, from the detectors' `share`, in a row with `count` wrong cells. */
export function shareWithProblems(share: number, isWrong: boolean, count: number): number {
  return count === 0 ? share : (1 - PROBLEM_SHARE) * share + (isWrong ? PROBLEM_SHARE / count : 0);
}

/** The detectors' account of a row's cells, with that of the rules where they know better. */
function withProblems(
  cells: readonly CellExplanation[],
  wrong: readonly ProblemCell[],
): CellExplanation[] {
  const known = cells.map(({ column }) => wrong.find((cell) => cell.column === column));
  const count = known.filter(Boolean).length;
  return cells.map((cell, at) => {
    if (count === 0) return cell;
    const share = shareWithProblems(cell.share, known[at] !== undefined, count);
    const { reason = cell.reason, suggestion } = known[at] ?? {};
    return {
      ...cell,
      share,
      reason,
      expected: { ...cell.expected, ...suggestion && { text: suggestion } },
    };
  });
}

/** Explains the one row of `frame`, whose `wrong` cells are known, in the order of the columns. */
export async function explainCells(
  fitted: Fitted,
  frame: Frame,
  own: boolean,
  wrong: readonly ProblemCell[],
): Promise<Omit<Explanation, "neighbours">> {
  const { cells, ...rest } = await explainRow(fitted, frame, own);
  const places = fitted.columns.map(({ name }) => name);
  const ordered = cells.toSorted((a, b) => places.indexOf(a.column) - places.indexOf(b.column));
  return { ...rest, cells: withProblems(ordered, wrong) };
}

/** The rows that may be shown as neighbours: they have no flag and are not among the oddest tenth. */
export function ordinaryRowsOf({ ranks, flags, scores }: Ranked): Work<Uint32Array> {
  const { length } = ranks;
  return filter(
    range(length),
    1,
    (row) => ranks[row] > length / 10 && !flags[row] && scores[row] !== UNSCORED,
  );
}
