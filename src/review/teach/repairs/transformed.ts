/**
 * Repairs that make in other values the transformations that corrections made.
 *
 * @module
 */
import { forEach } from "../../../stats/loops.ts";
import { quantile, sorted } from "../../../stats/summary.ts";
import type { Work } from "../../../work.ts";
import { coarseShape, shapesOf } from "../shapes.ts";
import { chanceOf, PRIOR, type Repair, type Reviewed, type ReviewedColumn } from "./repair.ts";
import { isRespelling, type Transformation, transformationsOf } from "./transformations.ts";

/** The most transformations that are tried on a column, and the most corrections that they come from. */
const MOST = { transformations: 8, corrections: 300 };
/** A number is far off from this many robust standard deviations, on a logarithmic scale. */
const FAR = 3;

/** What speaks for a transformation of one value: the prior, and how many corrections are like it. */
interface Support {
  readonly prior: number;
  readonly agreeing: number;
}

/** The support for turning a column's `at`-th value, which is in `row`, into `to`, if there is any. */
type Supporter = (
  value: { text: string; at: number; row: number },
  to: string,
) => Support | undefined;

/** A new text is plainly right if the column has it more often, or has its shape more often. */
function* textSupporter(
  { values }: ReviewedColumn,
  examples: readonly Reviewed[],
): Work<Supporter> {
  const { each, rows } = yield* shapesOf(values);
  const commonest = rows.values().reduce((a, b) => Math.max(a, b));
  const shapes = new Set(examples.map(({ from }) => coarseShape(from)));
  const hasLetters = (text: string): boolean => /\p{L}/u.test(text);
  // To drop a word may change what a label means.
  const dropsWords = examples.some(({ from, to }) => hasLetters(to) && !isRespelling(from, to));
  // That `FIXED` joins `Fixed` is no reason to make up `Nasa`.
  const inventions = examples.filter(({ to }) => !values.has(to) || !hasLetters(to)).length;
  return ({ text, at }, to) => {
    if ((values.get(to)?.length ?? 0) > values.get(text)!.length) {
      return { prior: dropsWords ? PRIOR.unsupported : PRIOR.plain, agreeing: examples.length };
    }
    if (inventions === 0) return undefined;
    const own = rows.get(each[at])!;
    const isTidier = !dropsWords && own < commonest && (rows.get(coarseShape(to)) ?? 0) > own;
    const prior = !isTidier ? PRIOR.unsupported : shapes.has(each[at]) ? PRIOR.plain : PRIOR.likely;
    return { prior, agreeing: inventions };
  };
}

/** A number is rescaled if it is far off and then would not be. Its sign is changed if that is the rarer. */
function numberSupporter(
  { parsed }: ReviewedColumn,
  examples: readonly Reviewed[],
  factor: number,
): Supporter {
  const support = { prior: PRIOR.likely, agreeing: examples.length };
  const numberAt = (row: number): number => parsed.valueAt(row).number;
  if (factor < 0) {
    const sign = Math.sign(numberAt(examples[0].row));
    const isRarer = Math.sign(quantile(parsed.ascending, 0.5)) !== sign;
    return ({ row }) => isRarer && Math.sign(numberAt(row)) === sign ? support : undefined;
  }
  const sizeOf = (number: number): number => Math.log(Math.abs(number));
  const sizes = sorted(parsed.values.filter(Boolean).map(sizeOf));
  const median = quantile(sizes, 0.5);
  const spread = 1.48 * quantile(sorted(sizes.map((size) => Math.abs(size - median))), 0.5);
  const isFar = (number: number): boolean => Math.abs(sizeOf(number) - median) > FAR * spread;
  return ({ row }) => isFar(numberAt(row)) && !isFar(numberAt(row) * factor) ? support : undefined;
}

/** The transformations that make a column's corrections, each with those: the one that makes most first. */
function candidatesOf({ parsed, reviewed }: ReviewedColumn): [Transformation, Reviewed[]][] {
  const changes = new Map(
    reviewed.filter(({ from, to }) => from !== to).map((one) => [one.from, one]),
  );
  const found = new Map<string, [Transformation, Reviewed[]]>();
  for (const change of changes.values().take(MOST.corrections)) {
    for (const one of transformationsOf(parsed, change)) {
      found.getOrInsert(one.name, [one, []])[1].push(change);
    }
  }
  return [...found.values()].sort(([, a], [, b]) => b.length - a.length).slice(
    0,
    MOST.transformations,
  );
}

/** Adds the repairs of each transformation, where they are likelier than those in `repairs`. */
export function* addTransformed(column: ReviewedColumn, repairs: Map<string, Repair>): Work<void> {
  const values = [...column.values];
  // What a value was corrected to is right, so a transformation that would change it is contradicted.
  const outcomes = new Map([
    ...column.reviewed.map(({ to }) => [to, to] as const),
    ...column.reviewed.map(({ from, to }) => [from, to] as const),
  ]);
  for (const [transformation, examples] of candidatesOf(column)) {
    const { factor, apply } = transformation;
    const supportOf = factor === undefined
      ? yield* textSupporter(column, examples)
      : numberSupporter(column, examples, factor);
    const offers: (Support & { text: string; to: string })[] = [];
    let contrary = 0;
    yield* forEach(values.length, 16, (at) => {
      const [text, [row]] = values[at];
      const to = apply(text, row);
      const support = to && to !== text && supportOf({ text, at, row }, to);
      if (!support) return;
      if ((outcomes.get(text) ?? to) !== to) contrary++;
      else if (chanceOf(support.prior, support.agreeing, 0) >= 0.5) {
        offers.push({ ...support, text, to });
      }
    });
    for (const { text, to, prior, agreeing } of offers) {
      const chance = chanceOf(prior, agreeing, contrary);
      if (chance <= (repairs.get(text)?.chance ?? 0)) continue;
      repairs.set(text, { to, chance, example: examples[0], transformation });
    }
  }
}
