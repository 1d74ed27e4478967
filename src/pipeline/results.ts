/**
 * The one form that results have, from the detectors to the output.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { DoubtedCell } from "../judge/doubted_cell.ts";
import type { Fitted } from "../model/fitted.ts";
import type { WrongCell } from "../rules/problems.ts";
import type { SuspectCell } from "../rules/suspects.ts";
import { conformalP } from "../stats/conformal.ts";

/** What a model says of some rows, by row. Each step of scoring takes this and gives it back. */
export interface Results {
  readonly scores: Float64Array;
  /** By member, its own scores. Empty after a first pass, in which only some take part. */
  readonly raw: readonly Float32Array[];
  /** The column most to blame, as an index into the model's `columns`; past them if none is. */
  readonly blamed: Uint16Array;
  /** Null for a row that a first pass cleared, whose reason only names its blamed column. */
  readonly reasons: readonly (string | null)[];
  /** The cells with a problem, in the order of their rows. Empty until rows are raised. */
  readonly wrong: readonly WrongCell[];
  /** 1 for each flagged row. Before the last step, only for those raised for a suspect cell. */
  readonly flags: Uint8Array;
}

/** What is known of some rows before any is raised. A review raises them again from here. */
export interface Unraised {
  /** The detectors' own. */
  readonly results: Results;
  readonly suspects: readonly SuspectCell[];
  /** Every cell that the judge weighed, in no order. */
  readonly doubted: readonly DoubtedCell[];
}

/** Some consecutive rows of a table or a stream, with their results. */
export interface ScoredPiece {
  readonly table: Table;
  /** How many rows came before them. */
  readonly offset: number;
  readonly results: Results;
  /** It is kept only for a ranking. */
  readonly unraised?: Unraised;
}

/** Results for `rows` rows of which nothing is known yet. */
export function blankResults(rows: number): Results {
  return {
    scores: new Float64Array(rows),
    raw: [],
    blamed: new Uint16Array(rows),
    reasons: Array(rows).fill(null),
    wrong: [],
    flags: new Uint8Array(rows),
  };
}

/** The conformal p-value of each score. */
export function pValuesOf({ calibration }: Fitted, scores: Float64Array): Float64Array {
  return scores.map((score) => conformalP(calibration, score));
}

/** The wrong cells of a piece, with their rows counted from the start of the stream. */
export function wrongCellsOf({ offset, results }: ScoredPiece): WrongCell[] {
  return results.wrong.map((cell) => ({ ...cell, row: offset + cell.row }));
}

/** One array of each piece's results, end to end. */
export function endToEnd(
  pieces: readonly ScoredPiece[],
  pick: (results: Results) => ArrayLike<number>,
): Float64Array {
  const all = new Float64Array(pieces.reduce((rows, { table }) => rows + table.numRows, 0));
  for (const { offset, results } of pieces) all.set(pick(results), offset);
  return all;
}
