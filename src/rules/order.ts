/**
 * Pairs of columns that keep an order: `end` is never before `start`, `high` never below `low`.
 *
 * @module
 */
import { wordsOf } from "../io/names.ts";
import { Random } from "../stats/random.ts";
import { countBelow, sorted } from "../stats/summary.ts";
import { DAY } from "../text/time.ts";
import { boundaryOf } from "./boundary.ts";
import { causeOf, type RelationType } from "./contract.ts";
import type { RuleColumn } from "./table.ts";
import { holdsIn, rowShare, shownCell, type Support } from "./wording.ts";

interface OrderRule extends Support {
  /** The higher or later column, then the other. */
  readonly columns: readonly string[];
  readonly dates: boolean;
  /** What is added to the higher column before the two are compared. */
  readonly grace: number;
}

/** Among more numbers than `unnamed`, some pairs keep an order by chance, so names must agree. */
const LIMITS = { columns: 40, unnamed: 12, sample: 400, rules: 40 };
const LEAST_ROWS = 30;
/** The share of rows that may break an order; fewer, where nothing but the values suggests one. */
const MOST_BROKEN = { named: 0.05, dates: 0.012, other: 0.01 };
/** Between values of different rows, the order must fail this often, or it is one of scale alone. */
const LEAST_BY_CHANCE = 0.1;
const LOWER = /\b(low\w*|min\w*|start|begin|from|first|bid)\b/;
/** Names of events that open or close something, and of dates that are only a plan. */
const EARLIER = /\b(start|begin|open|creat|order|admi|pick ?up|check ?in|birth|born)/;
const LATER =
  /\b(end|finish|clos|resolv|complet|ship|deliver|discharg|drop ?off|check ?out|return)/;
const PLANNED = /\b(due|deadline|expect|plan|sched|estimat|promis|target|expir)/;
const UPPER = /\b(high\w*|upper|max\w*|end|finish|to|last|ask)\b/;

/** Whether two names are the upper and the lower end of one thing: `max_price` and `min_price`. */
function areEnds(high: string, low: string): boolean {
  const [upper, lower] = [wordsOf(high), wordsOf(low)];
  return UPPER.test(upper) && LOWER.test(lower) &&
    upper.replace(UPPER, "") === lower.replace(LOWER, "");
}

function hasNoTimes({ values }: RuleColumn): boolean {
  return values.every((instant) => !(Math.abs(instant % DAY) > 0));
}

function learnPair(
  high: RuleColumn,
  low: RuleColumn,
  sample: Uint32Array,
  anyPair: boolean,
): OrderRule | undefined {
  const dates = high.spec.kind === "datetime";
  const hinted = areEnds(high.name, low.name);
  if (!dates && !hinted && !anyPair) return undefined;
  if (dates && [high, low].some(({ name }) => PLANNED.test(wordsOf(name)))) return undefined;
  const follows = dates && (LATER.test(wordsOf(high.name)) || EARLIER.test(wordsOf(low.name)));
  const most = MOST_BROKEN[hinted || follows ? "named" : dates ? "dates" : "other"];
  // A day without a time is no earlier than any time on that day.
  const grace = dates && hasNoTimes(high) && !hasNoTimes(low) ? DAY - 1 : 0;
  let [broken, strict, shuffled] = [0, 0, 0];
  for (let at = 0; at < sample.length; at++) {
    const value = high.values[sample[at]] + grace;
    broken += +(value < low.values[sample[at]]);
    strict += +(value > low.values[sample[at]]);
    shuffled += +(value < low.values[sample[(at + 1) % sample.length]]);
    if (broken > 3 + 2 * most * at) return undefined;
  }
  const least = Math.max(LEAST_ROWS / 3, LEAST_BY_CHANCE * sample.length);
  if (strict < least || (shuffled < least && !dates && !hinted)) return undefined;

  const all = sorted(high.values.map((value, row) => value + grace - low.values[row]));
  const [rows, negatives] = [all.length, countBelow(all, 0)];
  if (rows < LEAST_ROWS || negatives > Math.max(dates ? 3 : 1, most * rows)) return undefined;
  // Two measurements that merely go together cross now and then, in the tail of their difference.
  return dates || hinted || boundaryOf(all).sharp
    ? { columns: [high.name, low.name], dates, grace, rows, holds: rows - negatives }
    : undefined;
}

function statementOf({ columns: [high, low], dates }: OrderRule): string {
  return `${high} is never ${dates ? "before" : "below"} ${low}`;
}

/** Orders between two numbers or two dates. */
export const order: RelationType<OrderRule> = {
  *learn({ table }) {
    const sample = new Random(0).sample(table.rows, LIMITS.sample);
    const rules: OrderRule[] = [];
    for (const kind of ["datetime", "number"]) {
      // Times of day wrap around at midnight, so they keep no order.
      const columns = table.columns.filter(({ spec }) =>
        spec.kind === kind && !spec.format.boolean && !spec.format.clock
      ).slice(0, LIMITS.columns);
      for (const high of columns) {
        for (const low of rules.length < LIMITS.rules ? columns : []) {
          const rule = high === low
            ? undefined
            : learnPair(high, low, sample, columns.length <= LIMITS.unnamed);
          if (rule !== undefined) rules.push(rule);
          yield;
        }
      }
    }
    return rules;
  },

  describe: (rule) => ({ kind: "order", statement: statementOf(rule), evidence: holdsIn(rule) }),

  bind(rule, [high, low]) {
    const evidence = `${statementOf(rule)} in ${rowShare(rule)}`;
    const words = rule.dates ? ["before", "after"] : ["below", "above"];
    const sides = [[high, low], [low, high]].map(([own, other], at) => {
      const summary = `${own.name} is ${words[at]} ${other.name}`;
      const cause = causeOf({ kind: "order", columns: [own.name, other.name], summary, evidence });
      return { own, other, word: words[at], cause };
    });
    return {
      columns: rule.columns,
      symmetric: true,
      isBroken: (row) => high.values[row] + rule.grace < low.values[row],
      // Most wrong values keep an order too.
      confirms: () => 0,
      expected: () => undefined,
      violation(row, column) {
        const { own, other, word, cause } = sides[rule.columns.indexOf(column)];
        const reason = `${column} is ${shownCell(own, row)}, ${word} ${other.name}, which is ${
          shownCell(other, row)
        }`;
        return { row, column, cause, reason, confidence: rule.holds / rule.rows };
      },
    };
  },
};
