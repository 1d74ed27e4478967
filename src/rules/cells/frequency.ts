/**
 * Values whose count is out of place: a rare one among values that repeat, or one that recurs among
 * values that do not.
 *
 * @module
 */
import { countOf, isComplete } from "../../schema/vocabulary.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { causeOf, type CellRuleType, doubtedShare } from "../contract.ts";
import { rowShare, shownCell } from "../wording.ts";
import { evidenceByLevel, rareCount } from "./by_level.ts";

interface FrequencyRule {
  /** Values in at most so many rows are doubted, and those in at least `recurring`. */
  readonly rare: number;
  readonly recurring: number;
  readonly gaps: number;
}

/** A rare value has at most this fraction of the commonest one's rows. */
const RARE = 0.1;
/** A column is one of unique values if this share of its values occur once. */
const UNIQUE = 0.8;

/** Each value is about as common as the others. */
export const frequency: CellRuleType<FrequencyRule> = {
  learn(column, table) {
    const { filled, distinct, singletons } = column.vocabulary;
    if (filled === 0) return undefined;
    const defaults = singletons >= UNIQUE * distinct &&
      filled - singletons <= 2 * doubtedShare(filled) * filled;
    return {
      rare: isComplete(column.vocabulary) ? rareCount(column.counts, RARE) : 0,
      recurring: defaults ? 3 : Infinity,
      gaps: 1 - filled / table.rows,
    };
  },

  check({ rare, recurring }, column) {
    if (rare === 0 && recurring === Infinity) return [];
    const { name, vocabulary } = column;
    const { filled, singletons } = vocabulary;
    const seldom = causeOf({
      kind: "range",
      columns: [name],
      detail: "rare",
      summary: `${name} has a value that few rows have`,
      evidence: `${rowShare({ holds: filled - singletons, rows: filled })} share their value`,
    });
    const often = causeOf({
      kind: "placeholder",
      columns: [name],
      detail: "recurring",
      summary: `${name} holds a value that recurs, as a default does`,
      evidence: `${rowShare({ holds: singletons, rows: filled })} have a value of their own`,
    });
    return evidenceByLevel(column, (key, level) => {
      const count = countOf(vocabulary, key);
      if (count > rare && count < recurring) return undefined;
      const cause = count <= rare ? seldom : often;
      const reason = (): string =>
        `${name} is ${shownCell(column, column.firstRow(level))}, ${
          count === 1 ? "as in no other row" : `as in ${counted(count - 1, "other row")}`
        } of ${formatNumber(filled)}; ${cause.evidence}`;
      return { cause, reason };
    });
  },

  measure({ gaps }, { vocabulary, spec: { kind, role, format } }, { key }) {
    const { counts, filled, distinct, singletons } = vocabulary;
    const count = key === "" ? undefined : countOf(vocabulary, key);
    const commonest = counts[0] ?? 1;
    return {
      ...{ count, filled, distinct, gaps },
      share: count && count / filled,
      ofCommonest: count && count / commonest,
      commonestShare: commonest / filled,
      distinctShare: distinct / filled,
      // The Good-Turing estimate of the chance that a row holds a value which no other does.
      unseen: (singletons - +(count === 1)) / filled,
      singletonValues: singletons / distinct,
      recurringValues: distinct - singletons,
      // Values that recur for good reasons are about as common as each other.
      ofMedian: count && count / (counts[counts.length >> 1] ?? 1),
      medianCount: counts[counts.length >> 1],
      number: kind === "number",
      date: kind === "datetime",
      id: role === "id",
      text: role === "text",
      boolean: format.boolean === true,
    };
  },
};
