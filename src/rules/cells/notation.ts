/**
 * A second notation in a column of numbers or dates: `5%` among `0.05`, `€` among `$`, or
 * `31/01/2024` among `2024-01-31`.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { quantile, sorted } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { holdsIn, quoted, rowShare, type Support, supportOf } from "../wording.ts";
import { affixesOf, numberValue } from "../writer.ts";

/**
 * Only notations that the training rows show to be the exception are reported. A later file that
 * is written in a new way throughout is read like any other.
 */
interface NotationRule extends Support {
  /** A cell in the usual notation. */
  readonly example: string;
  /** The other notations, each with what its values must be multiplied by; 0 if that is unknown. */
  readonly others: readonly (readonly [notation: string, factor: number])[];
  /** For dates: the first and the last in the usual notation, and whether a day above 12 shows the order of the others. */
  readonly span: readonly number[];
  readonly ordered: boolean;
}

/** The usual notation is that of more than this share of the rows. */
const USUAL = 0.55;
/** The notations of dates that may start with the day or with the month. */
const DAY_OR_MONTH = /^9\W+9\W/;
const PLAIN = /^[-+\d.,]*$/;

function notationOf(text: string, { spec: { kind } }: ParsedColumn): string {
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

/** A date with its day and month exchanged; NaN if its day is no month. */
function swapped(instant: number): number {
  const date = new Date(instant);
  return date.getUTCDate() > 12
    ? NaN
    : date.setUTCMonth(date.getUTCDate() - 1, date.getUTCMonth() + 1);
}

/** The one reading of a date such as `05/03/2023` that lies within `span`, or else NaN. */
function likelierDate(instant: number, [first, last]: readonly number[]): number {
  const readings = [...new Set([instant, swapped(instant)])].filter((one) => !Number.isNaN(one));
  const within = readings.length > 1
    ? readings.filter((one) => one >= first && one <= last)
    : readings;
  return within.length === 1 ? within[0] : NaN;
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
    const usualValues = sorted(own.map((row) => values[row]));
    return {
      example: column.text(own[0]).trim(),
      others,
      span: [usualValues[0], usualValues[own.length - 1]],
      ordered: format.stated === true ||
        rest.some(([key, some]) =>
          DAY_OR_MONTH.test(key) && some.some((row) => Number.isNaN(swapped(values[row])))
        ),
      holds: own.length,
      rows,
    };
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
      const ambiguous = !rule.ordered && DAY_OR_MONTH.test(notationOf(text, column));
      const value = ambiguous
        ? likelierDate(values[row], rule.span)
        : values[row] * (factor || NaN);
      yield [row, {
        cause,
        reason: () => `${name} is ${quoted(text)}; ${evidence}`,
        candidate: numberValue(column, value),
        restates: true,
        measurements: { ...supportOf(rule), notations: factors.size, ambiguous, factor },
      }];
    }
  },
};
