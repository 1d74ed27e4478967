/**
 * Cells in a column of numbers or dates that are neither: a word, a number with a remark, or an
 * amount in another unit.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import { markersOf } from "../../schema/markers.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { editDistance } from "../../text/nearest.ts";
import { parseNumber } from "../../text/parse/number.ts";
import { convert, isUnit } from "../../text/units.ts";
import { causeOf, type CellRuleType, type Evidence } from "../contract.ts";
import { quoted, rowShare, type Support, supportOf } from "../wording.ts";
import { numberValue } from "../writer.ts";

interface InvalidRule extends Support {
  /** Words that clean rows hold, and that are therefore a way to say "no value". */
  readonly markers: readonly string[];
  /** The lowest and the highest of its numbers. */
  readonly ends: readonly number[];
}

/** A number, then whatever else. */
const LEADING_NUMBER = /^([^\d\p{L}]{0,3}\d(?:[\d.,]*\d)?)(\s*)(\D.*)$/su;
const NO_READING: LooseReading = {};
const LOOK_ALIKES: Readonly<Record<string, string>> = { O: "0", o: "0", l: "1", I: "1" };

/** What a cell that is no number may mean. */
interface LooseReading {
  readonly value?: number;
  /** The unit that it names. */
  readonly unit?: string;
  /** Whether a character that means nothing was dropped to read it. */
  readonly stray?: boolean;
}

function readLoosely(text: string, column: ParsedColumn): LooseReading {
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
  const value = number(text, decimal === "." ? "," : ".") ??
    (retyped ? number(retyped) : undefined);
  if (value !== undefined) return { value };
  return { value: number(text.replace(/[^-\d.,]/, "")), stray: true };
}

/** A column of numbers or dates holds nothing else. */
export const invalid: CellRuleType<InvalidRule> = {
  learn(column, _, clean) {
    if (column.cells.role === "category") return undefined;
    // Among rows that may be wrong, even a common word is for the judge to weigh.
    const markers = clean ? markersOf(column.cells, clean) : [];
    const holds = column.ascending.length;
    return {
      markers,
      ends: [column.ascending[0] ?? 0, column.ascending[holds - 1] ?? 0],
      holds,
      rows: holds + column.invalid.size,
    };
  },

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
    const markers = new Set(rule.markers);
    const evidenceFor = (text: string): Evidence => {
      const { value, unit, stray } = noun === "number" ? readLoosely(text, column) : NO_READING;
      // Where the column's own unit is unknown, only an ordinary amount can be in it.
      const ordinary = value! >= rule.ends[0] && value! <= rule.ends[1];
      const fault = unit !== undefined
        ? `in ${unit}; ${evidence}${format.unit ? "" : " without a unit"}`
        : `which is not a ${/^[+-]?(inf(inity)?|∞)$/i.test(text) ? "finite number" : noun}`;
      return {
        cause: unit ? unitCause : word,
        reason: () => `${name} is ${quoted(text)}, ${fault}`,
        candidate: unit === undefined || ordinary
          ? numberValue(column, value, unit && Math.max(2, column.decimals) || undefined)
          : undefined,
        restates: unit !== undefined,
        measurements: {
          ...supportOf(rule),
          ...{ unit: unit !== undefined, readable: value !== undefined, ordinary, stray },
          length: text.length,
          digits: text.replace(/\D/g, "").length / text.length,
          letters: text.replace(/\P{L}/gu, "").length,
        },
      };
    };
    const known = new Map<string, Evidence>();
    for (const [row, text] of column.invalid) {
      if (!markers.has(text)) yield [row, known.getOrInsertComputed(text, evidenceFor)];
    }
  },
};
