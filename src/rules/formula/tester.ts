/**
 * Tells a formula from a coincidence or an approximation. Many thousands are tried, so one counts
 * only if it holds in many different rows, needs each of its columns, and fails only as errors do.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import type { Work } from "../../work.ts";
import { exemptionTest, explanationOf, kindColumns } from "../grouping.ts";
import type { Proposal, SearchColumn } from "./candidates.ts";
import { type FormulaRule, obeys, residualAt, toleranceAt } from "./rule.ts";
import type { Operand, Term } from "./terms.ts";

/** A formula holds in at least this many rows that differ from each other. */
export const LEAST_ROWS = 20;
/** The share of rows that obey a formula; more if it only scales one column, or copies it. */
const LEAST_SHARE = { formula: 0.8, scaled: 0.95, copy: 0.99 };
/** With another row's target, no more than this share of the rows may obey. */
const MOST_BY_CHANCE = 0.3;
/** Without any one of its parts, a formula must fail this much more often, and this many times. */
const NEEDED = { share: 0.02, times: 4 };
/** An amount that is added in this share of the rows is a part of the formula. */
const OFFSET_SHARE = 0.03;
/** Beyond this share of failures, they must not be alike: then they are a second kind of row. */
const FEW_FAILURES = 0.02;
/** The multiples of its columns' rounding that a formula may be off by, to take in near misses. */
const SLACKS = [1, 2, 4];
/** Near misses in fewer rows than this, and than this share, are errors and not rounding. */
const NEAR_MISSES = { rows: 4, share: 0.002 };
/** The most rows on which the tolerance is settled. */
const CONFIRMED_ROWS = 10_000;

/** A candidate that a sample of the rows bears out. */
export interface Tested extends Proposal {
  /** The share of rows that obey it, and of those that do so within the target's own rounding. */
  readonly share: number;
  readonly exactShare: number;
  readonly offsets: readonly number[];
}

/** The columns that a candidate computes its target from. */
export function columnsIn({ terms }: Proposal): number[] {
  return terms.flatMap(({ factors }) => factors.map(({ column }) => column));
}

/** Each of `values` with its count, commonest first. */
function tallied(values: readonly number[]): [value: number, count: number][] {
  return [...Map.groupBy(values.filter((value) => !Number.isNaN(value)), (value) => value)]
    .map(([value, { length }]): [number, number] => [value, length]).sort((a, b) => b[1] - a[1]);
}

/** The rows that break a formula, and how many have every cell that it needs. */
function trial(formula: Tested, operands: readonly Operand[], rows: readonly number[]) {
  const failures: number[] = [];
  let tested = 0;
  for (const row of rows) {
    const holds = obeys(formula, operands, formula.target, row);
    if (holds !== undefined) tested++;
    if (holds === false) failures.push(row);
  }
  return { failures, tested, share: tested < LEAST_ROWS ? 0 : 1 - failures.length / tested };
}

/** Tests candidates whose factors index `sources` and `columns`, on a sample of `rows`. */
export class Tester {
  constructor(
    readonly sources: readonly ParsedColumn[],
    readonly columns: readonly SearchColumn[],
    readonly rows: readonly number[],
  ) {}

  /** Whether a candidate is worth testing: it fails in few of the first rows. */
  screens({ target, terms }: Proposal): boolean {
    const slack = this.#halfUnit(target);
    let failures = 0;
    for (let at = 0; at < 24 && at < this.rows.length; at++) {
      const row = this.rows[at];
      const miss = Math.abs(residualAt(terms, this.columns, target, row));
      const fails = miss > slack + toleranceAt(terms, this.columns, target, row);
      if (fails && ++failures > 2 + at / 2) return false;
    }
    return true;
  }

  /** Tests a candidate on the sample. */
  test(candidate: Proposal): Tested | undefined {
    const { target, terms } = candidate;
    const operands = this.#operands(candidate, "rounded");
    const used = columnsIn(candidate);
    const offsets = used.length > 1 ? this.#offsets(candidate, operands) : [];
    const formula = { target, terms, offsets, share: 0, exactShare: 0 };
    const least =
      LEAST_SHARE[used.length > 1 ? "formula" : terms[0].scale === 1 ? "copy" : "scaled"];
    if (trial(formula, operands, this.rows).share < least) return undefined;

    const rows = this.#telling(candidate);
    const { share } = trial(formula, operands, rows);
    const shuffled = (column: number): number => {
      const own = operands[column];
      const values: number[] = [];
      rows.forEach((row, at) => values[row] = own.values[rows[(at + 1) % rows.length]]);
      return trial(formula, Object.assign([...operands], { [column]: { ...own, values } }), rows)
        .share;
    };
    // Two terms that cancel in most rows are needed one by one, but not together.
    const shortened = terms.length < 3
      ? []
      : terms.slice(0, 5).flatMap((a, at): Term[][] =>
        terms.slice(0, at).map((b) => terms.filter((term) => term !== a && term !== b))
      );
    const most = Math.min(share - NEEDED.share, 1 - NEEDED.times * (1 - share));
    const holds = share >= least && shuffled(target) <= MOST_BY_CHANCE &&
      used.every((column) => shuffled(column) <= most) &&
      shortened.every((some) => trial({ ...formula, terms: some }, operands, rows).share <= most);
    if (!holds) return undefined;
    const exactShare = trial(formula, this.#operands(candidate, "exact"), rows).share;
    return { ...formula, share, exactShare };
  }

  /** Settles a formula's tolerance on more rows, and refuses it if its failures are no errors. */
  *confirm(formula: Tested, table: ParsedTable): Work<FormulaRule | undefined> {
    const step = Math.max(1, table.rows / CONFIRMED_ROWS);
    const rows = Array.from(
      { length: Math.floor(table.rows / step) },
      (_, at) => Math.floor(at * step),
    );
    const tiers = (["exact", "rounded", ...SLACKS] as const).map((tier) =>
      this.#operands(formula, tier)
    );
    const { failures: misses, tested } = trial(formula, tiers[0], rows);
    const failuresAt = (operands: Operand[]): number[] => trial(formula, operands, misses).failures;
    const few = Math.max(NEAR_MISSES.rows, NEAR_MISSES.share * tested);
    // The tolerance grows until there is a gap beyond it. Without a gap, it is an approximation.
    const chosen = tiers.findIndex((tier) =>
      failuresAt(tier).length - failuresAt(this.#tripled(tier, formula.target)).length < few
    );
    if (chosen < 0) return undefined;
    yield;
    // Where it had to grow, the last near misses lie just beyond it.
    const operands = chosen < 2 ? tiers[chosen] : this.#tripled(tiers[chosen], formula.target);
    const everyRow = [...Array(table.rows).keys()];
    const exempt = explanationOf(trial(formula, operands, everyRow).failures, kindColumns(table));
    yield;
    const isExempt = exempt ? exemptionTest(exempt, table) : () => false;
    const all = trial(formula, operands, everyRow.filter((row) => !isExempt(row)));
    if (all.failures.length > Math.max(10, FEW_FAILURES * all.tested)) {
      const [[, alike]] = tallied(all.failures.map((row) => operands[formula.target].values[row]));
      if (alike > all.failures.length / 2) return undefined;
    }
    const used = [formula.target, ...columnsIn(formula)];
    return {
      columns: used.map((at) => this.sources[at].name),
      terms: formula.terms.map(({ scale, factors }) => ({
        scale,
        factors: factors.map((factor) => ({ ...factor, column: used.indexOf(factor.column) })),
      })),
      decimals: this.sources[formula.target].decimals,
      roundings: used.map((at) => operands[at].rounding),
      offsets: formula.offsets,
      exempt,
      holds: all.tested - all.failures.length,
      rows: all.tested,
    };
  }

  #halfUnit(column: number): number {
    return 0.5 * 10 ** -this.sources[column].decimals;
  }

  /**
   * The columns as a formula sees them: with only the target rounded, with fractions rounded too,
   * or with every column off by some multiple of its rounding.
   */
  #operands(candidate: Proposal, tier: "exact" | "rounded" | number): Operand[] {
    const { target, terms } = candidate;
    const operands: Operand[] = [];
    for (const at of columnsIn(candidate)) {
      const { values, rounding, rate, isTarget } = this.columns[at];
      const loose = isTarget && (rounding > 0 || rate === undefined) ? this.#halfUnit(at) : 0;
      operands[at] = {
        values,
        rounding: tier === "exact" ? 0 : tier === "rounded" ? rounding : tier * loose,
      };
    }
    // Sums and products of whole numbers are exact.
    const whole =
      [target, ...columnsIn(candidate)].every((at) => this.sources[at].decimals === 0) &&
      terms.every(({ scale, factors }) =>
        Number.isInteger(scale) && factors.every(({ power, rate }) => power === 1 && !rate)
      );
    const rounding = this.#halfUnit(target) * (typeof tier === "number" ? tier : +!whole);
    operands[target] = { values: this.columns[target].values, rounding };
    return operands;
  }

  #tripled(operands: readonly Operand[], target: number): Operand[] {
    return operands.map(({ values, rounding }, at) => (
      { values, rounding: 3 * (at === target ? rounding || this.#halfUnit(at) : rounding) }
    ));
  }

  /** The rows that can tell for a formula: no two alike, and none at the target's commonest value. */
  #telling(candidate: Proposal): number[] {
    const cells = [candidate.target, ...columnsIn(candidate)].map((at) => this.columns[at].values);
    const [[common]] = tallied(this.rows.map((row) => cells[0][row]));
    const distinct = new Map(
      this.rows.map((row) => [cells.map((values) => values[row]).join(), row]),
    );
    return [...distinct.values()].filter((row) => cells[0][row] !== common);
  }

  #offsets({ target, terms }: Proposal, operands: readonly Operand[]): number[] {
    const misses = this.rows.map((row) => {
      const residual = residualAt(terms, operands, target, row);
      const near = 3 * toleranceAt(terms, operands, target, row) + 5 * this.#halfUnit(target);
      return Math.abs(residual) > near
        ? Number(residual.toFixed(this.sources[target].decimals))
        : NaN;
    });
    const least = Math.max(10, OFFSET_SHARE * this.rows.length);
    return tallied(misses).filter(([, count]) => count >= least).slice(0, 2).map(([offset]) =>
      offset
    );
  }
}
