import { causeOf, type CellRuleType } from "../contract.ts";
import { explanationOf, kindColumns } from "../grouping.ts";
import { holdsIn, isStrict, rowShare, type Support, supportOf } from "../wording.ts";

interface FilledRule extends Support {
  /** Whether some kind of row accounts for most of the gaps. */
  readonly explained?: boolean;
}

/** A column with more gaps than this share is one that may be left empty. */
const MOST_GAPS = 0.1;

/** A column that always has a value. */
export const filled: CellRuleType<FilledRule> = {
  learn(column, table) {
    const [gaps, { rows }] = [column.blankRows, table];
    if (gaps.length > MOST_GAPS * rows) return undefined;
    const explained = gaps.length > 0 && explanationOf(gaps, kindColumns(table)) !== undefined;
    return { rows, holds: rows - gaps.length, explained };
  },

  describe: (rule, name) =>
    rule.holds < rule.rows && isStrict(rule) && !rule.explained
      ? { kind: "missing", statement: `${name} always has a value`, evidence: holdsIn(rule) }
      : undefined,

  *check(rule, column) {
    const { name } = column;
    const [summary, evidence] = [`${name} is missing`, `${rowShare(rule)} have it`];
    const gap = {
      cause: causeOf({ kind: "missing", columns: [name], summary, evidence }),
      reason: () => `${summary}; ${evidence}`,
      measurements: { ...supportOf(rule), explained: rule.explained },
    };
    for (const row of column.blankRows) yield [row, gap];
  },
};
