import { sum } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { quoted, rowShare, type Support } from "../wording.ts";
import { violationsByLevel } from "./by_level.ts";

/** Symbols at either end of a label that no word or name starts or ends with. */
const STRAY = /^[*^~|\\_=;,]+\s*|[\s\-_.,;]*[*^~|\\_=;,]+$/g;
/** With such symbols in more than this share of the rows, they mean something. */
const MOST_MARKED = 0.01;

function stripped(label: string): string {
  return /^[\p{L}\d].*[\p{L}\d]$/u.test(label) ? label : label.replace(STRAY, "") || label;
}

/** Labels and names have no stray symbol at their ends, as in `Boston*`. */
export const symbols: CellRuleType<Support> = {
  learn(column) {
    const { kind } = column.spec;
    if (kind !== "label" || !column.isText) return undefined;
    const { counts, levels: { keys } } = column;
    const rows = sum(counts);
    const marked = sum(counts.filter((_, level) => stripped(keys[level]) !== keys[level]));
    const wordy = sum(keys.map((key) => key.length)) > 30 * keys.length;
    return wordy || marked > MOST_MARKED * rows ? undefined : { rows, holds: rows - marked };
  },

  describe: () => undefined,

  check(rule, column) {
    const { name } = column;
    const [summary, evidence] = [`${name} has a stray symbol`, `${rowShare(rule)} have none`];
    const cause = causeOf({ kind: "format", columns: [name], detail: "symbol", summary, evidence });
    return violationsByLevel(column, (key) => {
      const suggestion = stripped(key);
      if (suggestion === key) return undefined;
      const reason = `${name} ${quoted(key)} has a stray symbol; ${evidence}`;
      return { cause, reason, suggestion, confidence: 0.85 };
    });
  },
};
