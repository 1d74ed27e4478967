import { countBelow } from "../../stats/summary.ts";
import { type Crossing, crossingOf } from "../crossing.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { explanationOf, kindColumns } from "../grouping.ts";
import { holdsIn, isStrict, rowShare, shownCell, type Support, supportOf } from "../wording.ts";
import { numberValue } from "../writer.ts";

interface SignRule extends Support {
  /** Values below this, which is 0 or less, break the rule. */
  readonly limit: number;
  readonly crossing?: Crossing;
}

/** With more negative values than this share, they are a part of the data. */
const MOST_NEGATIVE = 0.2;

/** A number that is never negative. */
export const sign: CellRuleType<SignRule> = {
  learn(column, table, clean) {
    if (column.spec.role !== "number" || column.spec.format.clock) return undefined;
    const { ascending, values } = column;
    const [rows, negatives] = [ascending.length, countBelow(ascending, 0)];
    if (rows === 0 || negatives > (clean ? 0 : MOST_NEGATIVE * rows)) return undefined;
    const below = negatives === 0 ? [] : [...values.keys()].filter((row) => values[row] < 0);
    // Refunds are negative, and say so in another column.
    if (negatives > 0 && explanationOf(below, kindColumns(table))) return undefined;
    return { limit: 0, rows, holds: rows - negatives, crossing: crossingOf(ascending) };
  },

  describe: (rule, name) =>
    rule.limit === 0 && rule.holds < rule.rows && isStrict(rule)
      ? { kind: "order", statement: `${name} is never negative`, evidence: holdsIn(rule) }
      : undefined,

  *check(rule, column) {
    const { name, values } = column;
    const evidence = `it is 0 or more in ${rowShare(rule)}`;
    const summary = `${name} is negative`;
    const cause = causeOf({ kind: "order", columns: [name], summary, evidence });
    const { median = NaN, ...crossing } = rule.crossing ?? {};
    for (let row = 0; row < values.length; row++) {
      if (!(values[row] < rule.limit)) continue;
      yield [row, {
        cause,
        reason: () => `${name} is ${shownCell(column, row)}; ${evidence}`,
        candidate: numberValue(column, -values[row]),
        measurements: { ...supportOf(rule), ...crossing, depth: -values[row] / median },
      }];
    }
  },
};
