import { freeName } from "../../../io/names.ts";
import type { ValueType } from "../../../rules/expression/operators.ts";
import { missingPattern } from "../../../text/parse/words.ts";
import { identifier, literal } from "../../../text/sql.ts";
import type { ColumnType } from "../rule.ts";

/** The column that a query adds to its table for the cells that it has parsed, and then drops. */
export const CELLS = "_cells";

const VALUE_TYPES: Readonly<Record<ColumnType, ValueType>> = {
  number: "number",
  integer: "number",
  date: "date",
  boolean: "condition",
  text: "text",
};

/** A column's cells as trimmed text, or null where they mean "no value". */
function textSql(name: string, type: ValueType): string {
  const text = `trim(CAST(${identifier(name)} AS VARCHAR))`;
  const markers = missingPattern(type === "number" || type === "date" ? "quantities" : "labels");
  return `nullif(regexp_replace(${text}, ${literal(markers)}, '', 'i'), '')`;
}

/** A column's cells as labels or keys, among which `7.0` is `7`. */
export function labelSql(name: string): string {
  return `regexp_replace(${textSql(name, "text")}, '^(-?\\d+)\\.0+$', '\\1')`;
}

/**
 * The cells that one query reads. Each is parsed from its text, so that the query works on a column
 * of the right type, and on one that a stray word has left as text.
 */
export class Cells {
  readonly #types: ReadonlyMap<string, ColumnType>;
  readonly #names = new Map<string, string>();

  constructor(types: ReadonlyMap<string, ColumnType>) {
    this.#types = types;
  }

  /** A column's type in an expression, if the file states one. */
  typeOf(name: string): ValueType | undefined {
    const type = this.#types.get(name);
    return type && VALUE_TYPES[type];
  }

  /** A column's value as `type`. If its own type is not stated, a cell of another is an error. */
  read(name: string, type = this.typeOf(name) ?? "text"): string {
    if (type === "text") return this.#member(name, labelSql(name));
    if (type === "number" && this.typeOf(name) === "condition") {
      return `${this.read(name)}::INTEGER`;
    }
    return this.#parsed(name, type, this.#types.has(name) ? "TRY_CAST" : "CAST");
  }

  /** A column's value where rows are grouped by it. Long integers may be equal as doubles. */
  key(name: string): string {
    return this.read(name, this.#types.get(name) === "integer" ? "text" : undefined);
  }

  /** A column's cells as they are written. */
  written(name: string, among = this.typeOf(name) ?? "text"): string {
    return this.#member(`${name} as written`, textSql(name, among));
  }

  /** Whether a cell is of a type; null for a gap. */
  isOfType(name: string, type: ValueType): string {
    return `CASE WHEN ${this.written(name, type)} IS NOT NULL THEN ${
      this.#parsed(name, type, "TRY_CAST")
    } IS NOT NULL END`;
  }

  /** The SQL that adds the cells to a row; undefined if none has been read. */
  get definition(): string | undefined {
    const members = Array.from(this.#names, ([sql, name]) => `    ${identifier(name)} := ${sql}`);
    return members.length > 0 ? `struct_pack(\n${members.join(",\n")}\n  ) AS ${CELLS}` : undefined;
  }

  #parsed(name: string, type: ValueType, cast: string): string {
    const text = textSql(name, type);
    if (type === "condition") return this.#member(name, `${cast}(${text} AS BOOLEAN)`);
    if (type === "number") {
      return this.#member(name, `nullif(nullif(${cast}(${text} AS DOUBLE), 'inf'), '-inf')`);
    }
    // A time with no zone is in UTC, whatever zone the session has.
    const zoned = `timezone('UTC', ${cast}(${text} AS TIMESTAMPTZ))`;
    const hasZone = `regexp_matches(${identifier(name)}::VARCHAR, ':.*[Z+-]')`;
    return this.#member(name, `if(${hasZone}, ${zoned}, ${cast}(${text} AS TIMESTAMP))`);
  }

  #member(wanted: string, sql: string): string {
    // The members of a struct must differ in more than their case.
    const isTaken = (name: string): boolean =>
      this.#names.values().some((taken) => taken.toLowerCase() === name.toLowerCase());
    return `${CELLS}.${
      identifier(this.#names.getOrInsertComputed(sql, () => freeName(wanted, isTaken)))
    }`;
  }
}
