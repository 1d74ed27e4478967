/**
 * Makes a rules file from a model and, if it is at hand, the table that the model was fitted on.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Fitted } from "../../model/fitted.ts";
import type { Problem, Rule } from "../../rules/problem.ts";
import { holdsIn, type Support } from "../../rules/wording.ts";
import type { ProfiledSpec } from "../../schema/spec.ts";
import { sum } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";
import type { RelatedTable } from "../related/read.ts";
import { findReferences } from "../related/references.ts";
import { checkedParent } from "../related/related.ts";
import { RuleChecker } from "./evaluate.ts";
import { type ProposedRule, proposeLearnt } from "./learnt.ts";
import { columnsOfRule, type ColumnType, type Demand, type FileRule, statementOf } from "./rule.ts";

/** The rows that a model was fitted on, the problems that it finds there, and their related tables. */
export interface Training {
  readonly table: Table;
  readonly problems: readonly Problem[];
  readonly related: readonly RelatedTable[];
}

/** A column has a list of values if it has no more than so many, each in at least so many rows. */
const VALUES = { most: 30, leastRows: 5 };
/** The most rows that may break a learnt rule, and a column's uniqueness. */
const MOST_BROKEN = { rule: 0.15, unique: 0.05 };
/** Why a column is an ID, where that shows that its cells all differ. */
const ALL_DIFFERENT = /^a different code in each row$/;

/** The rules for a file. `onNote` hears of each learnt rule that a file cannot state. */
export function learnFileRules(
  fitted: Fitted,
  listed: readonly Rule[],
  training?: Training,
  onNote?: (note: string) => void,
): FileRule[] {
  const { proposed, omitted } = proposeLearnt(fitted, listed);
  for (const { statement } of omitted) onNote?.(`A rules file cannot state that ${statement}.`);
  const { specs, searched, stated } = fitted.rules;
  const unsorted: ProposedRule[] = [
    ...specs.filter(({ name }) => searched.includes(name)).flatMap((spec) => [
      { demand: { test: "type", column: spec.name, type: typeOf(spec) } } as const,
      ...uniqueness(fitted, spec, training !== undefined),
      ...allowedValues(fitted, spec, training?.problems),
    ]),
    ...training ? references(training) : [],
    ...proposed,
  ];
  // Each column's own rules stand together, in the table's order, and those about several follow.
  const names = fitted.columns.map(({ name }) => name);
  const placeOf = ({ demand }: ProposedRule): number => {
    const columns = columnsOfRule(demand);
    return columns.length === 1 ? names.indexOf(columns[0]) : names.length;
  };
  const all = unsorted.sort((a, b) => placeOf(a) - placeOf(b));
  if (training === undefined) return all.map(fileRule);

  const unmeasured = all.map(fileRule);
  const checker = new RuleChecker(training.table, { rules: unmeasured }, training);
  const rows = training.table.numRows;
  return all.flatMap(({ demand }, at) => {
    const broken = checker.brokenRows(unmeasured[at]).length;
    const isGiven = demand.test === "references" ||
      stated.some(({ expression }) => demand.test === "rule" && expression === demand.expression);
    if (isGiven || broken <= rows * MOST_BROKEN[demand.test === "unique" ? "unique" : "rule"]) {
      return fileRule({ demand, support: { holds: rows - broken, rows } });
    }
    if (demand.test !== "unique") {
      onNote?.(`Left out, since ${formatNumber(broken)} rows break it: ${statementOf(demand)}.`);
    }
    return [];
  });
}

function fileRule({ demand, support }: ProposedRule): FileRule {
  const isTrivial = demand.test === "type" && demand.type === "text";
  const evidence = support && !isTrivial ? holdsIn(support) : undefined;
  return { ...demand, severity: "fail", tolerate: support ? toleranceOf(support) : 0, evidence };
}

/** No row if none broke the rule. Otherwise a share that a table like this one seldom exceeds. */
function toleranceOf({ holds, rows }: Support): number {
  const broken = rows - holds;
  if (broken === 0) return 0;
  // The difference of two Poisson counts has twice the variance of one. This is three deviations.
  const share = (broken + 3 * Math.sqrt(2 * broken) + 1) / rows;
  const step = 10 ** (Math.floor(Math.log10(share)) - 1);
  return Math.min(1, Number((Math.ceil(share / step) * step).toPrecision(3)));
}

function typeOf({ kind, format }: ProfiledSpec): ColumnType {
  if (kind === "datetime") return "date";
  return kind === "number" ? "number" : format.boolean ? "boolean" : "text";
}

/** With the table, any ID is tried. A model knows only whether its cells were all different. */
function uniqueness(
  { columns }: Fitted,
  { name, role }: ProfiledSpec,
  canTry: boolean,
): ProposedRule[] {
  const { reason } = columns.find((column) => column.name === name)!;
  const isUnique = role === "id" && (canTry || ALL_DIFFERENT.test(reason));
  return isUnique ? [{ demand: { test: "unique", columns: [name] } }] : [];
}

/** The labels of a column that has few, without those whose every cell is a problem. */
function allowedValues(
  { specs, facts }: Fitted,
  { name, format }: ProfiledSpec,
  problems: readonly Problem[] = [],
): ProposedRule[] {
  const counted = facts.counts.columns[specs.findIndex((spec) => spec.name === name)];
  if (!counted || format.boolean) return [];
  const cells = problems.flatMap(({ cells }) => cells).filter(({ column }) => column === name);
  const wrong = Map.groupBy(cells, ({ value }) => value.trim());
  const labels = counted.levels.flatMap((label, at) =>
    label === null ? [] : { label, count: counted.counts[at] }
  );
  const kept = labels.filter(({ label, count }) => count > (wrong.get(label)?.length ?? 0));
  const rare = kept.filter(({ count }) => count < VALUES.leastRows);
  // A few rare labels among common ones are slips. Many are the tail of an open list.
  const isOpen = kept.length > VALUES.most || 3 * rare.length > kept.length;
  // A column with one value, such as the day of an export, may have another in the next.
  if (isOpen || kept.length < 2 || kept.some(({ label }) => truncate(label, 200) !== label)) {
    return [];
  }
  const demand: Demand = { test: "values", column: name, values: kept.map(({ label }) => label) };
  const { rows } = facts.counts;
  const broken = sum(labels.map(({ count }) => count)) - sum(kept.map(({ count }) => count));
  return [{ demand, support: { holds: rows - broken, rows } }];
}

function references({ table, related }: Training): ProposedRule[] {
  return related.flatMap((parent) => findReferences(table, checkedParent(parent)))
    .filter(({ columns }) => columns.length === 1)
    .map(({ columns: [column], parentColumns: [parentColumn], parent }) => (
      { demand: { test: "references", column, table: parent.name, parentColumn } }
    ));
}
