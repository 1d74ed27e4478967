import type { ParsedColumn } from "../../../schema/parsed_column.ts";
import { sum } from "../../../stats/summary.ts";
import type { Cause, Evidence } from "../../contract.ts";

/** What a coercion finds in a value. */
export interface Coerced extends Pick<Evidence, "candidate" | "withholdsCandidate"> {
  /** What is wrong with it, to follow the value in a sentence. */
  readonly fault: string;
  readonly cause: Omit<Cause, "key" | "columns" | "evidence"> & { readonly detail?: string };
  /** How far it lies from the other values, in widths of their range. */
  readonly distance?: number;
}

/** What a coercion keeps of a column. */
export interface Susceptible {
  /** The share of the untouched rows whose value is of the sort that it damages. */
  readonly support: number;
  /** Whether only the column's name suggests it, and none of its values. */
  readonly byName?: boolean;
}

/** One way in which a program damages a value that it takes for another type. */
export interface Coercion<Data extends Susceptible = Susceptible> {
  /** Nothing if the column cannot suffer it. */
  learn(column: ParsedColumn): Data | undefined;
  examine(data: Data, column: ParsedColumn, key: string): Coerced | undefined;
}

/** The rows of a column whose label passes a `test`. */
export function rowsWhere(
  { counts, levels: { keys } }: ParsedColumn,
  test: (key: string) => boolean,
): number {
  return sum(counts.filter((_, level) => test(keys[level])));
}
