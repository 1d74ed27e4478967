/**
 * One correction may be a rule, as `N.Y.` to `New York` is, or a fact about its row, as `Paris` to `Lyon`
 * is. A repair's chance is that of its being a rule, times the share of the reviewed cells that it gets
 * right. The first starts from what the table shows, and grows with each further correction.
 *
 * @module
 */
import type { ParsedColumn } from "../../../schema/parsed_column.ts";
import { sigmoid } from "../../../stats/logistic.ts";
import type { ColumnValues } from "../../column_values.ts";
import type { CellCorrection } from "../../review.ts";
import type { Transformation } from "./transformations.ts";

/** What a value should become, to go by the corrections of other cells. */
export interface Repair {
  readonly to: string;
  readonly chance: number;
  /** A correction that it repeats. */
  readonly example: CellCorrection;
  /** None where that correction was of the same value. */
  readonly transformation?: Transformation;
}

/** By column and then by value, the likeliest repair. */
export type Repairs = ReadonlyMap<string, ReadonlyMap<string, Repair>>;

/** A cell that was reviewed. For a merge it is the value's first, or -1 if the table lacks the value. */
export interface Reviewed extends CellCorrection {
  readonly row: number;
}

/** One column, and what a review says of its cells. */
export interface ReviewedColumn {
  readonly column: string;
  readonly parsed: ParsedColumn;
  readonly values: ColumnValues;
  readonly reviewed: readonly Reviewed[];
}

/** The log-odds that one correction is a rule, by what the table shows. */
export const PRIOR = { plain: 2.5, likely: 0.5, unsupported: -1.5 };
/** What each further correction that agrees adds to them. */
const AGREEMENT = 2;

/** The chance of a repair with which so many reviewed cells agree, and so many do not. */
export function chanceOf(prior: number, agreeing: number, contrary: number): number {
  return sigmoid(prior + AGREEMENT * (agreeing - 1)) * agreeing / (agreeing + contrary);
}
