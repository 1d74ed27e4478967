/**
 * A second notation in a column of numbers or dates: `5%` among `0.05`, `€` among `$`, or
 * `31/01/2024` among `2024-01-31`.
 *
 * @module
 */
import { quantile, sorted } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import type { RuleColumn } from "../table.ts";
import { holdsIn, quoted, rowShare, type Support } from "../wording.ts";
import { affixesOf, writerOf } from "../writer.ts";

/**
 * Only notations that the training rows show to be the exception are reported. A later file that
 * is written in a new way throughout is read like any other.
 */
interface NotationRule extends Support {
  /** A cell in the usual notation. */
  readonly example: string;
  /** The other notations, each with what its values must be multiplied by; 0 if that is unknown. */
  readonly others: readonly (readonly [notation: string, factor: number])[];
}

/** The usual notation is that of more than this share of the rows. */
const USUAL = 0.55;
const PLAIN = /^[-+\d.,]*$/;

function notationOf(text: string, { spec: { kind } }: RuleColumn): string {
  if (kind === "number") {
    // A unit's plural and the space before it are no other notation.
    return PLAIN.test(text) ? "#" : affixesOf(text).replace(/\s|(?<=\p{L}{2})s$/gu, "");
  }
  if (text[4] === "-" && text[7] === "-") return "Y-9-9";
  return text.replace(/[T ,]+\d\d?:\d\d.*$/, "").replace(/(?<=\d)(st|nd|rd|th)/, "")
    .replace(/\p{L}+/gu, "a").replace(/\d{4}/, "Y").replace(/\d+/g, "9");
}

/** What turns the values of a notation into those of the usual one. */
function factorOf(notation: string, usual: string, ratio: number): number {
  if (notation.includes("%") !== usual.includes("%")) {
    const scaled = notation.includes("%") ? 0.01 : 100;
    return Math.abs(Math.log(ratio * scaled)) < Math.abs(Math.log(ratio)) ? scaled : 1;
  }
  // Two currencies or units cannot be converted by looking at them.
  return notation === "#" || usual === "#" || !usual.includes("#") ? 1 : 0;
}

/** A column of numbers or dates keeps to one notation. */
export const notation: CellRuleType<NotationRule> = {
  learn(column) {
    const { spec: { kind, format }, values } = column;
    if (kind === "label" || !column.isText || format.clock || format.boolean) return undefined;
    const groups = new Map<string, number[]>();
    for (let row = 0; row < values.length; row++) {
      const text = Number.isNaN(values[row]) ? "" : column.text(row).trim();
      // A bound such as <1.2 is another kind of value, and zero needs no unit.
      if (text === "" || /^[<>≤≥]/.test(text) || values[row] === 0) continue;
      const key = notationOf(text, column);
      (groups.get(key) ?? groups.set(key, []).get(key)!).push(row);
    }
    if (groups.size < 2) return undefined;
    const [[usual, own], ...rest] = [...groups].sort(([, a], [, b]) => b.length - a.length);
    const rows = rest.reduce((total, [, { length }]) => total + length, own.length);
    if (own.length <= USUAL * rows) return undefined;
    const median = (some: number[]): number =>
      quantile(sorted(some.map((row) => Math.abs(values[row]))), 0.5);
    const others = rest.map(([key, some]) =>
      [key, factorOf(key, usual, median(some) / median(own))] as const
    );
    return { example: column.text(own[0]).trim(), others, holds: own.length, rows };
  },

  describe: (rule, name) => ({
    kind: "format",
    statement: `${name} is written like ${quoted(rule.example)}`,
    evidence: holdsIn(rule),
  }),

  *check(rule, column) {
    if (!column.isText) return;
    const { name, values } = column;
    const factors = new Map(rule.others);
    const evidence = `${rowShare(rule)} are written like ${quoted(rule.example)}`;
    const summary = `${name} is in another notation`;
    const cause = causeOf({ kind: "format", columns: [name], summary, evidence });
    for (let row = 0; row < values.length; row++) {
      if (Number.isNaN(values[row]) || values[row] === 0) continue;
      const text = column.text(row).trim();
      const factor = /^[<>≤≥]/.test(text) ? undefined : factors.get(notationOf(text, column));
      if (factor === undefined) continue;
      const suggestion = factor > 0 ? writerOf(column)(values[row] * factor) : undefined;
      const reason = `${name} is ${quoted(text)}; ${evidence}`;
      yield { row, column: name, cause, reason, suggestion, confidence: 1 };
    }
  },
};
