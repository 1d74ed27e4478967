import { rowOf } from "../stats/matrix.ts";
import { argmax, sum } from "../stats/summary.ts";
import type { Frame } from "../schema/frame.ts";
import { assess, type Assessment, blameWeight } from "../ensemble/assess.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import { type Described, predictorsOf } from "./reasons/facts.ts";
import type { Expectation } from "./reasons/cell.ts";
import { Reasoner } from "./reasons/reasoner.ts";
import { rowReason } from "./row_reason.ts";
import { voteOf } from "../ensemble/scale.ts";

/** One cell's part in a row's score. */
export interface CellExplanation {
  /** The source column. */
  readonly column: string;
  /** Its share of the blame. A row's shares add up to 1. */
  readonly share: number;
  /** The value as it was read; a date in milliseconds since 1970; null if it is missing. */
  readonly observed: number | string | null;
  /** What this row would hold if the cell were ordinary. */
  readonly expected: Expectation;
  /** The cell against the training rows, in a sentence. */
  readonly reason: string;
  /** The columns that say most about what this one should hold, best first. There may be none. */
  readonly predictors: readonly string[];
}

/** One member's opinion of a row. */
export interface Vote {
  /** The member's method. */
  readonly method: string;
  /** On one scale for all members: about 0 for a typical row, and above 3 for an odd one. */
  readonly score: number;
  /** Its share of the evidence against the row. A row's shares add up to 1. */
  readonly share: number;
}

/** Why a row has its score. */
export interface Explanation {
  /** The cells that the model reads, in the order of the training table. */
  readonly cells: readonly CellExplanation[];
  /** What each member thinks. */
  readonly votes: readonly Vote[];
  /** For a method that judges groups of columns, the group most to blame. */
  readonly group?: string;
  /** The ordinary rows nearest to it in the columns that explain the blamed cell, from 0. */
  readonly neighbours: readonly number[];
}

function shares(values: readonly number[]): number[] {
  const total = sum(values);
  return values.map((value) => total > 0 ? value / total : 1 / values.length);
}

/** Each field's share of a row's blame, and the field and the group that its reason names. */
export function fieldShares(
  reasoner: Reasoner,
  assessment: Assessment,
  row: number,
): { blame: number[]; blamed: number; group?: string } {
  const blame = shares([...rowOf(assessment.blame, row)]);
  const { field: blamed, group } = rowReason(reasoner, assessment, row);
  // Where the blame was settled between two cells in conflict, the shares follow.
  const top = group === undefined ? argmax(blame) : blamed;
  [blame[top], blame[blamed]] = [blame[blamed], blame[top]];
  return { blame, blamed, group };
}

/** Explains the first row of `frame`, but for its neighbours. */
export async function explainRow(
  fitted: Ensemble & Described,
  frame: Frame,
  own: boolean,
): Promise<Omit<Explanation, "neighbours">> {
  const { encoder: { fields }, members } = fitted;
  const assessment = await assess(fitted, frame);
  const reasoner = new Reasoner(fitted, frame, assessment.expected, own);
  const { blame, blamed, group } = fieldShares(reasoner, assessment, 0);
  const byColumn = Map.groupBy(fields.keys(), (field) => fields[field].column);
  const cells = frame.columns.map((source, column): CellExplanation => {
    const ownFields = byColumn.get(column)!;
    const blames = ownFields.map((field) => blame[field]);
    const observed = source.role === "category"
      ? source.levels[source.codes[0]]
      : Number.isNaN(source.values[0])
      ? source.invalid.get(0)
      : source.values[0];
    const worst = ownFields[argmax(blames)];
    // A date that is blamed for its hour is expected to have another hour, not another date.
    const subject = worst === blamed ? worst : ownFields[0];
    const predictors = predictorsOf(fitted, subject)
      .map((field) => frame.columns[fields[field].column].name);
    return {
      column: source.name,
      share: sum(blames),
      observed: observed ?? null,
      expected: reasoner.expectation(0, subject),
      reason: reasoner.reason(0, worst),
      predictors: [...new Set(predictors)].filter((name) => name !== source.name),
    };
  });
  const weights = shares(members.map((member, i) => blameWeight(member, assessment.raw[i][0])));
  const votes = members.map(({ method, scale }, i) => (
    { method, score: voteOf(scale, assessment.raw[i][0]), share: weights[i] }
  ));
  return { cells, votes, group };
}
