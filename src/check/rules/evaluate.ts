/**
 * Finds the rows that break the rules of a file.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { messageOf, UsageError } from "../../errors.ts";
import { compileCondition } from "../../rules/expression/compile.ts";
import { ParsedTable } from "../../schema/parsed_table.ts";
import { type ColumnProfile, profileTable } from "../../schema/profile.ts";
import { type ProfiledSpec, profiledSpec } from "../../schema/spec.ts";
import { range } from "../../stats/summary.ts";
import type { RelatedTable } from "../related/read.ts";
import { follow, keysOf, ORPHAN } from "../related/references.ts";
import { checkedParent } from "../related/related.ts";
import {
  type ColumnType,
  conditionsOf,
  type FileRule,
  ruleError,
  type RulesFile,
  typesOf,
} from "./rule.ts";

/** What rules need besides a table. */
export interface Surroundings {
  readonly related?: readonly RelatedTable[];
  /** What `today()` is, if it is not the day of the run. */
  readonly today?: number;
}

/** A column is read as its stated type, in the notation that its cells show. */
function specOf(profile: ColumnProfile, type?: ColumnType): ProfiledSpec {
  const guessed = profiledSpec(profile);
  if (type === undefined) return guessed;
  const kind = type === "date"
    ? "datetime"
    : type === "number" || type === "integer"
    ? "number"
    : "label";
  const { missing } = guessed.format;
  const format = {
    ...kind === guessed.kind ? guessed.format : { missing },
    boolean: type === "boolean",
  };
  return { ...guessed, kind, format, numeric: kind === "label" ? guessed.numeric : undefined };
}

/** A table's rows of data, read as a rules file says. */
export class RuleChecker {
  /** The parsed columns. */
  readonly cells: ParsedTable;
  readonly #table: Table;
  readonly #types: ReadonlyMap<string, ColumnType>;
  readonly #surroundings: Surroundings;

  constructor(table: Table, file: RulesFile, surroundings: Surroundings = {}) {
    const types = this.#types = typesOf(file);
    const specs = profileTable(table).map((profile) => specOf(profile, types.get(profile.name)));
    this.cells = new ParsedTable(table, specs);
    this.#table = table;
    this.#surroundings = surroundings;
  }

  /** The rows that break a rule, ascending. The table must have the rule's columns. */
  brokenRows(rule: FileRule): Uint32Array {
    try {
      return range(this.cells.rows).filter(this.#breachTest(rule));
    } catch (error) {
      throw error instanceof UsageError ? ruleError(rule, messageOf(error)) : error;
    }
  }

  #breachTest(rule: FileRule): (row: number) => boolean {
    switch (rule.test) {
      case "unique": {
        const sizes = this.#groupSizes(rule.columns);
        return (row) => sizes[row] > 1;
      }
      case "decided_by": {
        const agreeing = this.#groupSizes([...rule.key, rule.column]);
        const all = this.#groupSizes(rule.key, (row) => agreeing[row] > 0);
        return (row) => agreeing[row] > 0 && 2 * agreeing[row] <= all[row];
      }
      case "references": {
        const parent = this.#surroundings.related?.find(({ name }) => name === rule.table);
        if (parent === undefined) {
          throw new UsageError(
            `The rule refers to the table "${rule.table}". Give it with --related.`,
          );
        }
        const key = { columns: [rule.column], parentColumns: [rule.parentColumn] };
        const { rows } = follow(this.#table, checkedParent({ ...parent, keys: [key] }), key);
        return (row) => rows[row] === ORPHAN;
      }
      default: {
        const conditions = conditionsOf(rule)!
          .map((expression) => compileCondition(expression, this.cells, this.#surroundings.today));
        return (row) => conditions.every((condition) => condition(row) === false);
      }
    }
  }

  /** By row, how many of the `counted` rows are the same in these columns; 0 where one has a gap. */
  #groupSizes(names: readonly string[], counted = (_row: number) => true): Uint32Array {
    const columns = names.map((name) => this.#codes(name));
    const keys = Array.from(range(this.cells.rows), (row) => {
      const codes = columns.map((codes) => codes[row]);
      return codes.includes(-1) || !counted(row) ? undefined : codes.join();
    });
    const sizes = new Map<string | undefined, number>();
    for (const key of keys) if (key !== undefined) sizes.set(key, (sizes.get(key) ?? 0) + 1);
    return Uint32Array.from(keys, (key) => sizes.get(key) ?? 0);
  }

  /** By row, a number for a cell's value; -1 for a gap, and for a cell that is not of its type. */
  #codes(name: string): Int32Array {
    // Long integers that differ may be equal as doubles.
    if (this.#types.get(name) === "integer") return keysOf(this.#table, name).codes;
    const { levels: { codes, keys }, invalid, spec } = this.cells.column(name)!;
    const isValid = (code: number, row: number): boolean =>
      spec.format.boolean ? keys[code] === "true" || keys[code] === "false" : !invalid.has(row);
    return codes.map((code, row) => isValid(code, row) ? code : -1);
  }
}
