/**
 * Judges the cells of some rows, in two steps: what needs the rules alone, and then what needs the
 * detectors too.
 *
 * @module
 */
import type { Verdict } from "../rules/contract.ts";
import type { Rule } from "../rules/problem.ts";
import type { WrongCell } from "../rules/problems.ts";
import { describeRules, type RuleSet } from "../rules/rule_set.ts";
import type { Detected } from "../rules/suspects.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";
import type { Work } from "../work.ts";
import { withSeverity } from "./consequence.ts";
import type { DoubtListener } from "./doubted_cell.ts";
import { findDoubts, type Judge } from "./first_stage.ts";
import * as format2 from "./format2/check.ts";
import { withStated } from "./stated.ts";
import { findVerdicts } from "./verdicts.ts";

/** The part of a model that finds wrong cells. */
export interface CellModel {
  readonly rules: RuleSet;
  readonly judge: Judge | format2.FixedConfidences;
}

/** Some rows that the rules have checked. */
export interface Checked {
  /** The rows in which a cell may be wrong. */
  readonly doubted: readonly number[];
  /** Whether a suspect that `conclude` was given is part of a formula that its row obeys. */
  obeysFormula(row: number, column: string): boolean;
  /** The wrong cells, in the order of their rows. */
  conclude(detected: Detected, onDoubt?: DoubtListener): Work<WrongCell[]>;
}

/** Gives some verdicts about `table` their severity. */
export function wrongCells(
  { rules, judge }: CellModel,
  table: ParsedTable,
  verdicts: readonly Verdict[],
): WrongCell[] {
  return "weights" in judge
    ? withSeverity(rules, table, verdicts)
    : verdicts.map((verdict) => format2.withGravity(verdict, table));
}

/** Checks a table, or any part of one. */
export function* checkCells(model: CellModel, table: ParsedTable): Work<Checked> {
  const { rules, judge } = model;
  const checked = (
    rows: Iterable<number>,
    decide: (detected: Detected, onDoubt?: DoubtListener) => Work<Verdict[]>,
    obeysFormula: Checked["obeysFormula"] = () => false,
  ): Checked => ({
    doubted: [...rows],
    obeysFormula,
    *conclude(detected, onDoubt) {
      const learnt = yield* decide(detected, onDoubt);
      return wrongCells(model, table, yield* withStated(rules, table, learnt));
    },
  });
  if ("weights" in judge) {
    const doubts = yield* findDoubts(rules, judge.weights, table);
    return checked(
      doubts.byRow.keys(),
      ({ suspects, relative }, onDoubt) => findVerdicts(judge, doubts, suspects, relative, onDoubt),
      (row, column) => doubts.examination.obeysFormula(row, column),
    );
  }
  const breaches = yield* format2.findBreaches(rules, judge, table);
  return checked(breaches.byRow.keys(), (detected) => format2.blameCells(breaches, detected));
}

/** A model's rules in words. */
export function listRules({ rules, judge }: CellModel): Rule[] {
  return describeRules(rules, "weights" in judge ? undefined : format2.FORMAT_2);
}
