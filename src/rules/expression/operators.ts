/**
 * What the operators and functions of an expression mean. As in SQL, a missing cell makes a result
 * unknown (null), unless the rest of the expression settles it.
 *
 * @module
 */
import { DAY } from "../../text/time.ts";

/** The type of a value in an expression. */
export type ValueType = "number" | "text" | "date" | "condition";

/** A value in an expression. A date is in milliseconds since 1970, and null is unknown. */
export type Value = number | string | boolean | null;

/** One meaning of an operator or a function. */
export interface Signature {
  readonly takes: readonly ValueType[];
  readonly gives: ValueType;
  apply(first: Value, second: Value): Value;
}

interface Types {
  number: number;
  text: string;
  date: number;
  condition: boolean;
}

function known(result: Value): Value {
  return typeof result === "number" && !Number.isFinite(result) ? null : result;
}

function unary<A extends ValueType, R extends ValueType>(
  takes: A,
  gives: R,
  compute: (a: Types[A]) => Types[R],
): Signature {
  return { takes: [takes], gives, apply: (a) => a === null ? null : known(compute(a as Types[A])) };
}

function binary<A extends ValueType, B extends ValueType, R extends ValueType>(
  takes: [A, B],
  gives: R,
  compute: (a: Types[A], b: Types[B]) => Types[R],
): Signature {
  const apply = (a: Value, b: Value): Value =>
    a === null || b === null ? null : known(compute(a as Types[A], b as Types[B]));
  return { takes, gives, apply };
}

function arithmetic(compute: (a: number, b: number) => number): Signature {
  return binary(["number", "number"], "number", compute);
}

/** Fractions that differ by less than this, for their size, differ only by binary rounding. */
export const ROUNDING = 1e-12;

function compareNumbers(a: number, b: number): number {
  const whole = Number.isInteger(a) && Number.isInteger(b);
  return !whole && Math.abs(a - b) <= ROUNDING * Math.max(Math.abs(a), Math.abs(b)) ? 0 : a - b;
}

function comparison(test: (difference: number) => boolean): Signature[] {
  return [
    binary(["number", "number"], "condition", (a, b) => test(compareNumbers(a, b))),
    binary(["date", "date"], "condition", (a, b) => test(a - b)),
    binary(["condition", "condition"], "condition", (a, b) => test(+a - +b)),
    binary(["text", "text"], "condition", (a, b) => test(a === b ? 0 : a < b ? -1 : 1)),
  ];
}

/** `and` (settled by a false operand) or `or` (settled by a true one). */
function connective(settledBy: boolean): Signature[] {
  const apply = (a: Value, b: Value): Value =>
    a === settledBy || b === settledBy ? settledBy : a === null || b === null ? null : !settledBy;
  return [{ takes: ["condition", "condition"], gives: "condition", apply }];
}

function textTest(test: (text: string, part: string) => boolean): Signature[] {
  return [binary(["text", "text"], "condition", test)];
}

function datePart(part: (date: Date) => number): Signature[] {
  return [unary("date", "number", (time) => part(new Date(time)))];
}

const TYPES: readonly ValueType[] = ["number", "text", "date", "condition"];

/** The meanings of each operator and function, by its name. */
export const OPERATORS: ReadonlyMap<string, readonly Signature[]> = new Map(Object.entries({
  "and": connective(false),
  "or": connective(true),
  "not": [unary("condition", "condition", (a) => !a)],
  "==": comparison((difference) => difference === 0),
  "!=": comparison((difference) => difference !== 0),
  "<": comparison((difference) => difference < 0),
  "<=": comparison((difference) => difference <= 0),
  ">": comparison((difference) => difference > 0),
  ">=": comparison((difference) => difference >= 0),
  "+": [
    arithmetic((a, b) => a + b),
    binary(["date", "number"], "date", (time, days) => time + days * DAY),
  ],
  "-": [
    arithmetic((a, b) => a - b),
    unary("number", "number", (a) => -a),
    binary(["date", "date"], "number", (a, b) => (a - b) / DAY),
    binary(["date", "number"], "date", (time, days) => time - days * DAY),
  ],
  "*": [arithmetic((a, b) => a * b)],
  "/": [arithmetic((a, b) => a / b)],
  "%": [arithmetic((a, b) => a % b)],
  "**": [arithmetic((a, b) => a ** b)],
  abs: [unary("number", "number", Math.abs)],
  round: [
    unary("number", "number", Math.round),
    arithmetic((a, decimals) => Math.round(a * 10 ** decimals) / 10 ** decimals),
  ],
  min: [arithmetic(Math.min)],
  max: [arithmetic(Math.max)],
  length: [unary("text", "number", (text) => [...text].length)],
  lower: [unary("text", "text", (text) => text.toLowerCase())],
  upper: [unary("text", "text", (text) => text.toUpperCase())],
  contains: textTest((text, part) => text.includes(part)),
  starts_with: textTest((text, part) => text.startsWith(part)),
  ends_with: textTest((text, part) => text.endsWith(part)),
  year: datePart((date) => date.getUTCFullYear()),
  month: datePart((date) => date.getUTCMonth() + 1),
  day: datePart((date) => date.getUTCDate()),
  weekday: datePart((date) => date.getUTCDay() || 7),
  hour: datePart((date) => date.getUTCHours()),
  missing: TYPES.map((type): Signature => (
    { takes: [type], gives: "condition", apply: (a) => a === null }
  )),
}));
