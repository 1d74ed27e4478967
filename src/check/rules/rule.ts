/**
 * The rules of a rules file, as plain data.
 *
 * @module
 */
import { UsageError } from "../../errors.ts";
import { amongText, columnText } from "../../rules/expression/write.ts";
import { statedColumns } from "../../rules/stated.ts";
import { listed } from "../../text/list.ts";
import { truncate } from "../../text/terminal.ts";

/** What a column's cells must be. Any cell is `text`. */
export type ColumnType = "number" | "integer" | "date" | "boolean" | "text";

/** What a rule demands of a table. */
export type Demand =
  /** An expression is not false of any row. */
  | { readonly test: "rule"; readonly expression: string }
  | { readonly test: "type"; readonly column: string; readonly type: ColumnType }
  | { readonly test: "required"; readonly column: string }
  | { readonly test: "values"; readonly column: string; readonly values: readonly string[] }
  /** No two rows are the same in all these columns. */
  | { readonly test: "unique"; readonly columns: readonly string[] }
  /** Each row has the value that most rows with its key have. */
  | { readonly test: "decided_by"; readonly column: string; readonly key: readonly string[] }
  | {
    readonly test: "references";
    readonly column: string;
    readonly table: string;
    readonly parentColumn: string;
  };

/** One rule of a file. */
export type FileRule = Demand & {
  /** What a breach does to a check. A rule that is `off` also hides the same learnt rule. */
  readonly severity: "fail" | "warn" | "off";
  /** The share of rows that may break it in a check, from 0 to 1. */
  readonly tolerate: number;
  /** How well the table that it was learnt from obeys it. It is written as a comment. */
  readonly evidence?: string;
  /** Where it was read from, as `rules.yaml:12`. */
  readonly place?: string;
};

/** The content of a rules file. */
export interface RulesFile {
  /** The table's name in exported SQL, such as `orders` or `sales.orders`. */
  readonly table?: string;
  /** Its rules, in their order. */
  readonly rules: readonly FileRule[];
}

/** The rules that are not off. */
export function activeRules(file: RulesFile | undefined): FileRule[] {
  if (file !== undefined && !Array.isArray(file?.rules)) {
    throw new UsageError(
      "Cannot use that as rulesFile: give what readRules or learnRules returns.",
    );
  }
  return file?.rules.filter(({ severity }) => severity !== "off") ?? [];
}

/** The columns that a rule reads, first the one that takes the blame. */
export function columnsOfRule(rule: Demand): string[] {
  if (rule.test === "rule") return statedColumns(rule.expression);
  if (rule.test === "unique") return [...rule.columns];
  return [rule.column, ...rule.test === "decided_by" ? rule.key : []];
}

/** The stated type of each column. A rule that is off still says how its column is read. */
export function typesOf({ rules }: RulesFile): Map<string, ColumnType> {
  return new Map(rules.flatMap((rule) => rule.test === "type" ? [[rule.column, rule.type]] : []));
}

/** The characters of a list in one expression, which has a limit on its length. */
const LIST_LENGTH = 900;

/**
 * For a rule about one row at a time, expressions of which one must not be false; undefined for the
 * others. Only a long list of values takes more than one.
 */
export function conditionsOf(rule: Demand): string[] | undefined {
  if (rule.test === "rule") return [rule.expression];
  if (rule.test === "required") return [`not missing(${columnText(rule.column)})`];
  if (rule.test === "type") {
    const name = columnText(rule.column);
    if (rule.type === "text") return ["true"];
    return [
      rule.type === "integer"
        ? `is_number(${name}) and ${name} % 1 == 0`
        : `is_${rule.type}(${name})`,
    ];
  }
  if (rule.test !== "values") return undefined;
  let length = 0;
  const lists = Map.groupBy(
    rule.values,
    (value) => Math.floor((length += value.length + 4) / LIST_LENGTH),
  );
  return Array.from(lists.values(), (values) => amongText(rule.column, values));
}

/** A rule in words. */
export function statementOf(rule: Demand): string {
  switch (rule.test) {
    case "rule":
      return rule.expression;
    case "type":
      return `${rule.column} is of the type ${rule.type}`;
    case "required":
      return `${rule.column} is required`;
    case "values":
      return `${rule.column} is one of ${truncate(rule.values.join(", "), 60)}`;
    case "unique":
      return `${listed(rule.columns)} ${
        rule.columns.length > 1 ? "are unique together" : "is unique"
      }`;
    case "decided_by":
      return `${rule.column} is decided by ${listed(rule.key)}`;
    case "references":
      return `${rule.column} is in ${rule.table}.${rule.parentColumn}`;
  }
}

/** A message about a rule, after the rule's place if it has one. */
export function ruleError({ place }: Pick<FileRule, "place">, message: string): UsageError {
  return new UsageError(place === undefined ? message : `${place}: ${message}`);
}
