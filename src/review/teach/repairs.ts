/**
 * Carries corrections to other cells: those with the same value, and those to which the same
 * transformation applies.
 *
 * One correction may be a rule, as `N.Y.` to `New York` is, or a fact about its row, as `Paris` to `Lyon`
 * is. A repair's chance is that of its being a rule, times the share of the reviewed cells that it gets
 * right. The first starts from what the table shows, and grows with each further correction.
 *
 * @module
 */
import { RELATIONS } from "../../rules/registry.ts";
import { sigmoid } from "../../stats/logistic.ts";
import { forEach } from "../../stats/loops.ts";
import { quantile, sorted } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import type { ColumnValues } from "../column_values.ts";
import type { CellCorrection, Review } from "../review.ts";
import { checkedRows } from "./examples.ts";
import { coarseShape, type JudgedTable } from "./judged_table.ts";
import { isRespelling, type Transformation, transformationsOf } from "./transformations.ts";

/** What a value should become, to go by the corrections of other cells. */
export interface Repair {
  readonly to: string;
  readonly chance: number;
  /** A correction that it repeats. */
  readonly example: CellCorrection;
  /** None where that correction was of the same value. */
  readonly transformation?: Transformation;
}

/** A cell that was reviewed. For a merge it is the value's first, or -1 if the table lacks the value. */
interface Reviewed extends CellCorrection {
  readonly row: number;
}

/** One column, and what a review says of its cells. */
interface ReviewedColumn {
  readonly judged: JudgedTable;
  readonly column: string;
  readonly values: ColumnValues;
  readonly reviewed: readonly Reviewed[];
}

/** The log-odds that one correction is a rule, by what the table shows. */
const PRIOR = { plain: 2.5, likely: 0.5, unsupported: -1.5 };
/** What each further correction that agrees adds to them. */
const AGREEMENT = 2;
/** The most transformations that are tried on a column, and the most corrections that they come from. */
const MOST = { transformations: 8, corrections: 300 };
/** A number is far off from this many robust standard deviations, on a logarithmic scale. */
const FAR = 3;

function chanceOf(prior: number, agreeing: number, contrary: number): number {
  return sigmoid(prior + AGREEMENT * (agreeing - 1)) * agreeing / (agreeing + contrary);
}

/** By column with a correction, its reviewed cells. A text that was typed for many rows is about those rows. */
function* reviewedColumns(judged: JudgedTable, review: Review): Work<ReviewedColumn[]> {
  const byColumn = new Map<string, Reviewed[]>();
  for (const [row, { corrections, changed }] of review.rows) {
    for (const [column, correction] of changed.length > 0 ? [] : corrections) {
      if (correction.kind !== "bulk") byColumn.getOrInsert(column, []).push({ ...correction, row });
    }
  }
  const [columns, checked] = [[] as ReviewedColumn[], checkedRows(judged, review)];
  for (const column of judged.columns.keys()) {
    const [own = [], decided = []] = [byColumn.get(column), review.values?.get(column)];
    const ofValues = Array.from(decided, ([from, to]) => ({ from, to }));
    if ([...own, ...ofValues].every(({ from, to }) => from === to)) continue;
    const values = yield* judged.values(column);
    const right = [...checked].filter((row) => !review.rows.get(row)!.corrections.has(column))
      .map((row) => ({ row, from: judged.text(row, column), to: judged.text(row, column) }));
    const merges = ofValues.map((one) => ({ ...one, row: values.get(one.from)?.[0] ?? -1 }));
    columns.push({ judged, column, values, reviewed: [...merges, ...own, ...right] });
  }
  return columns;
}

/** Repairs that give a value what other cells with that value were given. */
function sameValueRepairs(
  { judged, column, values, reviewed }: ReviewedColumn,
): Map<string, Repair> {
  const countOf = (value: string): number => values.get(value)?.length ?? 0;
  const isLabel = judged.parsed.column(judged.columns.get(column)!)!.spec.kind === "label";
  const isOfItsRow = ({ row }: Reviewed): boolean =>
    judged.at(row, column)?.grounds.some(({ source }) => source in RELATIONS) ?? false;
  const outcomes = Array.from(
    Map.groupBy(reviewed, ({ from }) => from).values(),
    (cells) => [...Map.groupBy(cells, ({ to }) => to).values()].sort((a, b) => b.length - a.length),
  );
  // A column's faults depend on the row if a value has had two outcomes, has been both wrong and right, or
  // has been replaced for disagreeing with its row.
  const targets = new Set(reviewed.map(({ to }) => to));
  const goesByValue = outcomes.every(([[cell], other]) =>
    other === undefined && (cell.from === cell.to ||
      !targets.has(cell.from) &&
        (!isOfItsRow(cell) || cell.to === "" || isRespelling(cell.from, cell.to)))
  );
  const repairs = new Map<string, Repair>();
  for (const [alike, ...others] of outcomes) {
    const [{ from, to }] = alike;
    if (to === from) continue;
    const isOddOne = from !== "" && (countOf(to) === 0 || countOf(to) > countOf(from));
    const isPlain = isOddOne && isRespelling(from, to);
    // A cell that disagreed with its row says little of the other cells with its value.
    const agreeing = isPlain ? alike : alike.filter((cell) => !isOfItsRow(cell));
    if (agreeing.length === 0) continue;
    const isLikely = goesByValue && (to === "" || (isOddOne && (isLabel || !/\d/.test(from))));
    const prior = isPlain ? PRIOR.plain : isLikely ? PRIOR.likely : PRIOR.unsupported;
    const chance = chanceOf(prior, agreeing.length, others.flat().length);
    repairs.set(from, { to, chance, example: alike[0] });
  }
  return repairs;
}

/** Gives the prior that a value is to become `to`, or nothing if it is unlike those that were corrected. */
type Likeness = (value: string, to: string, row: number) => number | undefined;

/** A new text is plainly right if the column has it more often, or has its shape more often. */
function* likenessOfTexts(
  { values }: ReviewedColumn,
  examples: readonly Reviewed[],
): Work<Likeness> {
  const rowsByShape = yield* shapeCounts(values);
  const shapes = new Set(examples.map(({ from }) => coarseShape(from)));
  const rowsLike = (text: string): number => rowsByShape.get(coarseShape(text)) ?? 0;
  // To drop a word may change what a label means.
  const dropsWords = examples.some(({ from, to }) => /\p{L}/u.test(to) && !isRespelling(from, to));
  return (value, to) => {
    if (dropsWords) return PRIOR.unsupported;
    if ((values.get(to)?.length ?? 0) > values.get(value)!.length) return PRIOR.plain;
    if (rowsLike(to) <= rowsLike(value)) return PRIOR.unsupported;
    return shapes.has(coarseShape(value)) ? PRIOR.plain : PRIOR.likely;
  };
}

const SHAPE_COUNTS = new WeakMap<ColumnValues, ReadonlyMap<string, number>>();

/** By shape, the rows that have it. */
function* shapeCounts(values: ColumnValues): Work<ReadonlyMap<string, number>> {
  if (SHAPE_COUNTS.has(values)) return SHAPE_COUNTS.get(values)!;
  const [counts, all] = [new Map<string, number>(), [...values]];
  yield* forEach(all.length, 8, (at) => {
    const shape = coarseShape(all[at][0]);
    counts.set(shape, (counts.get(shape) ?? 0) + all[at][1].length);
  });
  return SHAPE_COUNTS.getOrInsert(values, counts);
}

/** A number is rescaled if it lies far off on the side on which those lay that were, and would not then. */
function likenessOfNumbers(
  { judged, column }: ReviewedColumn,
  [example]: readonly Reviewed[],
  factor: number,
): Likeness {
  const parsed = judged.parsed.column(judged.columns.get(column)!)!;
  const numberAt = (row: number): number => parsed.valueAt(row).number;
  if (factor < 0) {
    const sign = Math.sign(numberAt(example.row));
    const isUsual = Math.sign(quantile(parsed.ascending, 0.5)) === sign;
    return (_value, _to, row) =>
      !isUsual && Math.sign(numberAt(row)) === sign ? PRIOR.likely : undefined;
  }
  const sizes = sorted(parsed.values.filter(Boolean).map((value) => Math.log(Math.abs(value))));
  const median = quantile(sizes, 0.5);
  const spread = 1.48 * quantile(sorted(sizes.map((size) => Math.abs(size - median))), 0.5);
  const isFar = (number: number): boolean =>
    Math.abs(Math.log(Math.abs(number)) - median) > FAR * spread;
  return (_value, _to, row) =>
    isFar(numberAt(row)) && !isFar(numberAt(row) * factor) ? PRIOR.likely : undefined;
}

/** The transformations that make a column's corrections, those that make the most first. */
function candidatesOf(
  { judged, column, reviewed }: ReviewedColumn,
): [Transformation, Reviewed[]][] {
  const parsed = judged.parsed.column(judged.columns.get(column)!)!;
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
function* addTransformed(column: ReviewedColumn, repairs: Map<string, Repair>): Work<void> {
  const values = [...column.values];
  const byValue = Map.groupBy(column.reviewed, ({ from }) => from);
  for (const [transformation, examples] of candidatesOf(column)) {
    const { factor, apply } = transformation;
    const priorOf = factor === undefined
      ? yield* likenessOfTexts(column, examples)
      : likenessOfNumbers(column, examples, factor);
    const offers: { value: string; to: string; prior: number }[] = [];
    let contrary = 0;
    yield* forEach(values.length, 16, (at) => {
      const [value, [row]] = values[at];
      const to = apply(value, row);
      const prior = to && to !== value ? priorOf(value, to, row) : undefined;
      if (prior === undefined) return;
      const own = byValue.get(value);
      if (own?.some((cell) => cell.to !== to) && !examples.some(({ from }) => from === value)) {
        contrary++;
      } else offers.push({ value, to: to!, prior });
    });
    for (const { value, to, prior } of offers) {
      const chance = chanceOf(prior, examples.length, contrary);
      if (chance <= (repairs.get(value)?.chance ?? 0)) continue;
      repairs.set(value, { to, chance, example: examples[0], transformation });
    }
  }
}

/** By column and then by value, the likeliest repair that a review's corrections call for. */
export function* repairsOf(
  judged: JudgedTable,
  review: Review,
): Work<Map<string, Map<string, Repair>>> {
  const repairs = new Map<string, Map<string, Repair>>();
  for (const column of yield* reviewedColumns(judged, review)) {
    const own = repairs.getOrInsert(column.column, sameValueRepairs(column));
    yield* addTransformed(column, own);
  }
  return repairs;
}
