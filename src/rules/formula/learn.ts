/**
 * The search for formulas: proposes candidates, tests them on a sample, and keeps for each column
 * the one that most rows obey.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import { Random } from "../../stats/random.ts";
import { quantile } from "../../stats/summary.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../text/time.ts";
import type { Work } from "../../work.ts";
import type { Training } from "../contract.ts";
import type { RuleColumn } from "../table.ts";
import {
  type Candidate,
  matchedSums,
  products,
  scaledProducts,
  type SearchColumn,
  sumOfParts,
} from "./candidates.ts";
import { type FormulaRule, residualAt, toleranceAt } from "./rule.ts";
import type { Operand } from "./terms.ts";

const LIMITS = { columns: 120, dates: 6, sample: 500, probes: 5, candidates: 300_000 };
const LEAST_ROWS = 20;
/** A formula's result has at least this many different values. */
const LEAST_RESULTS = 10;
/** The share of rows that obey a formula; more, if it only copies or scales one column. */
const LEAST_SHARE = { formula: 0.85, copy: 0.96 };
/** Each column of a formula must matter: with another row's value, no more than this share obey. */
const MOST_BY_CHANCE = { target: 0.3, operand: 0.98 };
/** An amount that is added in this share of the rows is a part of the formula. */
const OFFSET_SHARE = 0.03;
/** Names of columns that are usually computed, to choose among the rearrangements of a formula. */
const RESULT_NAME = /\b(total|sum|net|profit|margin|balance|diff\w*|change|duration|ratio|due)\b/;

interface Tested extends Candidate {
  /** The sampled rows that obey it, and those that do so within the target's own rounding. */
  readonly share: number;
  readonly exactShare: number;
  readonly offsets: readonly number[];
}

function searchColumn(column: RuleColumn): SearchColumn {
  const { ascending, decimals, values, spec } = column;
  const step = Math.ceil(ascending.length / 1000);
  const distinct = new Set(ascending.filter((_, at) => at % step === 0)).size;
  const [low, high] = [quantile(ascending, 0.01), quantile(ascending, 0.99)];
  const percent = /%|pct|percent|disc|tax|vat|rate|rabat/i.test(column.name);
  return {
    values,
    // Counts, and columns with a few fixed values such as rates, are exact.
    rounding: decimals === 0 || distinct <= 20 ? 0 : 0.5 * 10 ** -decimals,
    isTarget: distinct >= LEAST_RESULTS && spec.kind === "number",
    rate: low < 0
      ? undefined
      : high < 1
      ? 1
      : high <= 100 && (percent || distinct <= 12)
      ? 0.01
      : undefined,
  };
}

function columnsIn({ terms }: Candidate): number[] {
  return terms.flatMap(({ factors }) => factors.map(({ column }) => column));
}

/** Whole numbers are exact, unless they are the rounded result of a division or a fraction. */
function targetRounding(
  column: RuleColumn,
  candidate: Candidate,
  all: readonly RuleColumn[],
): number {
  const whole = columnsIn(candidate).every((at) => all[at].decimals === 0) &&
    candidate.terms.every(({ scale, factors }) =>
      Number.isInteger(scale) && factors.every(({ power, rate }) => power === 1 && !rate)
    );
  return whole && column.decimals === 0 ? 0 : 0.5 * 10 ** -column.decimals;
}

class Tester {
  constructor(
    readonly sources: readonly RuleColumn[],
    readonly columns: readonly SearchColumn[],
    readonly rows: readonly number[],
  ) {}

  /** The columns as a formula sees them; if `exact`, with none rounded but the target. */
  operands(candidate: Candidate, exact = false): Operand[] {
    const rounding = targetRounding(this.sources[candidate.target], candidate, this.sources);
    const operands: Operand[] = [];
    for (const at of columnsIn(candidate)) {
      operands[at] = exact ? { ...this.columns[at], rounding: 0 } : this.columns[at];
    }
    operands[candidate.target] = { values: this.columns[candidate.target].values, rounding };
    return operands;
  }

  /** Whether a candidate is worth testing: it fails in few of the first rows. */
  screens({ target, terms }: Candidate): boolean {
    const slack = 0.5 * 10 ** -this.sources[target].decimals;
    let failures = 0;
    for (let at = 0; at < 24 && at < this.rows.length; at++) {
      const row = this.rows[at];
      const miss = Math.abs(residualAt(terms, this.columns, target, row));
      if (miss > slack + toleranceAt(terms, this.columns, target, row) && ++failures > 2 + at / 2) {
        return false;
      }
    }
    return true;
  }

  /** The share of `rows` that obey, among those that have every cell. */
  share(candidate: Candidate, operands: Operand[], offsets: readonly number[], rows = this.rows) {
    const { target, terms } = candidate;
    let [holds, tested] = [0, 0];
    for (const row of rows) {
      const residual = residualAt(terms, operands, target, row);
      if (Number.isNaN(residual)) continue;
      const tolerance = toleranceAt(terms, operands, target, row);
      tested++;
      holds += +(Math.abs(residual) <= tolerance ||
        offsets.some((offset) => Math.abs(residual - offset) <= tolerance));
    }
    return { holds, rows: tested, share: tested < LEAST_ROWS ? 0 : holds / tested };
  }

  test(candidate: Candidate): Tested | undefined {
    const { target, terms } = candidate;
    const operands = this.operands(candidate);
    const { values } = operands[target];
    const used = columnsIn(candidate);
    const offsets = used.length > 1 ? this.#offsets(candidate, operands) : [];
    // Rows at the target's commonest value, which is often zero, would obey many a false formula.
    const [common] = this.#commonest(this.rows.map((row) => values[row]));
    const telling = this.rows.filter((row) => values[row] !== common?.[0]);
    const { share } = this.share(candidate, operands, offsets, telling);
    if (share < (used.length > 1 ? LEAST_SHARE.formula : LEAST_SHARE.copy)) return undefined;
    for (const column of [target, ...used]) {
      const own = operands[column];
      const shuffled: number[] = [];
      telling.forEach((row, at) => shuffled[row] = own.values[telling[(at + 1) % telling.length]]);
      const changed = operands.slice();
      changed[column] = { ...own, values: shuffled };
      const most = column === target ? MOST_BY_CHANCE.target : MOST_BY_CHANCE.operand;
      if (this.share(candidate, changed, offsets, telling).share > most * share) return undefined;
    }
    const exactShare =
      this.share(candidate, this.operands(candidate, true), offsets, telling).share;
    return { target, terms, share, exactShare, offsets };
  }

  #commonest(values: readonly number[]): [number, number][] {
    return [...Map.groupBy(values.filter((value) => !Number.isNaN(value)), (value) => value)]
      .map(([value, { length }]): [number, number] => [value, length]).sort((a, b) => b[1] - a[1]);
  }

  #offsets({ target, terms }: Candidate, operands: readonly Operand[]): number[] {
    const { decimals } = this.sources[target];
    const misses = this.rows.map((row) => {
      const residual = residualAt(terms, operands, target, row);
      const off = Math.abs(residual) > 3 * toleranceAt(terms, operands, target, row);
      return off ? Number(residual.toFixed(decimals)) : NaN;
    });
    const least = Math.max(10, OFFSET_SHARE * this.rows.length);
    return this.#commonest(misses).filter(([, count]) => count >= least).slice(0, 3)
      .map(([offset]) => offset);
  }
}

/** A number that counts the time between two dates. */
function* durations(sources: readonly RuleColumn[], numbers: number): Iterable<Candidate> {
  for (let target = 0; target < numbers; target++) {
    for (let end = numbers; end < sources.length; end++) {
      for (let start = numbers; start < sources.length; start++) {
        for (const unit of start === end ? [] : [DAY, HOUR, MINUTE, SECOND]) {
          const term = (column: number, sign: number) => (
            { scale: sign / unit, factors: [{ column, power: 1 }] }
          );
          yield { target, terms: [term(end, 1), term(start, -1)] };
        }
      }
    }
  }
}

/** Lower for the form in which a person would write a formula. */
function awkwardness(tested: Tested, sources: readonly RuleColumn[]): number {
  const { terms, target, offsets, exactShare, share } = tested;
  const inverses =
    terms.filter(({ scale, factors }) => scale < 0 || factors.some(({ power }) => power < 0))
      .length;
  const named = RESULT_NAME.test(wordsOf(sources[target].name));
  const scaled = terms.some(({ scale }) => Math.abs(scale) !== 1);
  const digits = String(terms[0].scale).length / 100;
  return 3 * columnsIn(tested).length + 20 * offsets.length + inverses + +scaled + digits -
    1.5 * +named + 50 * (1 - share) + 4 * (share - exactShare);
}

function toRule(tested: Tested, tester: Tester, rows: number): FormulaRule {
  const used = [tested.target, ...columnsIn(tested)];
  // Where the operands were rounded after the target was computed, their rounding counts too.
  const operands = tester.operands(tested, tested.exactShare >= 0.998 * tested.share);
  const all = Array.from({ length: rows }, (_, row) => row);
  const { share: _, ...support } = tester.share(tested, operands, tested.offsets, all);
  return {
    columns: used.map((at) => tester.sources[at].name),
    terms: tested.terms.map(({ scale, factors }) => ({
      scale,
      factors: factors.map((factor) => ({ ...factor, column: used.indexOf(factor.column) })),
    })),
    decimals: tester.sources[tested.target].decimals,
    roundings: used.map((at) => operands[at].rounding),
    offsets: tested.offsets,
    ...support,
  };
}

/** Finds the columns that are computed from others. */
export function* learnFormulas({ table }: Training): Work<FormulaRule[]> {
  const usable = table.columns.filter(({ spec: { kind, format } }) =>
    kind !== "label" && !format.boolean
  );
  const described: [RuleColumn, SearchColumn][] = [];
  for (const column of usable) {
    const { ascending } = column;
    if (ascending.length >= LEAST_ROWS && ascending[0] < ascending[ascending.length - 1]) {
      described.push([column, searchColumn(column)]);
    }
    yield;
  }
  const ofKind = (kind: string) => described.filter(([{ spec }]) => spec.kind === kind);
  const numbers = ofKind("number").sort(([, a], [, b]) => +b.isTarget - +a.isTarget).slice(
    0,
    LIMITS.columns,
  );
  const chosen = [...numbers, ...ofKind("datetime").slice(0, LIMITS.dates)];
  const [sources, columns] = [chosen.map(([source]) => source), chosen.map(([, column]) => column)];
  const operands = columns.slice(0, numbers.length);
  if (!operands.some(({ isTarget }) => isTarget)) return [];

  const random = new Random(0);
  const rows = [...random.sample(table.rows, LIMITS.sample)];
  const gaps = (row: number): number =>
    operands.filter(({ values }) => Number.isNaN(values[row])).length;
  const fullest = rows.toSorted((a, b) => gaps(a) - gaps(b));
  const probeRows = fullest.filter((row) =>
    gaps(row) <= gaps(fullest[Math.min(40, rows.length - 1)])
  );
  const tester = new Tester(sources, columns, fullest);
  const terms = products(operands);
  function* candidates(): Iterable<Candidate | undefined> {
    yield* durations(sources, numbers.length);
    yield* scaledProducts(operands, terms, probeRows);
    for (const [target, { isTarget }] of operands.entries()) {
      if (isTarget && operands.length <= 60) yield sumOfParts(operands, target, probeRows);
    }
    for (let probe = 0; probe < LIMITS.probes; probe++) {
      yield* matchedSums(operands, terms, probeRows, random);
    }
  }

  const tested = new Map<string, Tested | undefined>();
  let count = 0;
  for (const candidate of candidates()) {
    if (++count > LIMITS.candidates || tested.size > 2000) break;
    if (count % 500 === 0) yield;
    if (!candidate || !columns[candidate.target].isTarget || !tester.screens(candidate)) continue;
    const key = JSON.stringify(candidate);
    if (!tested.has(key)) tested.set(key, tester.test(candidate));
    yield;
  }

  const ranked = [...tested.values()].filter((one) => one !== undefined)
    .sort((a, b) => awkwardness(a, sources) - awkwardness(b, sources));
  const kept: Tested[] = [];
  // Columns that formulas already tie together. A further one among them is a rearrangement.
  let families: Set<number>[] = [];
  for (const formula of ranked) {
    const used = new Set([formula.target, ...columnsIn(formula)]);
    if (kept.some(({ target }) => target === formula.target)) continue;
    if (families.some((family) => used.isSubsetOf(family))) continue;
    const [related, apart] = [true, false].map((shares) =>
      families.filter((family) => family.isDisjointFrom(used) !== shares)
    );
    families = [...apart, related.reduce((all, family) => all.union(family), used)];
    kept.push(formula);
  }
  const rules: FormulaRule[] = [];
  for (const formula of kept) {
    rules.push(toRule(formula, tester, table.rows));
    yield;
  }
  return rules;
}
