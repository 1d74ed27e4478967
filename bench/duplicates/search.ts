/** The search for duplicates by itself, and its figures against a known truth. */
import type { Table } from "apache-arrow";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import type { Verdict } from "../../src/rules/contract.ts";
import { findDuplicates } from "../../src/rules/duplicates/duplicates.ts";
import { prepareRules } from "../../src/rules/learn.ts";
import { describeRules } from "../../src/rules/rule_set.ts";
import { range } from "../../src/stats/summary.ts";
import { finish } from "../../src/work.ts";

/** The duplicates that a scan lists, without the cost of its detectors and its judge. */
export function duplicatesIn(table: Table, minConfidence?: number): Verdict[] {
  const { ruleSpecs: specs, searched } = finish(chooseColumns(table, {}));
  const request = { specs, searched, minConfidence, clean: false, stated: [], ignored: [] };
  const rules = finish(finish(prepareRules(table, request)).finish());
  return finish(findDuplicates(table, rules, describeRules(rules), range(table.numRows))).verdicts;
}

/** Whether a verdict names an earlier row about the same one of the `persons`. */
export function isRight({ row, repeats }: Verdict, persons: readonly number[]): boolean {
  return persons[repeats!] === persons[row];
}

/** Precision, recall and F1 over the rows that are about the same person as an earlier one. */
export function figuresOf(
  found: readonly Verdict[],
  persons: readonly number[],
): { precision: number; recall: number; f1: number } {
  const rowsOf = (some: readonly Verdict[]): number => new Set(some.map(({ row }) => row)).size;
  const [right, listed] = [rowsOf(found.filter((one) => isRight(one, persons))), rowsOf(found)];
  const repeats = persons.length - new Set(persons).size;
  return { precision: right / listed, recall: right / repeats, f1: 2 * right / (listed + repeats) };
}
