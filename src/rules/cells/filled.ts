import { causeOf, type CellRuleType } from "../contract.ts";
import { explanationOf, kindColumns } from "../grouping.ts";
import { holdsIn, rowShare, type Support } from "../wording.ts";

/** A column with more gaps than this share is one that may be left empty. */
export const MOST_GAPS = 0.01;
/** Fewer filled rows than this cannot show that a column is always filled. */
export const LEAST_FILLED = 99;

/** A column that always has a value. */
export const filled: CellRuleType<Support> = {
  learn(column, table) {
    const gaps = column.blankRows;
    const [rows, holds] = [table.rows, table.rows - gaps.length];
    if (holds < LEAST_FILLED || gaps.length > MOST_GAPS * rows) return undefined;
    // A rare kind of row that never has the value is no fault.
    const explained = gaps.length > 0 && explanationOf(gaps, kindColumns(table));
    return explained ? undefined : { rows, holds };
  },

  describe: (rule, name) =>
    rule.holds < rule.rows
      ? { kind: "missing", statement: `${name} always has a value`, evidence: holdsIn(rule) }
      : undefined,

  *check(rule, column) {
    const { name } = column;
    const [summary, evidence] = [`${name} is missing`, `${rowShare(rule)} have it`];
    const cause = causeOf({ kind: "missing", columns: [name], summary, evidence });
    const reason = `${summary}; ${evidence}`;
    for (const row of column.blankRows) yield { row, column: name, cause, reason, confidence: 1 };
  },
};
