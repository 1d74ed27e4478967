/**
 * The same person, firm or thing entered twice, perhaps with slips.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import { sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import { candidatePairs } from "./blocking.ts";
import { Comparer, type Comparison } from "./compare.ts";
import type { Field } from "./fields.ts";
import { reentryChances } from "./mixture.ts";

/** A row that repeats an earlier one, and the chance that it does. */
export interface Repeat {
  readonly row: number;
  readonly first: number;
  readonly confidence: number;
}

/** Names must carry this share of the information that it takes to single out a row. */
const NAMED = 0.6;
/** After so many pairs that are alike, the search goes on only if this share of them are re-entries. */
const TRIAL = { pairs: 8000, share: 0.02 };
/** Names of dates that tell when a row was entered. */
const STAMP = /\b(creat|updat|modif|added|enter|regist|sign(ed)? ?up|join|import|insert)/;

/** The two fields of words that tell rows apart best, such as a last and a first name. */
export function nameFields(fields: readonly Field[]): Field[] {
  return fields.filter((field) =>
    field.spec.kind === "label" && field.shareOf(/\p{L}{3}|\p{Lo}{2}/u) > 0.5
  ).sort((a, b) => a.agreement - b.agreement).slice(0, 2);
}

/** Whether rows are told apart by names. Where numbers alone do that, a near copy is another reading. */
function areNamed(fields: readonly Field[]): boolean {
  const agreement = nameFields(fields).reduce((both, field) => both * field.agreement, 1);
  return agreement <= fields[0].rows ** -NAMED;
}

/** A re-entry is made later, so where a slip shows that it is one, its date of entry may differ. */
function withoutStamps(comparison: Comparison, stamps: readonly number[]): Comparison {
  if (stamps.length === 0 || !comparison.differences.values().some((kind) => kind !== "other")) {
    return comparison;
  }
  const kept = [...comparison.differences].filter(([at]) => !stamps.includes(at));
  return kept.length > 0 ? { ...comparison, differences: new Map(kept) } : comparison;
}

/** Joins rows by the likeliest pairs first. Of each group, every row but the first is a repeat. */
function linked(
  comparisons: readonly Comparison[],
  chances: readonly number[],
  least: number,
): Repeat[] {
  const repeats = new Map<number, Repeat>();
  const firstOf = (row: number): number => {
    while (repeats.has(row)) row = repeats.get(row)!.first;
    return row;
  };
  const likely = [...chances.keys()].filter((at) => chances[at] >= least);
  for (const at of likely.sort((a, b) => chances[b] - chances[a])) {
    const [a, b] = [firstOf(comparisons[at].earlier), firstOf(comparisons[at].later)];
    const [first, row] = a < b ? [a, b] : [b, a];
    if (first !== row) repeats.set(row, { row, first, confidence: chances[at] });
  }
  return [...repeats.values()];
}

/** The rows that repeat an earlier one in `fields`, with a chance of at least `least`. */
export function* findReentries(fields: readonly Field[], least: number): Work<Repeat[]> {
  if (fields[0].hashes.length < fields[0].rows || !areNamed(fields)) return [];
  const [comparer, comparisons] = [new Comparer(fields), [] as Comparison[]];
  const stamps = [...fields.keys()].filter((at) =>
    fields[at].spec.kind === "datetime" && STAMP.test(wordsOf(fields[at].name))
  );
  const agreement = fields.map((field) => field.agreement);
  const fit = (): Work<number[]> => reentryChances(comparisons, agreement, fields[0].rows);
  for (const pair of candidatePairs(fields)) {
    yield;
    if (pair === undefined) continue;
    const comparison = comparer.compare(...pair);
    // If every row is this much like some other by chance, the pair tells nothing.
    if (comparison.chance * fields[0].rows > 1) continue;
    const count = comparisons.push(withoutStamps(comparison, stamps));
    if (count !== TRIAL.pairs) continue;
    const chances = yield* fit();
    if (sum(chances) < TRIAL.share * count) return linked(comparisons, chances, least);
  }
  return linked(comparisons, yield* fit(), least);
}
