/**
 * Proposes formulas without trying each on the table. If `target − u = a × b` in every row, then it
 * is also true of a weighted sum of a few rows. So each side is reduced to that one number, the
 * right sides are sorted by it, and each left side is looked up among them.
 *
 * @module
 */
import { Matrix, solve } from "ml-matrix";
import type { Random } from "../../stats/random.ts";
import { countBelow, descendingOrder, quantile, sorted } from "../../stats/summary.ts";
import { type Factor, type Operand, sumRounding, sumValue, type Term, termValue } from "./terms.ts";

/** A column of numbers that formulas may use. */
export interface SearchColumn extends Operand {
  /** Whether it varies enough to be the result of a formula. */
  readonly isTarget: boolean;
  /** 1 if it looks like a share, 0.01 if like a percentage. */
  readonly rate?: number;
}

/** A formula to try. Its factors index the columns of the search. */
export interface Proposal {
  readonly target: number;
  readonly terms: readonly Term[];
}

/** The most columns with which longer formulas are still tried. */
const MOST_COLUMNS = { products: 30, twoAdded: 16, oneAdded: 60, scaled: 60, parts: 40 };
/** The rows in one weighted sum. A wrong cell in any spoils it, so several sums are made. */
const PROBE_ROWS = 3;
/** The right sides that are proposed for one left side. */
const MOST_MATCHES = 12;

function times(column: number, power = 1): Factor {
  return { column, power };
}

function single(column: number, scale = 1): Term {
  return { scale, factors: [times(column)] };
}

function pairsOf(count: number): [number, number][] {
  return Array.from(
    { length: count },
    (_, b) => Array.from({ length: b }, (_, a): [number, number] => [a, b]),
  ).flat();
}

/** The products of up to three columns, and of those with one or two rates. */
export function products(columns: readonly SearchColumn[]): Term[] {
  const all = [...columns.keys()];
  const pairs = pairsOf(columns.length);
  const plain = [...all.map((a) => [times(a)]), ...pairs.map(([a, b]) => [times(a), times(b)])];
  const ratios = pairs.flatMap(([a, b]) => [[a, b], [b, a]]);
  const lists = [...plain, ...ratios.map(([a, b]) => [times(a), times(b, -1)])];
  if (columns.length <= MOST_COLUMNS.products) {
    const rates = columns.flatMap(({ rate }, column) =>
      rate === undefined ? [] : [-rate, rate].map((signed) => ({ column, power: 1, rate: signed }))
    ).slice(0, 12);
    const both = pairsOf(rates.length).map(([a, b]) => [rates[a], rates[b]]);
    lists.push(
      ...ratios.map(([a, b]) => [times(a), times(b, -2)]),
      ...pairs.flatMap(([a, b]) => all.map((c) => [times(a), times(b), times(c, -1)])),
      ...pairs.flatMap(([a, b]) => all.slice(b + 1).map((c) => [times(a), times(b), times(c)])),
      ...plain.flatMap((base) => rates.map((rate) => [...base, rate])),
      ...plain.slice(0, 150).flatMap((base) => both.map((two) => [...base, ...two])),
    );
  }
  return lists.filter((factors) =>
    new Set(factors.map(({ column }) => column)).size === factors.length
  )
    .map((factors) => ({ scale: 1, factors }));
}

/** Sums of up to `most` columns, each added or subtracted. */
function signedSums(count: number, most: number): Term[][] {
  const one = Array.from({ length: 2 * count }, (_, at) => single(at >> 1, at % 2 ? -1 : 1));
  const two = most < 2 ? [] : pairsOf(one.length).filter(([a, b]) => a >> 1 !== b >> 1);
  return [
    [],
    ...most < 1 ? [] : one.map((term) => [term]),
    ...two.map(([a, b]) => [one[a], one[b]]),
  ];
}

function usesEachColumnOnce({ target, terms }: Proposal): boolean {
  const used = terms.flatMap(({ factors }) => factors.map(({ column }) => column));
  return new Set(used).add(target).size > used.length;
}

/** Formulas without a constant that hold in a few random `rows`. */
export function* matchedSums(
  columns: readonly SearchColumn[],
  allProducts: readonly Term[],
  rows: readonly number[],
  random: Random,
): Iterable<Proposal> {
  const { length } = columns;
  const probe = Array.from({ length: PROBE_ROWS }, () => [random.pick(rows), random.uniform(1, 2)]);
  const weighed = (measure: (row: number) => number): number =>
    probe.reduce((total, [row, weight]) => total + weight * measure(row), 0);
  const reduce = (terms: readonly Term[]) => ({
    terms,
    value: weighed((row) => sumValue(terms, columns, row)),
    rounding: weighed((row) => sumRounding(terms, columns, row)),
  });
  const added = length <= MOST_COLUMNS.twoAdded ? 2 : length <= MOST_COLUMNS.oneAdded ? 1 : 0;
  const sums = pairsOf(length).flatMap(([a, b]) =>
    [[1, 1], [1, -1], [-1, 1]].map(([p, q]) => [single(a, p), single(b, q)])
  );
  const right = [...allProducts.map((term) => [term]), ...sums].map(reduce)
    .filter(({ value }) => Number.isFinite(value)).sort((a, b) => a.value - b.value);
  const values = Float64Array.from(right, ({ value }) => value);
  const extras = signedSums(length, added).map(reduce);

  for (const [target, column] of columns.entries()) {
    if (!column.isTarget) continue;
    const own = reduce([single(target)]);
    for (const extra of extras) {
      const wanted = own.value - extra.value;
      const slack = 2 * own.rounding + extra.rounding + 1e-6 * Math.abs(own.value);
      const middle = countBelow(values, wanted);
      // Only with nothing added are near misses worth a look: they may be due to rounding.
      const reach = extra.terms.length === 0 ? MOST_MATCHES : 2;
      for (let at = Math.max(0, middle - reach); at < middle + reach && at < right.length; at++) {
        const allowed = slack +
          (extra.terms.length === 0 ? Infinity : Math.min(slack, right[at].rounding));
        if (!(Math.abs(values[at] - wanted) <= allowed)) continue;
        const candidate = { target, terms: [...right[at].terms, ...extra.terms] };
        if (usesEachColumnOnce(candidate)) yield candidate;
      }
    }
  }
}

/** The roundest number that lies within the `error` of `value`. */
function roundest(value: number, error: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const near = [Number(value.toPrecision(digits)), 1 / Number((1 / value).toPrecision(digits))];
    const found = near.find((other) => Math.abs(other - value) <= error);
    if (found !== undefined) return found;
  }
  return value;
}

/** Formulas of one short product and a constant factor, such as `hours = minutes / 60`. */
export function* scaledProducts(
  columns: readonly SearchColumn[],
  allProducts: readonly Term[],
  rows: readonly number[],
): Iterable<Proposal> {
  const longest = columns.length <= MOST_COLUMNS.scaled ? 2 : 1;
  const terms = allProducts.filter(({ factors }) => factors.length <= longest);
  const some = rows.slice(0, 31);
  const table = terms.map((term) => some.slice(0, 5).map((row) => termValue(term, columns, row)));
  for (const [target, { isTarget, values, rounding }] of columns.entries()) {
    for (const [at, term] of isTarget ? terms.entries() : []) {
      let close = 0;
      for (let i = 1; i < 5; i++) {
        const ratio = (values[some[i]] * table[at][i - 1]) / (values[some[i - 1]] * table[at][i]);
        close += +(Math.abs(ratio - 1) < 0.02);
      }
      if (close < 2 || !usesEachColumnOnce({ target, terms: [term] })) continue;
      const ratios = sorted(some.map((row) => values[row] / termValue(term, columns, row) || NaN));
      const size = quantile(sorted(some.map((row) => Math.abs(values[row]))), 0.9);
      const scale = quantile(ratios, 0.5);
      for (const error of [2, 0.2, 0].map((share) => share * Math.abs(scale) * rounding / size)) {
        yield {
          target,
          terms: [{ ...term, scale: roundest(scale, error + 1e-9 * Math.abs(scale)) }],
        };
      }
    }
  }
}

/** The sum of many parts that a target may be, by least squares on the rows that fit it best. */
export function sumOfParts(
  columns: readonly SearchColumn[],
  target: number,
  rows: readonly number[],
): Proposal | undefined {
  const whole = columns[target].values;
  const parts = [...columns.keys()].filter((part) =>
    part !== target &&
    rows.filter((row) => Math.abs(columns[part].values[row]) <= Math.abs(whole[row])).length >=
      0.9 * rows.length
  );
  let kept = rows.filter((row) =>
    whole[row] && parts.every((part) => !Number.isNaN(columns[part].values[row]))
  ).slice(0, 4 * parts.length + 20);
  if (parts.length < 3 || parts.length > MOST_COLUMNS.parts || kept.length < 2 * parts.length) {
    return undefined;
  }
  const shares = (row: number): number[] =>
    parts.map((part) => columns[part].values[row] / whole[row]);
  let weights: number[] = [];
  for (let round = 0; round < 3; round++) {
    const design = new Matrix(kept.map(shares));
    const gram = design.transpose().mmul(design);
    // The ridge grows with the largest entry, or rounding would lose it and leave the matrix singular.
    const normal = gram.add(Matrix.eye(parts.length).mul(1e-9 + 1e-13 * gram.max()));
    weights = solve(normal, Matrix.columnVector(design.sum("column"))).to1DArray();
    const misfits = design.mmul(Matrix.columnVector(weights)).sub(1).abs().to1DArray();
    kept = Array.from(descendingOrder(misfits).subarray(kept.length / 6), (at) => kept[at]);
  }
  const terms = parts.flatMap((part, at) =>
    Math.abs(weights[at]) > 0.5 ? single(part, Math.sign(weights[at])) : []
  );
  return terms.length < 3 ? undefined : { target, terms: terms.sort((a, b) => b.scale - a.scale) };
}
