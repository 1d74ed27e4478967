import { countBelow } from "../../stats/summary.ts";
import { boundaryOf } from "../boundary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { explanationOf, kindColumns } from "../grouping.ts";
import { holdsIn, rowShare, shownCell, type Support } from "../wording.ts";

interface SignRule extends Support {
  /** Values below this, which is 0 or less, break the rule. */
  readonly limit: number;
}

const LEAST_ROWS = 50;
/** With more negative values than this share, and than two, they are a part of the data. */
const MOST_NEGATIVE = 0.01;

/** A number that is never negative. */
export const sign: CellRuleType<SignRule> = {
  learn(column, table, clean) {
    if (column.spec.role !== "number" || column.spec.format.clock) return undefined;
    const { ascending } = column;
    const [rows, negatives] = [ascending.length, countBelow(ascending, 0)];
    if (rows < LEAST_ROWS || negatives > (clean ? 0 : Math.max(2, MOST_NEGATIVE * rows))) {
      return undefined;
    }
    // One negative value that recurs is a code, such as the logarithm of a small constant.
    if (negatives >= 5 && ascending[0] === ascending[negatives - 1]) return undefined;
    const below = negatives === 0
      ? []
      : [...column.values.keys()].filter((row) => column.values[row] < 0);
    // Refunds are negative, and say so in another column.
    if (negatives > 0 && explanationOf(below, kindColumns(table))) return undefined;
    const { limit } = boundaryOf(ascending);
    return limit === -Infinity ? undefined : { limit, rows, holds: rows - negatives };
  },

  describe: (rule, name) =>
    rule.limit === 0 && rule.holds < rule.rows
      ? { kind: "order", statement: `${name} is never negative`, evidence: holdsIn(rule) }
      : undefined,

  *check(rule, column) {
    const { name, values } = column;
    const evidence = `it is 0 or more in ${rowShare(rule)}`;
    const summary = `${name} is negative`;
    const cause = causeOf({ kind: "order", columns: [name], summary, evidence });
    for (let row = 0; row < values.length; row++) {
      if (!(values[row] < rule.limit)) continue;
      const reason = `${name} is ${shownCell(column, row)}; ${evidence}`;
      yield { row, column: name, cause, reason, confidence: 0.9 };
    }
  },
};
