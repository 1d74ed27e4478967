/**
 * The user's own rules: expressions that every row must meet.
 *
 * @module
 */
import { OddrowError, UsageError } from "../errors.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";
import { causeOf, type Verdict } from "./contract.ts";
import { compileCondition } from "./expression/compile.ts";
import { columnsIn, parseExpression } from "./expression/parse.ts";
import { listed } from "../text/list.ts";
import { shownCell } from "./wording.ts";

/** The columns that an expression names, each once. */
export function statedColumns(expression: string): string[] {
  return [...new Set(columnsIn(parseExpression(expression)).map(({ name }) => name))];
}

/** The `rules` option, checked for its syntax. */
export function checkedExpressions(rules: readonly string[] = []): string[] {
  if (!Array.isArray(rules) || rules.some((rule) => typeof rule !== "string")) {
    throw new UsageError(
      `Cannot use ${JSON.stringify(rules)} as rules: it takes an array of texts.`,
    );
  }
  rules.forEach(parseExpression);
  return [...new Set(rules.map((rule) => rule.trim()))];
}

/** The rows of which `expression` is false. The first column that it names takes the blame. */
export function* statedVerdicts(expression: string, table: ParsedTable): Iterable<Verdict> {
  const names = statedColumns(expression);
  const absent = names.find((name) =>
    table.specs.some((spec) => spec.name === name) && table.column(name) === undefined
  );
  if (absent !== undefined) {
    throw new OddrowError(
      `The table lacks the column "${absent}", which the rule "${expression}" reads. ` +
        "Add it, or skip the rules with --ignore-problems rule.",
    );
  }
  const condition = compileCondition(expression, table);
  const columns = names.map((name) => table.column(name)!);
  const summary = `"${expression}" does not hold`;
  const evidence = "the rule was stated, not learnt";
  const cause = causeOf({ kind: "rule", columns: names, detail: expression, summary, evidence });
  for (let row = 0; row < table.rows; row++) {
    if (condition(row) !== false) continue;
    const cells = listed(columns.map((column) => `${column.name} is ${shownCell(column, row)}`));
    const reason = `${cells || "the row"}, which breaks the rule ${expression}`;
    yield { row, column: names[0] ?? null, cause, reason, confidence: 1 };
  }
}
