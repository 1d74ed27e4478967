/**
 * The judge's first stage, which needs no detector: it weighs the rules' evidence about each cell.
 *
 * @module
 */
import { PROBLEM_KINDS } from "../rules/problem.ts";
import type { Finding } from "../rules/rows/search.ts";
import type { RuleSet } from "../rules/rule_set.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";
import type { Work } from "../work.ts";
import { type Counted, type Noise, noiseOf, type Weighed } from "./context.ts";
import { type Doubt, Examination } from "./examination.ts";
import { InputLayout } from "./inputs.ts";
import { logOdds } from "./trees.ts";
import type { Weights } from "./weights.ts";

/** The judge of one training table, as plain data. */
export interface Judge {
  readonly weights: Weights;
  readonly noise: Noise;
}

/** A doubted cell with its inputs, weighed by the first stage. */
export interface WeighedDoubt extends Weighed, Doubt {
  readonly inputs: Float32Array;
}

/** The cells of some rows that the first stage has not dismissed, by row. */
export interface Doubts {
  readonly examination: Examination;
  readonly byRow: Map<number, WeighedDoubt[]>;
}

/** Cells with lower log-odds than this, about 1 in 150, are dismissed. The second stage never sees them. */
export const DISMISSED = -5;

const LAYOUTS = new WeakMap<Weights, InputLayout>();

/** What {@link Weighed} needs to know of a doubt, apart from its log-odds. */
export function placeOf({ row, column, grounds }: Doubt): Omit<Weighed, "first"> {
  const { name } = column;
  const rivals = grounds.flatMap(({ relation }) => relation?.columns ?? []);
  return {
    row,
    name,
    key: column.valueAt(row).key,
    rivals: rivals.filter((other) => other !== name),
  };
}

/** Measures and weighs one doubt. */
export function weigh(examination: Examination, { first }: Weights, doubt: Doubt): WeighedDoubt {
  const inputs = examination.inputsOf(doubt);
  return { ...doubt, ...placeOf(doubt), inputs, first: logOdds(first, inputs) };
}

/** Finds the cells of a table, or of any part of one, that may be wrong. */
export function* findDoubts(
  rules: RuleSet,
  weights: Weights,
  table: ParsedTable,
  findings: readonly Finding[] = [],
): Work<Doubts> {
  const layout = LAYOUTS.getOrInsertComputed(weights, ({ inputs }) => new InputLayout(inputs));
  const examination = new Examination(rules, table, layout);
  const byRow = new Map<number, WeighedDoubt[]>();
  if (rules.ignored.length === PROBLEM_KINDS.length) return { examination, byRow };
  yield* examination.visitDoubts((doubt) => {
    const weighed = weigh(examination, weights, doubt);
    if (weighed.first >= DISMISSED) byRow.getOrInsert(doubt.row, []).push(weighed);
  }, findings);
  return { examination, byRow };
}

/** Fits the judge to a table, by measuring how dirty the `slices` of a sample of its rows are. */
export function* fitJudge(
  rules: RuleSet,
  weights: Weights,
  slices: Iterable<ParsedTable>,
): Work<Judge> {
  const weighed: Counted[] = [];
  let rows = 0;
  for (const slice of slices) {
    const { byRow } = yield* findDoubts(rules, weights, slice);
    for (const { name, key, first } of [...byRow.values()].flat()) {
      weighed.push({ name, key, first });
    }
    rows += slice.rows;
  }
  return { weights, noise: noiseOf(weighed, rules.searched, rows) };
}
