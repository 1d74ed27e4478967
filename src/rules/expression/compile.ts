import { messageOf } from "../../errors.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { suggest } from "../../text/nearest.ts";
import { parseDate, parseTime } from "../../text/parse/date.ts";
import { parseNumber } from "../../text/parse/number.ts";
import { parseBoolean } from "../../text/parse/words.ts";
import { DAY, HOUR } from "../../text/time.ts";
import { patternTest, TYPE_TESTS, wholePattern } from "./cell_tests.ts";
import { OPERATORS, type Value, type ValueType } from "./operators.ts";
import { expressionError, parseExpression, type Syntax } from "./parse.ts";

/** Whether a row meets a condition; null if a missing cell leaves that unknown. */
export type Condition = (row: number) => boolean | null;

/** A part of an expression, ready to be evaluated on any row. */
export interface Term {
  readonly type: ValueType;
  value(row: number): Value;
  /** The same term as another type, where it can be read so: a quoted date, a code of digits. */
  as?(type: ValueType): Term | undefined;
}

function constant(type: ValueType, value: Value): Term | undefined {
  return Number.isNaN(value) ? undefined : { type, value: () => value };
}

/** A number, a text or a truth value, and what else it can be read as. */
export function literalTerm(value: number | string | boolean): Term {
  const text = String(value);
  const as = (type: ValueType): Term | undefined => {
    if (type === "condition") return constant(type, parseBoolean(text) ?? NaN);
    if (typeof value === "boolean") return type === "number" ? constant(type, +value) : undefined;
    if (typeof value === "number" || type === "text") return undefined;
    // Only a date that starts with its year has one meaning everywhere.
    if (type === "date") return constant(type, /^\d{4}/.test(text) ? parseDate(text, "ymd") : NaN);
    return constant(type, text.includes(":") ? parseTime(text) / HOUR : parseNumber(text, "."));
  };
  const type = typeof value === "number"
    ? "number"
    : typeof value === "string"
    ? "text"
    : "condition";
  return { type, value: () => value, as };
}

function labelNumber(label: string): number | null {
  const number = Number(parseBoolean(label) ?? parseNumber(label, "."));
  return Number.isNaN(number) ? null : number;
}

/** Whether a column of labels may be compared with a number: some of its first labels are numbers. */
export function hasNumbers({ levels: { keys } }: ParsedColumn): boolean {
  return keys.length === 0 || keys.slice(0, 1000).some((label) => labelNumber(label) !== null);
}

function columnTerm(column: ParsedColumn): Term {
  const { kind, format } = column.spec;
  const written: Term = {
    type: "text",
    value: (row) => column.isBlank(row) ? null : column.text(row).trim(),
  };
  if (kind !== "label") {
    const { values } = column;
    const value = (row: number): Value =>
      Number.isNaN(values[row]) ? column.placeholders.get(row) ?? null : values[row];
    return { type: kind === "datetime" ? "date" : "number", value };
  }
  const { codes, keys } = column.levels;
  const byLevel = (type: ValueType, values: readonly Value[]): Term => (
    { type, value: (row) => values[codes[row]] ?? null }
  );
  const as = (type: ValueType): Term | undefined => {
    if (type === "text") return written;
    if (type !== "number" || !(column.spec.numeric ?? hasNumbers(column))) return undefined;
    return byLevel(type, keys.map(labelNumber));
  };
  return format.boolean
    ? { ...byLevel("condition", keys.map((key) => parseBoolean(key) ?? null)), as }
    : { ...byLevel("text", keys), as };
}

class Compiler {
  constructor(readonly text: string, readonly table: ParsedTable, readonly now: number) {}

  term(syntax: Syntax): Term {
    const { at } = syntax;
    if (syntax.type === "call") return this.#call(syntax);
    if (syntax.type === "list") throw this.error(at, `a list can only follow "in".`);
    if (syntax.type === "literal") {
      if (syntax.value !== null) return literalTerm(syntax.value);
      throw this.error(at, "null has no value. Test for a gap with missing(column).");
    }
    return columnTerm(this.#column(syntax.name, at));
  }

  #column(name: string, at: number): ParsedColumn {
    const column = this.table.column(name);
    if (column !== undefined) return column;
    const hint = suggest(name, this.table.specs.map(({ name }) => name));
    throw this.error(at, `there is no column "${name}" (text needs quotes). ${hint}`);
  }

  error(at: number, problem: string): Error {
    return expressionError(this.text, at, problem);
  }

  #call({ name, operands, at }: Extract<Syntax, { type: "call" }>): Term {
    const [first, second] = operands;
    const call = (name: string, ...operands: Syntax[]): Syntax => (
      { type: "call", name, operands, at }
    );
    if (name === "today" && first === undefined) {
      return constant("date", Math.floor(this.now / DAY) * DAY)!;
    }
    if (name === "matches" || TYPE_TESTS.has(name)) return this.#cellTest(name, operands, at);
    if (name === "not in") return this.term(call("not", call("in", first, second)));
    if (name === "in") {
      const tests = (second.type === "list" ? second.items : [second])
        .map((item) => call("==", first, item));
      if (tests.length === 0) throw this.error(second.at, "the list is empty.");
      return this.term(tests.reduce((any, test) => call("or", any, test)));
    }
    if ((name === "==" || name === "!=") && second.type === "literal" && second.value === null) {
      const gap = call("missing", first);
      return this.term(name === "==" ? gap : call("not", gap));
    }
    return this.#applied(name, operands.map((operand) => this.term(operand)), at);
  }

  #cellTest(name: string, [subject, ...rest]: readonly Syntax[], at: number): Term {
    const [pattern] = rest.map((operand) => operand.type === "literal" ? operand.value : null);
    const isPattern = name === "matches";
    if (
      subject?.type !== "column" || rest.length !== +isPattern ||
      (isPattern && typeof pattern !== "string")
    ) {
      throw this.error(
        at,
        `"${name}" takes a column${isPattern ? " and a pattern in quotes" : ""}.`,
      );
    }
    const column = this.#column(subject.name, subject.at);
    if (!isPattern) return { type: "condition", value: TYPE_TESTS.get(name)!(column) };
    try {
      return { type: "condition", value: patternTest(column, wholePattern(String(pattern))) };
    } catch (error) {
      throw this.error(
        rest[0].at,
        `the pattern is faulty: ${messageOf(error).replace(/.*: /s, "")}.`,
      );
    }
  }

  /** Applies the first meaning of `name` that fits `terms` as they are, or else once converted. */
  #applied(name: string, terms: readonly Term[], at: number): Term {
    const meanings = OPERATORS.get(name);
    if (meanings === undefined) {
      const hint = /\w/.test(name)
        ? suggest(
          name,
          [...OPERATORS.keys(), ...TYPE_TESTS.keys(), "matches", "today"].filter((known) =>
            /\w/.test(known)
          ),
        )
        : `Join conditions with "and" and "or".`;
      throw this.error(at, `"${name}" is unknown. ${hint}`);
    }
    for (const convert of [false, true]) {
      for (const { takes, gives, apply } of meanings) {
        const fitted = terms.map((term, i) =>
          term.type === takes[i] ? term : convert && takes[i] ? term.as?.(takes[i]) : undefined
        );
        if (takes.length !== terms.length || fitted.includes(undefined)) continue;
        const [a, b] = fitted as Term[];
        return { type: gives, value: (row) => apply(a.value(row), b ? b.value(row) : null) };
      }
    }
    const given = terms.map(({ type }) => type === "text" ? type : `a ${type}`).join(" and ");
    const hint = terms.some(({ type }) => type === "date") ? ` Write a date as "2024-01-31".` : "";
    throw this.error(at, `"${name}" cannot take ${given || "nothing"}.${hint}`);
  }
}

/**
 * Compiles an expression into a test of the rows of `table`. `today()` is the day of `now`, in UTC.
 *
 * @throws {UsageError} With the place of a syntax error, an unknown column or a clash of types.
 */
export function compileCondition(text: string, table: ParsedTable, now = Date.now()): Condition {
  const compiler = new Compiler(text, table, now);
  const { type, value } = compiler.term(parseExpression(text));
  if (type === "condition") return value as Condition;
  throw compiler.error(text.length, "a comparison is missing, such as > 0.");
}
