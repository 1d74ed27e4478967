/**
 * Codes that break their column's pattern. A cell's *shape* has 9 for each digit, A for each
 * capital and a for each small letter: `SO-1042` has the shape `AA-9999`.
 *
 * @module
 */
import { quantile, sorted, sum } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import type { RuleColumn } from "../table.ts";
import { holdsIn, quoted, rowShare, type Support } from "../wording.ts";
import { violationsByLevel } from "./by_level.ts";

interface PatternRule extends Support {
  /** Whether the lengths of the runs of digits and letters count. */
  readonly exact: boolean;
  /** The shapes that the column's codes have, commonest first. */
  readonly shapes: readonly string[];
  /** Codes of other shapes that recur, and so are meant. */
  readonly accepted: readonly string[];
  readonly example: string;
  /** Whether the codes are padded with zeros, which a spreadsheet may have dropped. */
  readonly padded: boolean;
  /** Only for a counter, which grows longer in later rows: the codes that are known to be too long. */
  readonly tooLong?: readonly string[];
}

const LEAST_ROWS = 30;
/** Codes of varied lengths have a pattern only if there are so many different ones. */
const LEAST_VARIED = 60;
/** A column has a pattern if its commonest shape has this share of the rows, or its first two do. */
const COVERED = { one: 0.7, two: 0.9 };
/** Lengths count if this share of the commonest shape's rows agree on them. */
const SAME_LENGTHS = 0.97;
/** Another shape is meant if it has this share of the rows, unless it is a notation of the first. */
const OWN_SHAPE = 0.02;
/** Where lengths vary, so do shapes, and one that so many different codes have is meant too. */
const OWN_CODES = 10;
/** The shapes of words, street addresses, e-mail addresses, paths and URLs. */
const NO_CODE = /Aa|a a|a 9|@|^\/|:\/\/|a\/a/;
/** A counter's values are on average no further apart than this, even in a sample of its rows. */
const COUNTER_GAP = 20;
/** So many codes show how far a column's numbers spread. */
const COUNTER_SAMPLE = 5000;

/** Whether codes end in numbers that follow each other closely. */
function isCounter(codes: readonly string[]): boolean {
  const stride = Math.ceil(codes.length / COUNTER_SAMPLE);
  const sample = codes.filter((_, at) => at % stride === 0);
  const numbers = sorted(sample.map((code) => Number(/\d+$/.exec(code)?.[0])));
  return quantile(numbers, 0.9) - quantile(numbers, 0.1) < COUNTER_GAP * stride * numbers.length;
}

/** Whether a code has `shape`, but for more digits at its end. */
function isLonger(code: string, shape: string): boolean {
  return code.length > shape.length && shape.endsWith("9") &&
    exactShape(code) === shape.padEnd(code.length, "9");
}

const ASCII_SHAPES = Array.from(
  { length: 128 },
  (_, code) => characterShape(String.fromCharCode(code)),
);

function characterShape(character: string): string {
  if (character >= "0" && character <= "9") return "9";
  if (character !== character.toLowerCase()) return "A";
  return character !== character.toUpperCase() ? "a" : character;
}

function exactShape(text: string): string {
  let shape = "";
  for (let i = 0; i < text.length; i++) {
    shape += ASCII_SHAPES[text.charCodeAt(i)] ?? characterShape(text[i]);
  }
  return shape;
}

/** Whether `text` has an exact `shape`. It is quicker than to spell its own out. */
function hasShape(text: string, shape: string): boolean {
  for (let i = 0; i < text.length; i++) {
    if (ASCII_SHAPES[text.charCodeAt(i)] !== shape[i]) return false;
  }
  return text.length === shape.length;
}

function withoutLengths(shape: string): string {
  return shape.replace(/([9Aa])\1+/g, "$1");
}

function shapeOf(text: string, exact: boolean): string {
  return exact ? exactShape(text) : withoutLengths(exactShape(text));
}

/** A code in the usual shape, if it differs only in separators, case, lost zeros or a remark. */
function rewritten(text: string, rule: Pick<PatternRule, "exact" | "shapes" | "padded">) {
  const [usual] = rule.shapes;
  const fits = (other: string): boolean => shapeOf(other, rule.exact) === usual;
  const candidates = [text.toUpperCase(), text.toLowerCase()];
  if (rule.exact) {
    const characters = text.match(/[\p{L}\d]/gu) ?? [];
    const filled = usual.replace(/[9Aa]/g, (slot) => {
      const next = characters.shift() ?? "?";
      return slot === "a" ? next.toLowerCase() : next.toUpperCase();
    });
    if (characters.length === 0) candidates.push(filled);
    if (rule.padded && /^[1-9]\d*$/.test(text) && text.length >= usual.length - 2) {
      candidates.push(text.padStart(usual.length, "0"));
    }
  }
  // Only a remark in brackets is dropped. Other words, such as an extension, may matter.
  candidates.push(text.replace(/ ?[([][^([]*[)\]]$/, ""));
  return candidates.find(fits);
}

/** By shape, the levels that have it, the shape of the most rows first. */
function byShape(column: RuleColumn, shapes: readonly string[]): [string, number[], number][] {
  const { counts } = column;
  return [...Map.groupBy(shapes.keys(), (level) => shapes[level])]
    .map(([shape, levels]): [string, number[], number] => [
      shape,
      levels,
      sum(levels.map((level) => counts[level])),
    ]).sort((a, b) => b[2] - a[2]);
}

/** Whether codes are numbers that run on through a change of length, as from 990 to 1010. */
function countsOn(keys: readonly string[]): boolean {
  const starts = new Set(keys.map((key) => {
    const [digits = ""] = /(?<!\d)[1-9]\d*$/.exec(key) ?? [];
    return `${digits.length} ${digits[0] === "9" ? 9 : digits.slice(0, 2)}`;
  }));
  return [1, 2, 3, 4, 5, 6, 7, 8].some((length) =>
    starts.has(`${length} 9`) && starts.has(`${length + 1} 10`)
  ) &&
    !keys.some((key) => /(?<!\d)0\d+$/.test(key));
}

/** A column of codes keeps to its pattern. */
export const pattern: CellRuleType<PatternRule> = {
  learn(column) {
    if (column.spec.kind !== "label" || column.spec.role === "text") return undefined;
    const { counts, levels: { keys } } = column;
    const rows = sum(counts);
    if (rows < LEAST_ROWS || keys.length < 8) return undefined;
    const exactShapes: string[] = [];
    for (const key of keys) {
      const last = exactShapes[exactShapes.length - 1];
      exactShapes.push(last !== undefined && hasShape(key, last) ? last : exactShape(key));
    }
    const looseShapes = new Map(
      [...new Set(exactShapes)].map((shape) => [shape, withoutLengths(shape)]),
    );
    const loose = byShape(column, exactShapes.map((shape) => looseShapes.get(shape)!));
    const [[first, members, most], [, , second] = ["", [], 0]] = loose;
    const isCode = first.includes("9") && !NO_CODE.test(first);
    if (!isCode || (most < COVERED.one * rows && most + second < COVERED.two * rows)) {
      return undefined;
    }

    const strict = byShape(column, exactShapes);
    const lengths = strict.filter(([shape]) => withoutLengths(shape) === first);
    // Numbers that are drawn evenly are short one time in ten, and a counter starts short.
    const exact = lengths[0][2] >= SAME_LENGTHS * most &&
      (lengths.length === 1 || !countsOn(members.map((level) => keys[level])));
    // A short list of codes of varied lengths, such as diagnoses, has rare ones of other shapes too.
    if (!exact && keys.length < LEAST_VARIED) return undefined;
    const [usual, ...rest] = exact ? strict : loose;
    const padded = usual[1].some((level) => /^0\d+$/.test(keys[level]));
    const base = { exact, shapes: [usual[0]], padded };
    const isMeant = ([, levels, count]: typeof usual): boolean =>
      (count >= Math.max(3, OWN_SHAPE * rows) || (!exact && levels.length >= OWN_CODES)) &&
      (count > usual[2] / 2 || !levels.every((level) => rewritten(keys[level], base)));
    const meant = [usual, ...rest.filter(isMeant)];
    const accepted = rest.filter((group) => !meant.includes(group)).flatMap(([, levels]) => levels)
      .filter((level) =>
        counts[level] >= 3 && /\d/.test(keys[level]) && !rewritten(keys[level], base)
      );
    return {
      ...base,
      shapes: meant.map(([shape]) => shape),
      accepted: accepted.map((level) => keys[level]),
      tooLong: column.spec.role === "id" && isCounter(usual[1].map((level) => keys[level]))
        ? keys.filter((key) => isLonger(key, usual[0]))
        : undefined,
      example: column.written(usual[1][0]),
      holds: sum(meant.map(([, , count]) => count)),
      rows,
    };
  },

  describe: (rule, name) =>
    rule.shapes[0] === "9" && rule.holds === rule.rows ? undefined : {
      kind: "format",
      statement: `${name} has a pattern like ${quoted(rule.example)}`,
      evidence: holdsIn(rule),
    },

  check(rule, column) {
    const { name } = column;
    const [shapes, accepted] = [new Set(rule.shapes), new Set(rule.accepted)];
    const evidence = `${rowShare(rule)} have a pattern like ${quoted(rule.example)}`;
    const summary = `${name} breaks its pattern`;
    const cause = causeOf({ kind: "format", columns: [name], summary, evidence });
    const tooLong = rule.tooLong && new Set(rule.tooLong);
    const hasGrown = (key: string): boolean =>
      tooLong?.has(key) === false && isLonger(key, rule.shapes[0]);
    // Most codes have the very shape of the last one that passed.
    let passed: string | undefined;
    return violationsByLevel(column, (key) => {
      if (passed !== undefined && hasShape(key, passed)) return undefined;
      const fits = shapes.has(shapeOf(key, rule.exact));
      if (fits) passed = exactShape(key);
      if (fits || accepted.has(key) || hasGrown(key)) return undefined;
      const reason = `${name} is ${quoted(key)}; ${evidence}`;
      return { cause, reason, suggestion: rewritten(key, rule), confidence: 0.85 };
    });
  },
};
