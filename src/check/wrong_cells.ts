/**
 * What a rules file and related tables add to a scan: rules for its model, and wrong cells.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { columnNames } from "../io/names.ts";
import { causeOf } from "../rules/contract.ts";
import type { WrongCell } from "../rules/problems.ts";
import { type RuleSet, withOptions } from "../rules/rule_set.ts";
import { holdsIn, quoted } from "../rules/wording.ts";
import { suggest } from "../text/nearest.ts";
import type { ReferenceFault } from "./related/faults.ts";
import type { RelatedTable } from "./related/read.ts";
import { compareRelated } from "./related/related.ts";
import { RuleChecker } from "./rules/evaluate.ts";
import { withoutSwitchedOff } from "./rules/learnt.ts";
import {
  activeRules,
  columnsOfRule,
  conditionsOf,
  type FileRule,
  ruleError,
  type RulesFile,
  statementOf,
} from "./rules/rule.ts";

/** What a cell that is certainly wrong adds to its row's score. */
const SEVERITY = 5;

/** Refuses a rule that reads a column which is not among `names`. */
export function checkRuleColumns(file: RulesFile | undefined, names: readonly string[]): void {
  for (const rule of activeRules(file)) {
    const absent = columnsOfRule(rule).find((name) => !names.includes(name));
    if (absent !== undefined) {
      throw ruleError(rule, `There is no column "${absent}". ${suggest(absent, names)}`);
    }
  }
}

/** The rules that are not one expression. They are checked on a whole table, and not on a stream. */
export function wholeTableRules(file: RulesFile | undefined): FileRule[] {
  return activeRules(file).filter((rule) => conditionsOf(rule)?.length !== 1);
}

/** A model's rules with the file's expressions as stated ones, and without those that it switches off. */
export function withRulesFile(rules: RuleSet, file: RulesFile | undefined): RuleSet {
  if (file === undefined) return rules;
  checkRuleColumns(file, rules.specs.map(({ name }) => name));
  const expressions = activeRules(file).map(conditionsOf).flatMap((own) =>
    own?.length === 1 ? own : []
  );
  return withOptions(withoutSwitchedOff(rules, file), {
    rules: expressions.filter((text) => text !== "true"),
  });
}

/** What a whole table is compared with. */
export interface Comparisons {
  readonly rulesFile?: RulesFile;
  readonly related?: readonly RelatedTable[];
  readonly onNote?: (note: string) => void;
}

/** The cells of some rows of data that break a {@link wholeTableRules} rule or a reference, by row. */
export function furtherWrongCells(
  data: Table,
  { ignored }: RuleSet,
  { rulesFile, related = [], onNote }: Comparisons,
): WrongCell[] {
  if (data.numRows === 0) return [];
  const kindOf = ({ test }: FileRule): "reference" | "rule" =>
    test === "references" ? "reference" : "rule";
  const rules = wholeTableRules(rulesFile).filter((rule) => !ignored.includes(kindOf(rule)));
  checkRuleColumns({ rules }, columnNames(data));
  const checker = rules.length > 0 ? new RuleChecker(data, rulesFile!, { related }) : undefined;
  const stated = rules.flatMap((rule) => {
    const [columns, statement] = [columnsOfRule(rule), statementOf(rule)];
    const summary = `"${statement}" does not hold`;
    const cause = causeOf({
      kind: kindOf(rule),
      columns,
      detail: rule.test,
      summary,
      evidence: "the rule was stated, not learnt",
    });
    return Array.from(checker!.brokenRows(rule), (row): WrongCell => {
      const value = checker!.cells.text(columns[0], row);
      const reason = `${columns[0]} is ${quoted(value)}, which breaks the rule that ${statement}`;
      return { row, column: columns[0], cause, value, reason, confidence: 1, severity: SEVERITY };
    });
  });
  const { faults, unlinked } = compareRelated(
    data,
    ignored.includes("reference") ? [] : related,
    rulesFile,
    onNote,
  );
  for (const name of unlinked) onNote?.(`No column refers to ${name}.`);
  // A cell is in one problem at most.
  const byPlace = Map.groupBy(
    [...stated, ...faults.flatMap(referenceCells)],
    ({ row, column }) => `${row} ${column}`,
  );
  return Array.from(byPlace.values(), ([first]) => first).sort((a, b) => a.row - b.row);
}

function referenceCells({ type, column, target, compared, cells }: ReferenceFault): WrongCell[] {
  const holds = compared - cells.length;
  const isOrphan = type === "orphan";
  const cause = causeOf({
    kind: "reference",
    columns: [column],
    detail: type,
    summary: isOrphan ? `${column} is not in ${target}` : `${column} disagrees with ${target}`,
    evidence: `${column} ${isOrphan ? "refers to" : "copies"} ${target}, which ${
      holdsIn({ holds, rows: compared })
    }`,
  });
  // A copy that often differs may be meant to, as a price that has changed since is.
  const confidence = isOrphan ? 1 : holds / compared;
  return cells.map(({ row, value, expected }) => ({
    ...{ row, column, cause, value, confidence, severity: SEVERITY * confidence },
    reason: `${column} is ${quoted(value)}, ${
      isOrphan ? `which is not in ${target}` : `but ${target} is ${quoted(expected!)}`
    }`,
    suggestion: !isOrphan && confidence >= 0.9 ? expected : undefined,
  }));
}
