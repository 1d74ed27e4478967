/**
 * Keeps a row's suggestions from doing harm together. Applied at once, they break no rule that held:
 * a formula that depends on one is computed again, and any other rule turns them into guesses.
 *
 * @module
 */
import { toTable } from "../io/rows.ts";
import { causeOf, type Relation, type Verdict } from "../rules/contract.ts";
import { compileCondition } from "../rules/expression/compile.ts";
import { statedColumns } from "../rules/stated.ts";
import { shownCell } from "../rules/wording.ts";
import type { Value } from "../schema/parsed_column.ts";
import { ParsedTable } from "../schema/parsed_table.ts";
import { listed } from "../text/list.ts";
import type { Examination } from "./examination.ts";

/** A wrong cell with its likely value, and whether that is sure enough to suggest. */
export interface Decided extends Omit<Verdict, "suggestion" | "guess"> {
  readonly column: string;
  readonly value?: Value;
  readonly sure?: boolean;
}

/** A weaker relation, and any regression, is a tendency, which a right value may well go against. */
const BINDING = 0.6;

/** The cell that a relation computes from wrong ones, with the value that their suggestions give it. */
function recomputed(
  { table }: Examination,
  relation: Relation,
  sources: readonly Decided[],
  value: Value,
): Decided {
  const [[column], [{ row }]] = [relation.columns, sources];
  const names = sources.map((source) => source.column);
  const summary = `${column} was computed from a wrong ${listed(names)}`;
  const evidence = `it obeys its formula only with the wrong ${listed(names)}`;
  return {
    ...{ row, column, value, sure: true },
    cause: causeOf({
      kind: "formula",
      columns: [column, ...names],
      detail: "derived",
      summary,
      evidence,
    }),
    reason: `${column} is ${shownCell(table.column(column)!, row)}, computed from the wrong ${
      listed(names)
    }; the right one gives ${value.text}`,
    confidence: Math.min(...sources.map(({ confidence }) => confidence)),
  };
}

/** The columns of the user's rules that a row would no longer meet with `changes`. */
function breakingStated(
  { rules, table }: Examination,
  row: number,
  changes: ReadonlyMap<string, Value>,
): string[] {
  return rules.stated.flatMap(({ expression }) => {
    const names = statedColumns(expression);
    if (!names.some((name) => changes.has(name)) || !names.every((name) => table.column(name))) {
      return [];
    }
    const rowWith = (some?: typeof changes): object =>
      Object.fromEntries(
        names.map((name) => [name, some?.get(name)?.text ?? table.text(name, row)]),
      );
    const holds = compileCondition(
      expression,
      new ParsedTable(toTable([rowWith(), rowWith(changes)]), rules.specs),
    );
    return holds(0) !== false && holds(1) === false ? names : [];
  });
}

/** `cells` with the results of formulas that follow from their suggestions, or else the columns in conflict. */
function completed(
  examination: Examination,
  cells: readonly Decided[],
): Decided[] | { conflict: readonly string[] } {
  const [all, [{ row }]] = [[...cells], cells];
  for (;;) {
    const changed = all.filter(({ sure }) => sure);
    const changes = new Map(changed.map(({ column, value }) => [column, value!]));
    const broken = examination.relations.flatMap(({ type, relation }) =>
      type === "regression" ? [] : relation
    ).filter((relation) =>
      relation.columns.some((name) => changes.has(name)) && relation.holds(row) &&
      relation.strength(row) >= BINDING && relation.holds(row, changes) === false
    );
    const formula = broken.find(({ computed, columns: [target] }) =>
      computed && !changes.has(target)
    );
    const value = formula?.computed?.(row, changes);
    if (formula === undefined || value === undefined) {
      const conflict = broken[0]?.columns ?? breakingStated(examination, row, changes);
      return conflict.length > 0 ? { conflict } : all;
    }
    const sources = changed.filter(({ column }) => formula.columns.includes(column));
    const at = all.findIndex(({ column }) => column === formula.columns[0]);
    all[at < 0 ? all.length : at] = recomputed(examination, formula, sources, value);
  }
}

/** The wrong cells of one row as verdicts. Of the suggestions in a conflict, the least sure gives way first, with any that has its cause. */
export function consistent(examination: Examination, decided: readonly Decided[]): Verdict[] {
  let cells = decided;
  while (cells.some(({ sure }) => sure)) {
    const outcome = completed(examination, cells);
    if (Array.isArray(outcome)) {
      cells = outcome;
      break;
    }
    const sure = cells.filter((cell) => cell.sure).sort((a, b) => a.confidence - b.confidence);
    const weakest = sure.find(({ column }) => outcome.conflict.includes(column)) ?? sure[0];
    cells = cells.map((cell) => cell.cause === weakest.cause ? { ...cell, sure: false } : cell);
  }
  return cells.map(({ value, sure, ...verdict }) => (
    { ...verdict, ...value && { [sure ? "suggestion" : "guess"]: value.text } }
  ));
}
