/**
 * Pairs of columns that keep an order: `end` is never before `start`, `high` never below `low`, a
 * whole never below its part.
 *
 * @module
 */
import { wordsOf } from "../io/names.ts";
import type { ParsedColumn } from "../schema/parsed_column.ts";
import { Random } from "../stats/random.ts";
import { countBelow, sorted } from "../stats/summary.ts";
import { DAY } from "../text/time.ts";
import { causeOf, doubtedShare, type RelationType } from "./contract.ts";
import { type Crossing, crossingOf } from "./crossing.ts";
import { holdsIn, isStrict, rowShare, shownCell, type Support, supportOf } from "./wording.ts";

interface OrderRule extends Support {
  /** The higher or later column, then the other. */
  readonly columns: readonly string[];
  readonly dates: boolean;
  /** What is added to the higher column before the two are compared. */
  readonly grace: number;
  /** How often the order fails between values of different rows. */
  readonly chance?: number;
  /** Whether the names say that the columns are two ends of one thing. */
  readonly named?: boolean;
  /** Whether the names say that the lower is a part of the higher. */
  readonly part?: boolean;
  readonly crossing?: Crossing;
}

const LIMITS = { columns: 60, sample: 400, rules: 30 };
const LEAST_ROWS = 20;
/** The most rows that may break an order: of all, and of those that would by chance. */
const MOST_BROKEN = { share: 0.15, ofChance: 0.25 };
/**
 * Between values of different rows, the order must fail this often, or it is one of scale alone. A
 * count is often a small part of another, so less is asked of counts.
 */
const LEAST_BY_CHANCE = { numbers: 0.1, counts: 0.02 };
/** An order between other numbers is listed if their differences crowd up to zero and then stop. */
const SHARP = { mirrored: 15, nearness: 0.15 };
const LOWER = /\b(low\w*|min\w*|start|begin|from|first|bid)\b/;
/** Names of dates that are only a plan. */
const PLANNED = /\b(due|deadline|expect|plan|sched|estimat|promis|target|expir)/;
const UPPER = /\b(high\w*|upper|max\w*|end|finish|to|last|ask)\b/;

/** Whether two names are the upper and the lower end of one thing: `max_price` and `min_price`. */
function areEnds(high: string, low: string): boolean {
  const [upper, lower] = [wordsOf(high), wordsOf(low)];
  return UPPER.test(upper) && LOWER.test(lower) &&
    upper.replace(UPPER, "") === lower.replace(LOWER, "");
}

const WHOLE = /\b(total|all|overall|gross)\b/;

/** Whether two names are those of a whole and its part: `total_beds` and `occupied_beds`. */
function areWholeAndPart(high: string, low: string): boolean {
  const [whole, part] = [wordsOf(high), wordsOf(low)];
  const things = whole.replace(WHOLE, "").split(" ").filter(Boolean);
  return WHOLE.test(whole) && !WHOLE.test(part) && things.length > 0 &&
    things.every((word) => part.split(" ").includes(word));
}

function isCount({ spec, decimals, ascending }: ParsedColumn): boolean {
  return spec.kind === "number" && decimals === 0 && ascending[ascending.length >> 5] >= 0;
}

function hasNoTimes({ values }: ParsedColumn): boolean {
  return values.every((instant) => !(Math.abs(instant % DAY) > 0));
}

function learnPair(
  high: ParsedColumn,
  low: ParsedColumn,
  sample: Uint32Array,
): OrderRule | undefined {
  const dates = high.spec.kind === "datetime";
  if (dates && [high, low].some(({ name }) => PLANNED.test(wordsOf(name)))) return undefined;
  // A day without a time is no earlier than any time on that day.
  const grace = dates && hasNoTimes(high) && !hasNoTimes(low) ? DAY - 1 : 0;
  const [upper, lower] = [high.values, low.values];
  let [broken, strict, shuffled] = [0, 0, 0];
  for (let at = 0; at < sample.length; at++) {
    const value = upper[sample[at]] + grace;
    broken += +(value < lower[sample[at]]);
    strict += +(value > lower[sample[at]]);
    shuffled += +(value < lower[sample[(at + 1) % sample.length]]);
    if (broken > 4 + MOST_BROKEN.share * at) return undefined;
  }
  if (strict < Math.max(LEAST_ROWS / 2, LEAST_BY_CHANCE.numbers * sample.length)) return undefined;
  const [named, part] = [areEnds(high.name, low.name), areWholeAndPart(high.name, low.name)];
  const byChance = LEAST_BY_CHANCE[isCount(high) && isCount(low) ? "counts" : "numbers"];
  const least = Math.max(LEAST_ROWS / 2, byChance * sample.length);
  const telling = shuffled >= least && broken <= MOST_BROKEN.ofChance * shuffled;
  if (!dates && !named && !part && !telling) return undefined;

  const all = sorted(upper.map((value, row) => value + grace - lower[row]));
  const [rows, negatives] = [all.length, countBelow(all, 0)];
  const most = Math.min(MOST_BROKEN.share, dates || named ? 1 : 2 * doubtedShare(rows));
  if (rows < LEAST_ROWS || negatives > most * rows) return undefined;
  // Differences that only thin out towards zero, and then just pass it, are a tail and no boundary.
  const crossing = crossingOf(all);
  const isTail = negatives > 1 && crossing.reach < crossing.nearness &&
    crossing.mirrored < SHARP.mirrored;
  return isTail && !dates && !named && !part ? undefined : {
    ...{ columns: [high.name, low.name], dates, grace, rows, holds: rows - negatives, named, part },
    chance: shuffled / sample.length,
    crossing,
  };
}

/** The share of the breaches that chance would cause and that do not occur. */
function strengthOf({ holds, rows, chance = 1, dates, named, part }: OrderRule): number {
  const expected = dates || named ? 0.5 : part ? Math.max(chance, LEAST_BY_CHANCE.numbers) : chance;
  return Math.max(0, 1 - (rows - holds + 1) / rows / expected);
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
        for (const low of columns) {
          const rule = high === low ? undefined : learnPair(high, low, sample);
          if (rule !== undefined) rules.push(rule);
          yield;
        }
      }
    }
    // Where there are too many, those between the closest columns imply most of the others.
    const merit = (rule: OrderRule): number =>
      strengthOf(rule) ** 8 * (rule.dates || rule.named || rule.part ? 1 : rule.chance!);
    return rules.sort((a, b) => merit(b) - merit(a)).slice(0, LIMITS.rules);
  },

  describe(rule) {
    const { dates, named = true, part, crossing } = rule;
    const sharp = crossing && !(crossing.mirrored < SHARP.mirrored) &&
      crossing.nearness < SHARP.nearness;
    return dates || named || (isStrict(rule) && (sharp || part))
      ? { kind: "order", statement: statementOf(rule), evidence: holdsIn(rule) }
      : undefined;
  },

  bind(rule, [high, low]) {
    const evidence = `${statementOf(rule)} in ${rowShare(rule)}`;
    const words = rule.dates ? ["before", "after"] : ["below", "above"];
    const sides = [[high, low], [low, high]].map(([own, other], at) => {
      const summary = `${own.name} is ${words[at]} ${other.name}`;
      const cause = causeOf({ kind: "order", columns: [own.name, other.name], summary, evidence });
      return { own, other, word: words[at], cause };
    });
    const { median = NaN, ...crossing } = rule.crossing ?? {};
    const { chance, named, part, dates } = rule;
    return {
      columns: rule.columns,
      holds(row, changes) {
        const difference = (changes?.get(high.name)?.number ?? high.values[row]) + rule.grace -
          (changes?.get(low.name)?.number ?? low.values[row]);
        return Number.isNaN(difference) ? undefined : difference >= 0;
      },
      strength: () => strengthOf(rule),
      measure(row) {
        const difference = (high.values[row] + rule.grace - low.values[row]) / median;
        return difference >= 0
          ? { difference }
          : { ...supportOf(rule), ...crossing, chance, named, part, dates, difference };
      },
      evidence(row, column) {
        const { own, other, word, cause } = sides[rule.columns.indexOf(column)];
        const reason = (): string =>
          `${column} is ${shownCell(own, row)}, ${word} ${other.name}, which is ${
            shownCell(other, row)
          }`;
        return { cause, reason };
      },
    };
  },
};
