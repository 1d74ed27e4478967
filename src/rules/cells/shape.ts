/**
 * Labels whose shape is rare in their column, at any of three levels of detail.
 *
 * @module
 */
import { type ParsedColumn, textValue } from "../../schema/parsed_column.ts";
import { countOf, type Counts, recurring, tally } from "../../schema/vocabulary.ts";
import { quantile, sorted, sum } from "../../stats/summary.ts";
import { reshaped, shapeOf, withoutLengths } from "../../text/shape.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { holdsIn, isStrict, quoted, rowShare, type Support } from "../wording.ts";
import { evidenceByForm, learntLevels, rareCount } from "./by_level.ts";

/** `Gate B-12` is `Aaaa A-99`, then `Aa A-9`, then the kinds of character that it has: ` -9Aa`. */
function shapesOf(text: string): [exact: string, runs: string, kinds: string] {
  const exact = shapeOf(text);
  const runs = withoutLengths(exact);
  return [exact, runs, [...new Set(runs)].sort().join("")];
}

const DETAILS = ["exact", "runs", "kinds"] as const;
const MOST_SHAPES = 300;
/** A shape is doubted if it has at most this fraction of the commonest one's rows. */
const RARE = 0.5;

/** The shapes at one level of detail, counted by rows. */
interface Shapes extends Counts {
  /** The share of rows whose shape no other value has. */
  readonly unshared: number;
  /** A shape in at most so many rows is doubted. */
  readonly rare: number;
  /** A label of the commonest shape. */
  readonly example: string;
}

interface ShapeRule {
  readonly shapes: readonly Shapes[];
  readonly rows: number;
  /** Quantiles of the labels' lengths, by row: 5%, 50% and 95%. */
  readonly lengths: readonly number[];
  /** Whether the codes are padded with zeros, which a spreadsheet may have dropped. */
  readonly padded: boolean;
  /** If they end in a counter, which grows longer in later rows: the labels that lie far from it. */
  readonly counter?: { readonly strays: readonly string[] };
}

function countShapes(levels: readonly [string, number][], shapes: readonly string[]): Shapes {
  const [rows, values] = [new Map<string, number>(), new Map<string, number>()];
  levels.forEach(([, count], at) => {
    tally(rows, shapes[at], count);
    tally(values, shapes[at]);
  });
  const total = sum([...rows.values()]);
  const common = recurring(rows, MOST_SHAPES);
  const rare = rareCount([...rows.values()], RARE);
  const unshared = sum([...rows].map(([shape, count]) => values.get(shape) === 1 ? count : 0));
  const [example = ""] = levels[shapes.indexOf(common.items[0])] ?? [];
  return { ...common, unshared: unshared / total, rare, example };
}

function endingNumber(key: string): number {
  return Number(/(?<!\d)[1-9]\d*$/.exec(key)?.[0]);
}

/** The counter that labels end in, if their numbers follow each other closely and are not padded. */
function counterOf(
  { levels: { keys } }: ParsedColumn,
  sample: readonly string[],
  usual: string,
): ShapeRule["counter"] {
  const numbers = sorted(sample.map(endingNumber));
  const [low, high] = [quantile(numbers, 0.1), quantile(numbers, 0.9)];
  if (numbers.length <= 0.9 * sample.length || high - low >= 20 * keys.length) return undefined;
  const outside = (key: string): boolean =>
    Math.abs(endingNumber(key) - (low + high) / 2) > high - low;
  return {
    strays: keys.filter((key) => key.length !== usual.length && outside(key)).slice(0, MOST_SHAPES),
  };
}

/** Whether a label differs from the usual shape only as a counter does that has gained or lacks a digit. */
function isCounted(
  key: string,
  { counter, shapes: [{ items: [usual = ""] }] }: ShapeRule,
): boolean {
  return counter !== undefined && !counter.strays.includes(key) && endingNumber(key) > 0 &&
    shapeOf(key).replace(/9+$/, "") === usual.replace(/9+$/, "");
}

function supportAt({ shapes, rows }: ShapeRule, detail: number): Support {
  return { holds: shapes[detail].counts[0] ?? 0, rows };
}

/** How surprising a label's shape is in a column that has this `rule`: the log of how much rarer than the commonest. */
export function shapeSurprise(rule: unknown, key: string): number {
  const { shapes: [, runs] } = rule as ShapeRule;
  return Math.log((runs.counts[0] ?? 1) / countOf(runs, withoutLengths(shapeOf(key))));
}

/** A column of labels keeps to its usual shapes. */
export const shape: CellRuleType<ShapeRule> = {
  learn(column) {
    if (column.spec.kind !== "label" || column.spec.format.boolean) return undefined;
    const levels = learntLevels(column);
    if (levels.length === 0) return undefined;
    const keys = levels.map(([key]) => key);
    const all = keys.map(shapesOf);
    const shapes = DETAILS.map((_, detail) => countShapes(levels, all.map((own) => own[detail])));
    const lengths = sorted(
      levels.flatMap(([key, count]) => Array(Math.min(count, 20)).fill(key.length)),
    );
    return {
      shapes,
      rows: sum(levels.map(([, count]) => count)),
      lengths: [0.05, 0.5, 0.95].map((share) => quantile(lengths, share)),
      padded: keys.some((key) => /^0\d+$/.test(key)),
      counter: column.spec.role === "id"
        ? counterOf(column, keys, shapes[0].items[0] ?? "")
        : undefined,
    };
  },

  describe(rule, name) {
    const [{ items: [usual = ""], example }, support] = [rule.shapes[0], supportAt(rule, 0)];
    return usual.includes("9") && /\D/.test(example) && isStrict(support)
      ? {
        kind: "format",
        statement: `${name} has a pattern like ${quoted(example)}`,
        evidence: holdsIn(support),
      }
      : undefined;
  },

  check(rule, column) {
    const { name } = column;
    const causes = rule.shapes.map(({ example }, detail) =>
      causeOf({
        kind: "format",
        columns: [name],
        summary: `${name} breaks its pattern`,
        evidence: `${rowShare(supportAt(rule, detail))} have a pattern like ${quoted(example)}`,
      })
    );
    return evidenceByForm(column, (key) => {
      const own = shapesOf(key);
      const rare = rule.shapes.map((shapes, at) => countOf(shapes, own[at]) <= shapes.rare);
      if (!rare.includes(true) || isCounted(key, rule)) return undefined;
      // The sentence gives the finest pattern that most rows have.
      const usual = rare.findIndex((isRare, at) =>
        isRare && 2 * supportAt(rule, at).holds > rule.rows
      );
      const detail = usual < 0 ? rare.lastIndexOf(true) : usual;
      const [wanted] = rule.shapes[detail].items;
      const rewritten = reshaped(key, rule.shapes[0].items[0] ?? "", rule.padded)
        .find((form) => shapesOf(form)[detail] === wanted);
      return {
        cause: causes[detail],
        reason: () => `${name} is ${quoted(key)}; ${causes[detail].evidence}`,
        candidate: rewritten ? textValue(rewritten) : undefined,
        measurements: { rewritable: rewritten !== undefined },
      };
    });
  },

  measure({ shapes, rows, lengths: [short, median, long], counter }, { vocabulary }, { key }) {
    if (key === "") return undefined;
    const [own, count] = [shapesOf(key), countOf(vocabulary, key)];
    const measured: Record<string, number | boolean> = {
      length: key.length,
      relativeLength: key.length / median,
      beyondLengths: key.length - Math.min(long, Math.max(short, key.length)),
      lengthSpread: (long - short) / median,
      digits: own[0].replace(/[^9]/g, "").length / key.length,
      letters: own[0].replace(/[^Aa]/g, "").length / key.length,
      // A small letter before a capital, or after two, is rare in any language.
      mixedCase: /aA|AAa/.test(own[0]),
      mixedDigits: /9[Aa]|[Aa]9/.test(own[0]),
      counter: counter !== undefined,
    };
    DETAILS.forEach((detail, at) => {
      const others = Math.max(0, countOf(shapes[at], own[at]) - count);
      measured[`${detail}Share`] = others / rows;
      measured[`${detail}Commonest`] = (shapes[at].counts[0] ?? 1) / rows;
      measured[`${detail}Unshared`] = shapes[at].unshared;
    });
    return measured;
  },
};
