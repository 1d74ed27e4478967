/**
 * Translates an expression into DuckDB's SQL, with the same result for every row.
 *
 * @module
 */
import { OddrowError } from "../../../errors.ts";
import { TYPE_TESTS, wholePattern } from "../../../rules/expression/cell_tests.ts";
import { literalTerm } from "../../../rules/expression/compile.ts";
import {
  OPERATORS,
  ROUNDING,
  type Value,
  type ValueType,
} from "../../../rules/expression/operators.ts";
import { parseExpression, type Syntax } from "../../../rules/expression/parse.ts";
import { literal } from "../../../text/sql.ts";
import { DAY } from "../../../text/time.ts";
import type { Cells } from "./cells.ts";

/** A part of an expression in SQL. A literal, or a column of no stated type, fits several types. */
interface Term {
  readonly type?: ValueType;
  /** Its SQL as a type, made only once it is chosen; undefined if it cannot be of that type. */
  as(type: ValueType): (() => string) | undefined;
}

/** Says why an expression has no translation. */
export class Untranslatable extends OddrowError {}

const TYPE_OF_TEST: Readonly<Record<string, ValueType>> = {
  is_number: "number",
  is_date: "date",
  is_boolean: "condition",
};

type Template = (a: string, b: string, types: readonly ValueType[]) => string;

const call = (name: string): Template => (a, b) => `${name}(${b === undefined ? a : `${a}, ${b}`})`;
const infix = (operator: string): Template => (a, b) => `(${a} ${operator} ${b})`;
const days = (count: string): string => `to_milliseconds(CAST(${count} * ${DAY} AS BIGINT))`;
const unlessNull = (name: string): Template => (a, b) =>
  `CASE WHEN ${a} IS NOT NULL AND ${b} IS NOT NULL THEN ${name}(${a}, ${b}) END`;

/** Numbers that differ only by binary rounding are equal, as in oddrow. */
function comparison(operator: string): Template {
  return (a, b, [type]) => {
    if (type !== "number" || b === "0") return `(${a} ${operator} ${b})`;
    const slack = Number.isFinite(Number(b))
      ? Math.min(0.5, ROUNDING * Math.abs(Number(b))).toPrecision(2)
      : `least(0.5, ${ROUNDING} * abs(${b}))`;
    if (operator === "=" || operator === "<>") {
      return `(abs(${a} - ${b}) ${operator === "=" ? "<=" : ">"} ${slack})`;
    }
    return `(${a} ${operator} ${b} ${operator === "<=" || operator === ">" ? "+" : "-"} ${slack})`;
  };
}

const TEMPLATES: Readonly<Record<string, Template>> = {
  ...Object.fromEntries(["<", "<=", ">", ">="].map((operator) => [operator, comparison(operator)])),
  ...Object.fromEntries(
    "abs length lower upper contains starts_with ends_with year month day hour".split(" ")
      .map((name) => [name, call(name)]),
  ),
  "==": comparison("="),
  "!=": comparison("<>"),
  "and": infix("AND"),
  "or": infix("OR"),
  "not": (a) => `(NOT ${a})`,
  "+": (a, b, [type]) => `(${a} + ${type === "date" ? days(b) : b})`,
  "-": (a, b, [first, second]) => {
    if (second === undefined) return `(- ${a})`;
    if (second === "date") return `((epoch_ms(${a}) - epoch_ms(${b})) / ${DAY})`;
    return `(${a} - ${first === "date" ? days(b) : b})`;
  },
  "*": infix("*"),
  "/": (a, b) => `(${a} / nullif(${b}, 0))`,
  "%": (a, b) => `(${a} % nullif(${b}, 0))`,
  "**": (a, b) => `CASE WHEN isfinite(pow(${a}, ${b})) THEN pow(${a}, ${b}) END`,
  // A half goes up, also below zero.
  round: (a, b) =>
    b === undefined ? `floor(${a} + 0.5)` : `(floor(${a} * pow(10, ${b}) + 0.5) / pow(10, ${b}))`,
  min: unlessNull("least"),
  max: unlessNull("greatest"),
  weekday: call("isodow"),
  missing: (a) => `(${a} IS NULL)`,
};

function valueSql(type: ValueType, value: Value): string {
  if (type === "text") return literal(String(value));
  if (type === "date") {
    return `TIMESTAMP '${new Date(Number(value)).toISOString().slice(0, -1).replace("T", " ")}'`;
  }
  return Number(value) < 0 ? `(${value})` : String(value);
}

function typed(type: ValueType, sql: string): Term {
  return { type, as: (wanted) => wanted === type ? () => sql : undefined };
}

function termOf(syntax: Syntax, cells: Cells): Term {
  if (syntax.type === "call") return callTerm(syntax, cells);
  if (syntax.type === "column") {
    const { name } = syntax;
    const type = cells.typeOf(name);
    // As in oddrow, labels may be compared with numbers, and truth values with texts and numbers.
    const fits = (wanted: ValueType): boolean =>
      type === undefined || wanted === type ||
      (type === "text" ? wanted === "number" : type === "condition" && wanted !== "date");
    return { type, as: (wanted) => fits(wanted) ? () => cells.read(name, wanted) : undefined };
  }
  if (syntax.type === "list" || syntax.value === null) {
    throw new Untranslatable("a list or null is out of place");
  }
  const own = literalTerm(syntax.value);
  return {
    type: own.type,
    as(type) {
      const term = type === own.type ? own : own.as?.(type);
      return term && (() => valueSql(type, term.value(0)));
    },
  };
}

function callTerm({ name, operands, at }: Extract<Syntax, { type: "call" }>, cells: Cells): Term {
  const [first, second] = operands;
  const called = (name: string, ...operands: Syntax[]): Syntax => ({
    type: "call",
    name,
    operands,
    at,
  });
  if (name === "today") return typed("date", "CAST(timezone('UTC', now())::DATE AS TIMESTAMP)");
  if (name === "not in") return termOf(called("not", called("in", first, second)), cells);
  if (name === "in") {
    return amongTerm(first, second.type === "list" ? second.items : [second], cells);
  }
  if ((name === "==" || name === "!=") && second.type === "literal" && second.value === null) {
    return termOf(
      name === "==" ? called("missing", first) : called("not", called("missing", first)),
      cells,
    );
  }
  if (first?.type === "column") {
    if (name === "missing") return typed("condition", `(${cells.read(first.name)} IS NULL)`);
    if (TYPE_TESTS.has(name)) {
      return typed("condition", cells.isOfType(first.name, TYPE_OF_TEST[name]));
    }
    if (name === "matches" && second?.type === "literal") {
      return typed(
        "condition",
        `regexp_full_match(${cells.written(first.name)}, ${patternSql(String(second.value))})`,
      );
    }
  }
  const terms = operands.map((operand) => termOf(operand, cells));
  const { takes, gives } = meaningOf(name, terms);
  const [a, b] = terms.map((term, i) => term.as(takes[i])!());
  return typed(gives, TEMPLATES[name](a, b, takes));
}

/** The first meaning of an operator that fits the terms as they are, or else once converted. */
function meaningOf(
  name: string,
  terms: readonly Term[],
): { takes: readonly ValueType[]; gives: ValueType } {
  const meanings = (OPERATORS.get(name) ?? []).filter(({ takes }) => takes.length === terms.length);
  const meaning = meanings.find(({ takes }) => terms.every(({ type }, i) => type === takes[i])) ??
    meanings.find(({ takes }) => terms.every((term, i) => term.as(takes[i])));
  if (meaning !== undefined && Object.hasOwn(TEMPLATES, name)) return meaning;
  throw new Untranslatable(
    `"${name}" cannot take ${
      terms.map(({ type }) => type ?? "that column").join(" and ") || "nothing"
    }`,
  );
}

function amongTerm(subject: Syntax, items: readonly Syntax[], cells: Cells): Term {
  const [own, ...terms] = [subject, ...items].map((syntax) => termOf(syntax, cells));
  const types = terms.map((term) => meaningOf("==", [own, term]).takes[0]);
  // A column of no stated type is text if any of its values is.
  const isText = types.includes("text") && terms.every((term) => term.as("text"));
  if (isText) {
    return typed(
      "condition",
      `(${own.as("text")!()} IN (${terms.map((term) => term.as("text")!()).join(", ")}))`,
    );
  }
  const tests = terms.map((term, i) =>
    TEMPLATES["=="](own.as(types[i])!(), term.as(types[i])!(), [types[i]])
  );
  return typed("condition", `(${tests.join(" OR ") || "false"})`);
}

function patternSql(pattern: string): string {
  try {
    wholePattern(pattern);
  } catch {
    throw new Untranslatable("its pattern is no regular expression");
  }
  if (!/\(\?<?[=!]|\\[1-9ku]/.test(pattern.replaceAll("\\\\", ""))) return literal(pattern);
  throw new Untranslatable("DuckDB's patterns have no look-around, back-reference or \\u");
}

/** An expression as a condition in SQL, which reads its columns from `cells`. */
export function conditionSql(expression: string, cells: Cells): string {
  const sql = termOf(parseExpression(expression), cells).as("condition");
  if (sql !== undefined) return sql();
  throw new Untranslatable("it is no condition");
}
