/**
 * The rules of a file as queries, each of which returns the rows that break its rule.
 *
 * @module
 */
import { identifier, literal } from "../../../text/sql.ts";
import { printable } from "../../../text/terminal.ts";
import {
  activeRules,
  conditionsOf,
  type FileRule,
  type RulesFile,
  statementOf,
  typesOf,
} from "../rule.ts";
import { CELLS, Cells, labelSql } from "./cells.ts";
import { conditionSql, Untranslatable } from "./expression.ts";

/** A rule's query, or why it has none. */
export type Exported =
  | { readonly rule: FileRule; readonly query: string }
  | { readonly rule: FileRule; readonly refusal: string };

/** The name of a table that a file does not name. */
export const DEFAULT_TABLE = "data";

/** `schema.table` or `table`, in quotes. */
function tableSql(name: string): string {
  return name.split(".").map(identifier).join(".");
}

function queryOf(rule: FileRule, file: RulesFile, tableOf: (name: string) => string): string {
  const cells = new Cells(typesOf(file));
  const filled = (names: readonly string[]): string =>
    names.map((name) => `${cells.key(name)} IS NOT NULL`).join(" AND ");
  const countBy = (names: readonly string[]): string =>
    `count(*) OVER (PARTITION BY ${names.map((name) => cells.key(name)).join(", ")})`;
  const filter = (): string => {
    if (rule.test === "unique") {
      return `${filled(rule.columns)}\nQUALIFY ${countBy(rule.columns)} > 1`;
    }
    if (rule.test === "decided_by") {
      const both = [...rule.key, rule.column];
      return `${filled(both)}\nQUALIFY 2 * ${countBy(both)} <= ${countBy(rule.key)}`;
    }
    if (rule.test === "references") {
      const key = cells.read(rule.column, "text");
      // A bare name that the parent lacks would mean the row's own column, and so find no orphan.
      const parent = `SELECT COLUMNS([${literal(rule.parentColumn)}]) FROM ${tableOf(rule.table)}`;
      return `${key} IS NOT NULL AND ${key} NOT IN (\n  SELECT ${
        labelSql(rule.parentColumn)
      } AS _key\n` +
        `  FROM (${parent}) WHERE _key IS NOT NULL\n)`;
    }
    return conditionsOf(rule)!.map((expression) => `NOT ${conditionSql(expression, cells)}`).join(
      " AND ",
    );
  };
  const [where, table] = [filter(), tableOf(file.table ?? DEFAULT_TABLE)];
  // A text column has nothing to test but that it is there.
  if (rule.test === "type") cells.written(rule.column);
  if (cells.definition === undefined) return `SELECT * FROM ${table} WHERE ${where}`;
  return `SELECT * EXCLUDE (${CELLS})\nFROM (\n  SELECT *, ${cells.definition}\n  FROM ${table}\n)\nWHERE ${where}`;
}

/** Translates each rule that is not off. `tableOf` gives the SQL for a table's name. */
export function exportRules(file: RulesFile, tableOf = tableSql): Exported[] {
  return activeRules(file).map((rule) => {
    try {
      return { rule, query: queryOf(rule, file, tableOf) };
    } catch (error) {
      if (error instanceof Untranslatable) return { rule, refusal: error.message };
      throw error;
    }
  });
}

/** A sentence on each rule that has no query. */
export function refusalsOf(exported: readonly Exported[]): string[] {
  return exported.flatMap((entry) =>
    "refusal" in entry ? `Not exported, since ${entry.refusal}: ${statementOf(entry.rule)}` : []
  );
}

/** A comment of one line, whatever the text holds. It has no semicolon, at which a script is often split. */
export function comment(text: string): string {
  return `-- ${printable(text).replaceAll(";", ",")}\n`;
}

/** A script with each query below its rule. The rules that have none are listed first. */
export function sqlScript(exported: readonly Exported[]): string {
  const queries = exported.flatMap((entry) => {
    if ("refusal" in entry) return [];
    const { severity, tolerate } = entry.rule;
    const terms = `${severity}, and tolerates ${
      tolerate > 0 ? `${Number((100 * tolerate).toFixed(12))}%` : "no row"
    }`;
    return `${comment(`${statementOf(entry.rule)} (${terms})`)}${entry.query};\n`;
  });
  const heading = [
    "Each query returns the rows that break its rule. The dialect is DuckDB's.",
    ...refusalsOf(exported),
  ];
  return [heading.map(comment).join(""), ...queries].join("\n");
}
