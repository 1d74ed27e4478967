import { textValue } from "../../schema/parsed_column.ts";
import { sum } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { quoted, rowShare, type Support, supportOf } from "../wording.ts";
import { evidenceByLevel } from "./by_level.ts";

/** Symbols at either end of a label that no word or name starts or ends with. */
const STRAY = "*^~|\\_=;,";
/** What may stand between a label and such a symbol. */
const SEPARATORS = " -.";
/** Longer labels than this, on average, are free text. */
const LONGEST = 30;

function stripped(label: string): string {
  let [start, end] = [0, label.length];
  const isExtra = (at: number): boolean =>
    STRAY.includes(label[at]) || SEPARATORS.includes(label[at]);
  if (STRAY.includes(label[end - 1])) { while (end > 0 && isExtra(end - 1)) end--; }
  if (STRAY.includes(label[0])) {
    while (start < end && (STRAY + " ").includes(label[start])) start++;
  }
  return label.slice(start, end) || label;
}

/** Labels and names have no stray symbol at their ends, as in `Boston*`. */
export const symbols: CellRuleType<Support> = {
  learn(column) {
    const { kind } = column.spec;
    if (kind !== "label" || !column.isText) return undefined;
    const { counts, levels: { keys } } = column;
    if (sum(keys.map((key) => key.length)) > LONGEST * keys.length) return undefined;
    const rows = sum(counts);
    const marked = sum(counts.filter((_, level) => stripped(keys[level]) !== keys[level]));
    return 2 * marked > rows ? undefined : { rows, holds: rows - marked };
  },

  check(rule, column) {
    const { name } = column;
    const [summary, evidence] = [`${name} has a stray symbol`, `${rowShare(rule)} have none`];
    const cause = causeOf({
      kind: "format",
      columns: [name],
      detail: "symbol",
      summary,
      evidence,
      cosmetic: true,
    });
    return evidenceByLevel(column, (key) => {
      const bare = stripped(key);
      return bare === key ? undefined : {
        cause,
        reason: () => `${name} ${quoted(key)} has a stray symbol; ${evidence}`,
        candidate: textValue(bare),
        restates: true,
        measurements: { ...supportOf(rule), removed: key.length - bare.length },
      };
    });
  },
};
