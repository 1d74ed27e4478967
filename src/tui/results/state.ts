import { groupOddRows } from "../../api/groups.ts";
import type { Ranking } from "../../api/types.ts";
import { UNSCORED } from "../../pipeline/unscored.ts";
import type { Explanation } from "../../explain/explain_row.ts";
import type { Role } from "../../io/options.ts";
import type { DistinctChange } from "../../review/changes.ts";
import type { RowGroup } from "../../review/groups.ts";
import type { Question } from "../../review/teach/questions.ts";
import type { Problem, ProblemKind } from "../../rules/problem.ts";
import { looseName } from "../../schema/find_columns.ts";
import { sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import type { Cursor } from "../core/cursor.ts";
import { type Axis, axisOf } from "../draw/axis.ts";
import type { MemberProgress } from "../screens/training/state.ts";
import type { Choices } from "../table/choices.ts";
import type { Source } from "../table/source.ts";
import type { Comparison } from "./comparison.ts";
import { ALL_ROWS, type Query } from "./query.ts";

/** In place of a column's index: the row's number. */
export const ROW_NUMBER = -1;
/** In place of a column's index: the row's reason, which stands for its suspect cell. */
export const REASON = -2;

type OfProblems = "number" | "confidence" | "consequence";

/** Rows with one cause: a problem, or a group of odd rows, which has no number and no cells. */
export interface Cause
  extends Omit<Problem, "kind" | "severity" | OfProblems>, Partial<Pick<Problem, OfProblems>> {
  readonly kind: ProblemKind | "odd";
  /** By row, the cell that is asked about. Such rows are listed in the order of the questions. */
  readonly questions?: ReadonlyMap<number, Question>;
}

/** Rows that are listed by themselves, and are no problem. */
export function someRows(summary: string, rows: readonly number[]): Cause {
  const nothing = { key: "", columns: [], evidence: "", cells: [] };
  return { ...nothing, kind: "odd", summary, rows: Uint32Array.from(rows) };
}

/** What is flagged now, and was not in the export that the review was carried over from. */
export interface News {
  /** That export, in words. */
  readonly since: string;
  readonly rows: ReadonlySet<number>;
  /** The keys of the causes that it did not have. */
  readonly causes: ReadonlySet<string>;
}

/** Which rows the list shows, and where its cursor is sideways. */
export interface Listing {
  readonly query: Query;
  /** The rows that `query` lets through, in its order. */
  readonly rows: Uint32Array;
  /** The column under the cursor. */
  readonly column: number;
  /** How many columns are scrolled out of view to the left. */
  readonly left: number;
}

/** A ranking, and how the user is looking at it. Rows and columns are those of the table. */
export interface Results extends Listing {
  /** The ranking as the decisions so far have taught it, and as the scan gave it. */
  readonly ranking: Ranking;
  readonly scanned: Ranking;
  /** The choices that gave it. */
  readonly choices: Choices;
  /** Whether its model was fitted on this very table. */
  readonly training: boolean;
  /** Its problems, and then its groups of odd rows. */
  readonly causes: readonly Cause[];
  /** By name, where each column of the model is in the table. */
  readonly places: ReadonlyMap<string, number>;
  /** By column, how the model reads it. */
  readonly roles: readonly Role[];
  /** The column that names each row, or {@link ROW_NUMBER}. */
  readonly id: number;
  /** The scores of the rows that are data. */
  readonly ascending: Float64Array;
  readonly axis: Axis;
  /** How many rows the ranking itself flags. */
  readonly flagged: number;
  /** The least score that is flagged, once the user has moved it. */
  readonly threshold?: number;
  /** After a re-ranking, all rows in their new order, and by row its new rank. */
  readonly reranked?: { readonly order: Uint32Array; readonly ranks: Uint32Array };
  /** The cause whose rows alone are listed, and the list to go back to. */
  readonly cause?: Cause;
  readonly outer?: Listing & {
    readonly cursor: Cursor;
    /** The screen that Esc goes back to. */
    readonly from: "problems" | "changes" | "duplicates" | "values";
  };
  /** The distinct changes of the problem that is open. */
  readonly changes?: readonly DistinctChange[];
  /** Among some duplicates, the row that is chosen to stay. */
  readonly chosen?: number;
  /** The columns that stay in view, and those that are not shown. */
  readonly pinned: readonly number[];
  readonly hidden: readonly number[];
  readonly news?: News;
  /** How it differs from the ranking of the methods before. */
  readonly comparison?: Comparison;
  /** By method, the latest training on this table that had a loss, this ranking's first. */
  readonly curves?: ReadonlyMap<string, MemberProgress>;
  /** What the row screen has room for. */
  readonly pane: "both" | "cells" | "charts";
  /** The row that the row screen last showed. */
  readonly opened?: number;
  /** By row, the latest few. */
  readonly explanations: ReadonlyMap<number, Explanation>;
}

function causeOf({ key, column, summary, rows }: RowGroup): Cause {
  const evidence = "these rows break no rule, but stand out in the same way";
  return { kind: "odd", key, columns: [column], summary, evidence, rows, cells: [] };
}

/** The scores of the rows that have one, from the lowest up. */
function ascendingScores({ order, scores }: Ranking): Float64Array {
  const ascending = new Float64Array(order.length);
  let count = 0;
  for (let place = order.length - 1; place >= 0; place--) {
    if (scores[order[place]] !== UNSCORED) ascending[count++] = scores[order[place]];
  }
  return ascending.subarray(0, count);
}

/** What the results keep of a ranking's scores and flags. */
export function scoresOf(ranking: Ranking): Pick<Results, "ascending" | "axis" | "flagged"> {
  const ascending = ascendingScores(ranking);
  return { ascending, axis: axisOf(ascending), flagged: sum(ranking.flags) };
}

/** The results of a fresh ranking. */
export function* resultsOf(
  ranking: Ranking,
  { names, profiles }: Source,
  choices: Choices,
  training: boolean,
): Work<Results> {
  const { order, model } = ranking;
  const loose = new Map(names.map((name, column) => [looseName(name), column]));
  const places = new Map(names.map((name, column) => [name, column]));
  const roles = profiles.map(({ role }) => role);
  for (const { name, role, used } of model.columns) {
    const column = places.get(name) ?? loose.get(looseName(name));
    if (column === undefined) continue;
    places.set(name, column);
    if (used) roles[column] = role;
  }
  const scores = scoresOf(ranking);
  yield;
  const causes = [...ranking.problems, ...groupOddRows(ranking).map(causeOf)];
  yield;
  return {
    ranking,
    scanned: ranking,
    choices,
    training,
    causes,
    places,
    roles,
    id: places.get(model.id!) ?? ROW_NUMBER,
    ...scores,
    query: ALL_ROWS,
    rows: order,
    column: REASON,
    left: 0,
    pinned: [],
    hidden: [],
    pane: "both",
    explanations: new Map(),
  };
}
