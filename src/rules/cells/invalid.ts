/**
 * Cells in a column of numbers or dates that are neither: a word, a number with a remark, or an
 * amount in another unit.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import { editDistance } from "../../text/nearest.ts";
import { parseNumber } from "../../text/parse/number.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import type { RuleColumn } from "../table.ts";
import { quoted, rowShare, type Support } from "../wording.ts";
import { writerOf } from "../writer.ts";
import { convert, isUnit } from "./units.ts";

interface InvalidRule extends Support {
  /** Words so common in the column that they are a way to say "no value", not a slip. */
  readonly markers: readonly string[];
  /** The lowest and the highest of its numbers. */
  readonly ends: readonly number[];
}

/** A word that so many rows hold, and such a share of them, is a marker. */
const MARKER = { rows: 10, share: 0.01 };
/** A number, then whatever else. */
const LEADING_NUMBER = /^([^\d\p{L}]{0,3}\d(?:[\d.,]*\d)?)(\s*)(\D.*)$/su;
const LOOK_ALIKES: Readonly<Record<string, string>> = { O: "0", o: "0", l: "1", I: "1" };

/** What a cell that is no number probably means, and the unit that it is in, if it names one. */
function readLoosely(text: string, column: RuleColumn): { value?: number; unit?: string } {
  const { decimal = ".", unit: usual } = column.spec.format;
  const number = (digits: string, mark = decimal): number | undefined => {
    const value = parseNumber(digits, mark);
    return Number.isFinite(value) ? value : undefined;
  };
  const [, digits, space, rest] = LEADING_NUMBER.exec(text) ?? [];
  const amount = digits && number(digits);
  if (typeof amount === "number" && !/\d/.test(rest)) {
    if (usual && editDistance(rest.replace(/s$/, ""), usual) <= usual.length / 3) {
      return { value: amount };
    }
    if (isUnit(rest) && (space || rest.length > 1 || usual || rest === "g")) {
      const own = usual ?? wordsOf(column.name).split(" ").findLast(isUnit);
      return { value: own === undefined ? amount : convert(amount, rest, own), unit: rest };
    }
    // A remark after the number: 7.64 (estimate), 12*. A word might be a unit or a multiplier.
    if (/^[([*?!]/.test(rest)) return { value: amount };
  }
  const retyped = /\d/.test(text) && text.replace(/[OolI]/g, (letter) => LOOK_ALIKES[letter]);
  return {
    value: number(text, decimal === "." ? "," : ".") ?? (retyped ? number(retyped) : undefined),
  };
}

/** A column of numbers or dates holds nothing else. */
export const invalid: CellRuleType<InvalidRule> = {
  learn(column, table) {
    if (column.spec.kind === "label") return undefined;
    const least = Math.max(MARKER.rows, MARKER.share * table.rows);
    const markers = [...Map.groupBy(column.invalid.values(), (word) => word)]
      .filter(([word, cells]) =>
        cells.length >= least && readLoosely(word, column).value === undefined
      )
      .map(([word]) => word).sort();
    const holds = column.ascending.length;
    return {
      markers,
      ends: [column.ascending[0] ?? 0, column.ascending[holds - 1] ?? 0],
      holds,
      rows: holds + column.invalid.size,
    };
  },

  describe: () => undefined,

  *check(rule, column) {
    const { name, spec: { kind, format } } = column;
    const noun = kind === "datetime" ? "date" : format.clock ? "time of day" : "number";
    const columns = [name];
    const evidence = `${rowShare(rule)} hold a ${format.unit ? `number in ${format.unit}` : noun}`;
    const word = causeOf({
      kind: "invalid",
      columns,
      summary: `${name} is not a ${noun}`,
      evidence,
    });
    const summary = format.unit ? `${name} is in another unit` : `${name} has a unit after it`;
    const unitCause = causeOf({ kind: "format", columns, detail: "unit", summary, evidence });
    for (const [row, text] of column.invalid) {
      if (rule.markers.includes(text)) continue;
      const { value, unit } = noun === "number" ? readLoosely(text, column) : {};
      // Where the column's own unit is unknown, only an ordinary amount can be in it.
      const fits = unit === undefined || (value! >= rule.ends[0] && value! <= rule.ends[1]);
      const suggestion = value === undefined || !fits
        ? undefined
        : writerOf(column)(value, unit && Math.max(2, column.decimals) || undefined);
      const fault = unit !== undefined
        ? `in ${unit}; ${evidence}${format.unit ? "" : " without a unit"}`
        : `which is not a ${/^[+-]?(inf(inity)?|∞)$/i.test(text) ? "finite number" : noun}`;
      const reason = `${name} is ${quoted(text)}, ${fault}`;
      yield {
        row,
        column: name,
        cause: unit ? unitCause : word,
        reason,
        suggestion,
        confidence: 1,
      };
    }
  },
};
