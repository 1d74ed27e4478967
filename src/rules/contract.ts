/**
 * What every type of rule provides. A rule gives evidence about a cell and no verdict: the judge
 * weighs it. A learnt rule is plain data, so that it goes into a model file, and what it says of a
 * row depends on that row alone. Rules that read other rows have their own contract, in
 * `rows/breach.ts`.
 *
 * @module
 */
import type { ParsedColumn, Value } from "../schema/parsed_column.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";
import { clamp } from "../stats/summary.ts";
import type { Work } from "../work.ts";
import type { ProblemKind, Rule } from "./problem.ts";

/** What the cells of one problem share. */
export interface Cause {
  /** As in `Problem.key`. */
  readonly key: string;
  readonly kind: ProblemKind;
  readonly columns: readonly string[];
  readonly summary: string;
  readonly evidence: string;
  /** Whether a reader still sees what such a cell means, as with an HTML escape. */
  readonly cosmetic?: boolean;
}

/** A cause, with its key made from its kind, its columns and any further `detail`. */
export function causeOf(
  { detail, ...cause }: Omit<Cause, "key"> & { readonly detail?: string },
): Cause {
  return { ...cause, key: JSON.stringify([cause.kind, ...cause.columns, detail ?? []].flat()) };
}

/**
 * Named inputs of the judge. One that does not apply is undefined or NaN. Saved models read them by
 * name, so a released measurement keeps its meaning.
 */
export type Measurements = Readonly<Record<string, number | boolean | undefined>>;

/** One ground for doubting a cell. */
export interface Evidence {
  readonly cause: Cause;
  /** One sentence. Most evidence is dismissed, so it is worded only on demand. */
  reason(): string;
  /** The value that the cell would hold if this were the cause. */
  readonly candidate?: Value;
  /** Whether the reason is true only if the candidate is right, as "a misspelling of" is. */
  readonly presumesCandidate?: boolean;
  /** Whether the candidate is a mere assumption. It helps to weigh the cell, and is never offered. */
  readonly withholdsCandidate?: boolean;
  /** Whether the reason says how the value came about, though its rule's other reasons do not. */
  readonly namesOrigin?: boolean;
  /** Whether the candidate says what the cell says, in the column's own notation. */
  readonly restates?: boolean;
  /** By column, the evidence about each cell that must change with this one, as in a swap. */
  readonly together?: ReadonlyMap<string, Evidence>;
  readonly measurements?: Measurements;
}

/** A cell that is held to be wrong. */
export interface Verdict {
  readonly row: number;
  /** Null where the whole row is meant. */
  readonly column: string | null;
  readonly cause: Cause;
  readonly reason: string;
  /** The chance that it is wrong. */
  readonly confidence: number;
  readonly suggestion?: string;
  readonly guess?: string;
  /** For a duplicate, the earlier row that it repeats, among all the rows of the user's table. */
  readonly repeats?: number;
}

/** The rows that one rule may doubt on weak grounds, as a share of a table. It bounds the work. */
export function doubtedShare(rows: number): number {
  return clamp(400 / rows, 0.004, 0.35);
}

/** A type of rule about the cells of one column. */
export interface CellRuleType<Data = unknown> {
  /** What is kept of a column of training rows, if the rule applies. `clean` rows are normal. */
  learn(column: ParsedColumn, table: ParsedTable, clean: boolean): Data | undefined;
  /** The rule in words, if it is worth telling the user. */
  describe?(rule: Data, name: string): Omit<Rule, "columns"> | undefined;
  /** The cells that it doubts. */
  check(rule: Data, column: ParsedColumn): Iterable<readonly [row: number, Evidence]>;
  /** Measures any value: that of a cell that some rule doubts, or a candidate for it. */
  measure?(rule: Data, column: ParsedColumn, value: Value): Measurements | undefined;
}

/** By column, values that stand in for a row's own. */
export type Changes = ReadonlyMap<string, Value>;

/** A rule about several columns, applied to a table. It cannot tell alone which cell is wrong. */
export interface Relation {
  /** The first is the one that it computes or decides. */
  readonly columns: readonly string[];
  /** Whether a row obeys it, or would with `changes`. Undefined where it says nothing. */
  holds(row: number, changes?: Changes): boolean | undefined;
  /** How much it says about a row, from 0 to 1. Of one type, the judge reads the strongest. */
  strength(row: number): number;
  measure(row: number, column: string): Measurements;
  /** A broken row as the fault of one cell, if it can be that cell's. */
  evidence(row: number, column: string): Evidence | undefined;
  /** For a relation that computes its first column, the value that `changes` call for there. */
  computed?(row: number, changes: Changes): Value | undefined;
}

/** What a type of relation learns from. */
export interface Training {
  readonly table: ParsedTable;
  /** The columns that a formula computes. */
  readonly computed: ReadonlySet<string>;
}

/** A type of rule that ties the cells of a row to each other. */
export interface RelationType<
  Data extends { readonly columns: readonly string[] } = { readonly columns: readonly string[] },
> {
  learn(training: Training): Work<Data[]>;
  /** The rule in words, unless it is only a tendency. */
  describe?(rule: Data): Omit<Rule, "columns"> | undefined;
  /** `columns` are those that the rule names, in its order. */
  bind(rule: Data, columns: readonly ParsedColumn[], table: ParsedTable): Relation;
}
