import type { Exemption } from "../grouping.ts";
import type { Support } from "../wording.ts";
import { type Operand, sumRounding, sumValue, type Term } from "./terms.ts";

/** A column is computed from others. */
export interface FormulaRule extends Support {
  /** The target, then the columns that the terms index from 1. */
  readonly columns: readonly string[];
  readonly terms: readonly Term[];
  /** The decimals that the target is rounded to. */
  readonly decimals: number;
  /** By column, how far rounding may have moved a value. */
  readonly roundings: readonly number[];
  /** Amounts that are often added, such as a surcharge that has no column. They are no errors. */
  readonly offsets: readonly number[];
  /** The kinds of row that account for its failures, and to which it therefore does not apply. */
  readonly exempt?: Exemption;
}

/** What single precision, which many exports pass through, may do to a value, for its size. */
const FLOAT_ERROR = 2e-7;

/** How far a row's target may be from its formula, by rounding alone. */
export function toleranceAt(
  terms: readonly Term[],
  operands: readonly Operand[],
  target: number,
  row: number,
): number {
  const { values, rounding } = operands[target];
  const size = Math.abs(values[row]);
  return 1.001 * (rounding + sumRounding(terms, operands, row)) +
    (rounding === 0 ? 1e-12 : rounding < 0.001 ? FLOAT_ERROR : 1e-9) * size + 1e-12;
}

/** A row's target less its formula; NaN if a cell is missing or a divisor is zero. */
export function residualAt(
  terms: readonly Term[],
  operands: readonly Operand[],
  target: number,
  row: number,
): number {
  const residual = operands[target].values[row] - sumValue(terms, operands, row);
  return Number.isFinite(residual) ? residual : NaN;
}

/** Whether a row obeys a formula; nothing if it lacks a cell. */
export function obeys(
  { terms, offsets }: Pick<FormulaRule, "terms" | "offsets">,
  operands: readonly Operand[],
  target: number,
  row: number,
): boolean | undefined {
  const residual = residualAt(terms, operands, target, row);
  if (Number.isNaN(residual)) return undefined;
  if (residual === 0) return true;
  const tolerance = toleranceAt(terms, operands, target, row);
  return Math.abs(residual) <= tolerance ||
    offsets.some((offset) => Math.abs(residual - offset) <= tolerance);
}
