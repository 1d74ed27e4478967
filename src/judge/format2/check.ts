/**
 * Models of formats 1 and 2 have no judge. Their rules go on reporting the cells that they reported in
 * their own release, so nothing in this folder may change a result, and no new model uses it.
 *
 * @module
 */
import type { Verdict } from "../../rules/contract.ts";
import { describeDependency } from "../../rules/dependency/dependency.ts";
import { PROBLEM_KINDS, type ProblemKind } from "../../rules/problem.ts";
import type { WrongCell } from "../../rules/problems.ts";
import { CELL_RULES, RELATIONS } from "../../rules/registry.ts";
import { leastConfidence, type RuleSet } from "../../rules/rule_set.ts";
import type { Detected } from "../../rules/suspects.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import type { Work } from "../../work.ts";
import { Blame } from "./blame.ts";
import { Dependency, type DependencyRule } from "./dependency.ts";
import { pattern, spelling, type StoredRuleType, words } from "./labels.ts";
import { bindRelation, type Relation } from "./relations.ts";
import { suspectViolation } from "./suspects.ts";

/** What such a model has in place of a judge. */
export interface FixedConfidences {
  /** By type of rule. One that is absent has the confidence that its own support gives it. */
  readonly confidences: Readonly<Record<string, number>>;
}

/** The types of rule that format 2 has. */
export const FORMAT_2 = {
  cells: { ...CELL_RULES, spelling, words, pattern } as Readonly<Record<string, StoredRuleType>>,
  relations: { ...RELATIONS, dependency: { describe: describeDependency } },
};

/**
 * How grave each kind of problem is, in units of score. A wrong value, which misleads whoever uses
 * it, is graver than a right one in another form, or one that is plainly absent.
 */
const GRAVITY: Readonly<Record<ProblemKind, number>> = {
  rule: 6,
  reference: 5,
  invalid: 5,
  formula: 5,
  order: 4,
  sequence: 4,
  dependency: 4,
  typo: 4,
  range: 3,
  context: 3,
  placeholder: 2,
  format: 2,
  duplicate: 1,
  missing: 0.5,
};

interface Gathered {
  readonly cells: Map<string, Verdict>;
  readonly broken: Relation[];
  readonly suspects: Map<string, Verdict>;
}

/** The learnt rules that some rows break, before any cell is blamed. */
export interface Breaches {
  readonly rules: RuleSet;
  readonly table: ParsedTable;
  readonly relations: readonly Relation[];
  readonly byRow: Map<number, Gathered>;
}

function gatheredAt(byRow: Map<number, Gathered>, row: number): Gathered {
  return byRow.getOrInsertComputed(
    row,
    () => ({ cells: new Map(), broken: [], suspects: new Map() }),
  );
}

/** Checks the learnt rules on a table. A rule is skipped if the table lacks one of its columns. */
export function* findBreaches(
  rules: RuleSet,
  { confidences }: FixedConfidences,
  table: ParsedTable,
): Work<Breaches> {
  const [byRow, relations]: [Breaches["byRow"], Relation[]] = [new Map(), []];
  if (rules.ignored.length === PROBLEM_KINDS.length) return { rules, table, relations, byRow };
  for (const { type, column: name, data } of rules.cells) {
    const column = table.column(name);
    for (const [row, evidence] of column ? FORMAT_2.cells[type].check(data, column) : []) {
      const { cause, candidate, measurements: { variant, stray } = {} } = evidence;
      // A lost sign and a stray character are candidates that format 2 did not offer.
      const suggestion = type === "sign" || stray ? undefined : candidate?.text;
      const confidence = confidences[variant ? "variant" : type];
      const verdict = {
        row,
        column: name,
        cause,
        reason: evidence.reason(),
        suggestion,
        confidence,
      };
      gatheredAt(byRow, row).cells.getOrInsert(name, verdict);
    }
    yield;
  }
  for (const rule of rules.relations) {
    const columns = rule.data.columns.flatMap((name) => table.column(name) ?? []);
    if (columns.length < rule.data.columns.length) continue;
    const relation = rule.type === "dependency"
      ? new Dependency(rule.data as DependencyRule, columns, table)
      : bindRelation(rule, columns, table, confidences[rule.type]);
    relations.push(relation);
    for (let row = 0; row < table.rows; row++) {
      if (relation.isBroken(row)) gatheredAt(byRow, row).broken.push(relation);
    }
    yield;
  }
  return { rules, table, relations, byRow };
}

/** Finds the wrong cells, from the learnt rules and what the detectors say. */
export function* blameCells(
  { rules, table, relations, byRow }: Breaches,
  detected: Detected,
): Work<Verdict[]> {
  for (const [row, own] of Map.groupBy(detected.suspects, (suspect) => suspect.row)) {
    for (const suspect of own) {
      gatheredAt(byRow, row).suspects.set(
        suspect.column,
        suspectViolation(suspect, table, own.length === 1),
      );
    }
  }
  const blame = new Blame(relations, detected.scored);
  const verdicts: Verdict[] = [];
  for (const [row, gathered] of byRow) {
    verdicts.push(...blame.judge({ row, ...gathered, blamed: detected.blamed(row) }));
    yield;
  }
  return verdicts.filter(({ confidence }) => confidence >= leastConfidence(rules));
}

/** A verdict with its cell's text, and the severity that its kind has. */
export function withGravity(verdict: Verdict, table: ParsedTable): WrongCell {
  const { row, column, cause, confidence } = verdict;
  const value = column === null ? "" : table.text(column, row);
  const suggestion = verdict.suggestion === value ? undefined : verdict.suggestion;
  return { ...verdict, value, suggestion, severity: GRAVITY[cause.kind] * confidence };
}
