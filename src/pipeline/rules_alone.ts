/**
 * A model of IDs and text alone. It has no members, so only wrong cells raise a row.
 *
 * @module
 */
import { UsageError } from "../errors.ts";
import type { Fitted } from "../model/fitted.ts";
import { absentColumns, placesOf } from "../schema/find_columns.ts";
import { blankResults, type Results } from "./results.ts";

/** What the user is told when such a model is learnt. */
export const RULES_ALONE_NOTE =
  "The columns hold only IDs and text, so no method ranks the rows: " +
  "they are only checked for problems. --role NAME=category has a column scored.";

/** Whether a model is of this kind. */
export function hasRulesAlone({ specs }: Pick<Fitted, "specs">): boolean {
  return specs.length === 0;
}

/** The results of `rows` rows before any is raised: a score of 0, and no column to blame. */
export function unraisedResults({ columns }: Pick<Fitted, "columns">, rows: number): Results {
  const results = blankResults(rows);
  return {
    ...results,
    blamed: results.blamed.fill(columns.length),
    reasons: Array(rows).fill("nothing stands out"),
  };
}

/** Refuses a table that has none of the model's columns, in which nothing could be found. */
export function checkSomeColumn({ rules: { searched } }: Fitted, names: readonly string[]): void {
  const places = placesOf(searched, names);
  if (!searched.some((name) => places.has(name))) {
    throw absentColumns([...searched], searched, names);
  }
}

/** Refuses an `action` that needs scored columns, such as "re-rank". */
export function checkScoredColumns(fitted: Fitted, action: string): void {
  if (!hasRulesAlone(fitted)) return;
  throw new UsageError(
    `Cannot ${action} with a model of only IDs and text. --role NAME=category has a column scored.`,
  );
}
