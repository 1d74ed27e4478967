/**
 * Rules about several columns, as format 2 weighs them.
 *
 * @module
 */
import type { Verdict } from "../../rules/contract.ts";
import type { FormulaRule } from "../../rules/formula/rule.ts";
import { RELATIONS } from "../../rules/registry.ts";
import type { Support } from "../../rules/wording.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";

/** A value that a rule expects in a cell. */
export interface Expected {
  /** Written as the column's other cells are. */
  readonly text: string;
  /** The chance that it is the right value. */
  readonly confidence: number;
}

/** A rule about several columns, applied to a table. It cannot tell alone which cell is wrong. */
export interface Relation {
  /** The columns that may be at fault. The first is the one that it computes or decides. */
  readonly columns: readonly string[];
  /** The one to blame if nothing else takes a side, where that is not the first. */
  readonly suspected?: string;
  /** Whether it often fails by a fault in its first column, and so says little of the others. */
  readonly weak?: boolean;
  /** Whether the detectors' blame should choose the cell when no other rule takes a side. */
  readonly symmetric?: boolean;
  isBroken(row: number): boolean;
  /** For a row that does not break it: how far that confirms a cell, from 0 to 1. */
  confirms(row: number, column: string): number;
  /** The value with which a cell would obey it. */
  expected(row: number, column: string): Expected | undefined;
  /** A broken row as the fault of one cell. */
  violation(row: number, column: string): Verdict;
}

/** A formula, an order or a rule of presence, whose stored form has not changed. */
export function bindRelation(
  { type, data }: { readonly type: string; readonly data: { readonly columns: readonly string[] } },
  columns: readonly ParsedColumn[],
  table: ParsedTable,
  confidence?: number,
): Relation {
  const relation = RELATIONS[type].bind(data, columns, table);
  const { holds, rows } = data as typeof data & Support;
  const formula = type === "formula" ? data as FormulaRule : undefined;
  // A row of an exempt kind confirms its cells all the same.
  const always = formula &&
    RELATIONS.formula.bind({ ...formula, exempt: undefined } as FormulaRule, columns, table);
  return {
    columns: data.columns,
    // If the operands are rounded too, any of the columns may be the one that was computed.
    symmetric: formula?.roundings.slice(1).some((rounding) => rounding > 0) ?? true,
    isBroken: (row) => relation.holds(row) === false,
    // A result that was computed from a wrong operand obeys the formula too.
    confirms: (row, column) => always?.holds(row) ? column === data.columns[0] ? 1 : 0.5 : 0,
    expected(row, column) {
      const exempt = relation.holds(row) === undefined && always?.holds(row) !== undefined;
      const text = formula && !exempt && relation.evidence(row, column)?.candidate?.text;
      return text ? { text, confidence: formula.offsets.length > 0 ? 0.55 : 0.95 } : undefined;
    },
    violation(row, column) {
      const { cause, reason } = relation.evidence(row, column)!;
      return { row, column, cause, reason: reason(), confidence: confidence ?? holds / rows };
    },
  };
}
