/**
 * What every type of rule provides. A learnt rule is plain data, so that it goes into a model file,
 * and what it says of a row depends on that row alone.
 *
 * @module
 */
import type { Work } from "../work.ts";
import type { ProblemKind, Rule } from "./problem.ts";
import type { RuleColumn, RuleTable } from "./table.ts";

/** What the cells of one problem share. */
export interface Cause {
  /** As in `Problem.key`. */
  readonly key: string;
  readonly kind: ProblemKind;
  readonly columns: readonly string[];
  readonly summary: string;
  readonly evidence: string;
}

/** One cell that breaks a rule. */
export interface Violation {
  readonly row: number;
  /** Null where the whole row is meant. */
  readonly column: string | null;
  readonly cause: Cause;
  readonly reason: string;
  readonly suggestion?: string;
  /** From 0 to 1. Below 1, the row's other rules may clear the cell. */
  readonly confidence: number;
}

/** A cause, with its key made from its kind, its columns and any further `detail`. */
export function causeOf(
  { detail, ...cause }: Omit<Cause, "key"> & { readonly detail?: string },
): Cause {
  return { ...cause, key: JSON.stringify([cause.kind, ...cause.columns, detail ?? []].flat()) };
}

/** A type of rule that judges each cell of one column by itself. */
export interface CellRuleType<Data = unknown> {
  /** The rule that a column of training rows obeys, if any. `clean` rows are known to be normal. */
  learn(column: RuleColumn, table: RuleTable, clean: boolean): Data | undefined;
  /** The rule in words, unless it goes without saying. */
  describe(rule: Data, name: string): Omit<Rule, "columns"> | undefined;
  check(rule: Data, column: RuleColumn): Iterable<Violation>;
}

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
  violation(row: number, column: string): Violation;
}

/** What a type of relation learns from. */
export interface Training {
  readonly table: RuleTable;
  /** By column, the rows whose cell is already known to be wrong. */
  readonly wrong: ReadonlyMap<string, ReadonlySet<number>>;
  /** The columns that a formula computes. */
  readonly computed: ReadonlySet<string>;
}

/** A type of rule that ties the cells of a row to each other. */
export interface RelationType<Data extends { readonly columns: readonly string[] }> {
  learn(training: Training): Work<Data[]>;
  describe(rule: Data): Omit<Rule, "columns">;
  /** `columns` are those that the rule names, in its order. */
  bind(rule: Data, columns: readonly RuleColumn[], table: RuleTable): Relation;
}
