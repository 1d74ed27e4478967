/**
 * The syntax of the expressions in `--rule` and in filters. jsep parses operands, calls and lists.
 * This file adds what differs from JavaScript: words for operators, their precedence, and quoting.
 *
 * @module
 */
import * as library from "jsep";
import { UsageError } from "../../errors.ts";

/** A parsed expression. `at` is where it starts in the text, from 0. */
export type Syntax =
  & { readonly at: number }
  & (
    | { readonly type: "column"; readonly name: string }
    | { readonly type: "literal"; readonly value: number | string | boolean | null }
    | { readonly type: "list"; readonly items: readonly Syntax[] }
    /** An operator or a function, with its operands. */
    | { readonly type: "call"; readonly name: string; readonly operands: readonly Syntax[] }
  );

/** The longest expression. It also bounds how deeply one can nest. */
const MAX_LENGTH = 2000;

/** An error that quotes an expression, and marks the place `at` in it. */
export function expressionError(text: string, at: number, problem: string): UsageError {
  const marked = `${text.slice(0, at)}▸${text.slice(at)}`;
  return new UsageError(`Cannot use "${marked}": at character ${at + 1}, ${problem}`);
}

/** The members of jsep's nodes that are read here. */
interface Node {
  type: string;
  at?: number;
  name?: string;
  value?: number | string | boolean | null;
  operator?: string;
  left?: Node;
  right?: Node;
  argument?: Node;
  callee?: Node;
  object?: Node;
  property?: Node;
  computed?: boolean;
  arguments?: Node[];
  elements?: (Node | null)[];
  expressions?: Node[];
  body?: Node[];
}

/** jsep's parser class, which its type declarations leave out. */
declare class JsepParser {
  constructor(text: string);
  readonly expr: string;
  index: number;
  parse(): Node;
  gobbleSpaces(): void;
  gobbleToken(): Node | false;
  gobbleBinaryOp(): string | false;
  gobbleBinaryExpression(): Node | false;
  gobbleStringLiteral(): Node;
  throwError(message: string): never;
}

/** Matches words that are not the start of a name. jsep takes any non-ASCII character for a letter. */
function keyword(words: string): RegExp {
  return new RegExp(String.raw`^${words}(?![\w$\x80-\uffff])`, "i");
}

/** Other ways to write an operator. In jsep's own table, they would change jsep for its other users. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [keyword("and"), "and"],
  [/^&&/, "and"],
  [keyword("or"), "or"],
  [/^\|\|/, "or"],
  [keyword(String.raw`not\s+in`), "not in"],
  [keyword("in"), "in"],
  [/^={1,3}/, "=="],
  [/^(?:!==?|<>)/, "!="],
];
const NOT = keyword("not");

const INEQUALITIES = ["<", "<=", ">", ">="];

/** The binary operators, from the one that binds least. */
const PRECEDENCE = [
  ["or"],
  ["and"],
  ["==", "!=", "in", "not in"],
  INEQUALITIES,
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];

/** An operator that only JavaScript has counts as the lowest. The compiler refuses it by name. */
function precedenceOf(operator: string): number {
  return Math.max(0, PRECEDENCE.findIndex((level) => level.includes(operator)));
}

function binaryNode(operator: string, left: Node, right: Node): Node {
  return { type: "BinaryExpression", operator, left, right, at: left.at };
}

/** Text in which backslashes escape only quotes and backslashes, or spell only tabs and line breaks. */
const ESCAPED_TEXT = /^(['"])(?:(?:\\[nrt])+|(?:(?!\1)[^\\]|\\['"\\])*)\1(?!['"])/;
/** Text as in SQL: a backslash is itself, and a quote is doubled. */
const PLAIN_TEXT = /^(['"])(?:(?!\1).|\1\1)*\1/s;
/** What cannot follow text. If it does, the closing quote was in truth an opening one. */
const NOT_AFTER_TEXT = /^[^\s)\],=!<>&|;]/;

class Parser extends (library as unknown as { Jsep: typeof JsepParser }).Jsep {
  override gobbleBinaryExpression(): Node | false {
    return this.#operations(0);
  }

  override gobbleBinaryOp(): string | false {
    this.gobbleSpaces();
    const found = SPELLINGS.find(([pattern]) => this.#skip(pattern) !== undefined);
    return found?.[1] ?? super.gobbleBinaryOp();
  }

  override gobbleToken(): Node | false {
    this.gobbleSpaces();
    const at = this.index;
    // `not a == b` is `not (a == b)`, and `-x ** 2` is `-(x ** 2)`.
    const node = this.#quotedName() ?? this.#prefixed(NOT, "not", "==") ??
      this.#prefixed(/^-/, "-", "**") ?? super.gobbleToken();
    return node && { at, ...node };
  }

  override gobbleStringLiteral(): Node {
    const rest = this.expr.slice(this.index);
    const [escaped, plain] = [ESCAPED_TEXT, PLAIN_TEXT].map((pattern) => pattern.exec(rest)?.[0]);
    const fits = (text?: string): boolean =>
      text !== undefined && !NOT_AFTER_TEXT.test(rest.slice(text.length));
    if (plain === undefined || fits(escaped) || (escaped !== undefined && !fits(plain))) {
      return super.gobbleStringLiteral();
    }
    this.index += plain.length;
    return { type: "Literal", value: unquote(plain) };
  }

  /** An operand, and the operators after it that bind at least as tightly as `lowest`. */
  #operations(lowest: number): Node | false {
    let left = this.gobbleToken();
    let compared: Node | undefined;
    while (left) {
      const start = this.index;
      const operator = this.gobbleBinaryOp();
      if (!operator || precedenceOf(operator) < lowest) {
        this.index = start;
        break;
      }
      const right = this.#operand(operator, precedenceOf(operator) + (operator === "**" ? 0 : 1));
      const isInequality = INEQUALITIES.includes(operator);
      // `0 < x < 1` is `0 < x and x < 1`.
      left = compared && isInequality
        ? binaryNode("and", left, binaryNode(operator, compared, right))
        : binaryNode(operator, left, right);
      compared = isInequality ? right : undefined;
    }
    return left;
  }

  #operand(operator: string, lowest: number): Node {
    return this.#operations(lowest) || this.throwError(`Expected expression after ${operator}`);
  }

  /** A prefix operator, whose operand takes in the operators from `reach` up. */
  #prefixed(pattern: RegExp, operator: string, reach: string): Node | undefined {
    if (this.#skip(pattern) === undefined) return undefined;
    const argument = this.#operand(operator, precedenceOf(reach));
    return { type: "UnaryExpression", operator, argument };
  }

  #quotedName(): Node | undefined {
    if (this.expr[this.index] !== "`") return undefined;
    const quoted = this.#skip(/^`(?:[^`]|``)*`/) ?? this.throwError("Unclosed `");
    return { type: "Identifier", name: unquote(quoted) };
  }

  #skip(pattern: RegExp): string | undefined {
    const [matched] = pattern.exec(this.expr.slice(this.index)) ?? [];
    this.index += matched?.length ?? 0;
    return matched;
  }
}

function unquote(quoted: string): string {
  const [quote] = quoted;
  return quoted.slice(1, -1).replaceAll(quote + quote, quote);
}

function narrow(node: Node | null | undefined, text: string): Syntax {
  const at = node?.at ?? 0;
  const call = (name: string, ...nodes: (Node | null | undefined)[]): Syntax => (
    { type: "call", name, at, operands: nodes.map((operand) => narrow(operand, text)) }
  );
  switch (node?.type) {
    case "Identifier":
      return { type: "column", name: node.name!, at };
    case "MemberExpression": {
      // The members of a struct are columns with names such as `address.city`.
      const owner = narrow(node.object, text);
      if (owner.type !== "column" || node.computed) break;
      return { ...owner, name: `${owner.name}.${node.property!.name}` };
    }
    case "Literal":
      return { type: "literal", value: node.value!, at };
    case "ArrayExpression":
    case "SequenceExpression": {
      const items = (node.elements ?? node.expressions!).map((item) => narrow(item, text));
      return { type: "list", items, at };
    }
    case "UnaryExpression":
      return call(node.operator === "!" ? "not" : node.operator!, node.argument);
    case "CallExpression":
      if (node.callee!.type !== "Identifier") break;
      return call(node.callee!.name!.toLowerCase(), ...node.arguments!);
    case "BinaryExpression":
      return call(node.operator!, node.left, node.right);
    case "Compound":
      if (node.body!.length === 0) throw expressionError(text, 0, "a condition is missing.");
      throw expressionError(
        text,
        narrow(node.body![1], text).at,
        "an operator is missing. Put a name that has spaces in backticks: `unit price`.",
      );
  }
  throw expressionError(text, at, "this is not part of the language.");
}

/**
 * Parses an expression. Nothing in it is ever run as code.
 *
 * @throws {UsageError} With the place at which the text stops making sense.
 */
export function parseExpression(text: string): Syntax {
  if (text.length > MAX_LENGTH) {
    throw new UsageError(`Cannot use an expression of more than ${MAX_LENGTH} characters.`);
  }
  let tree: Node;
  try {
    tree = new Parser(text).parse();
  } catch (error) {
    const { index = 0, description = "It nests too deeply" } = error as {
      index?: number;
      description?: string;
    };
    throw expressionError(text, index, `${description[0].toLowerCase()}${description.slice(1)}.`);
  }
  return narrow(tree, text);
}

/** The places at which an expression names a column. */
export function columnsIn(syntax: Syntax): Extract<Syntax, { type: "column" }>[] {
  if (syntax.type === "column") return [syntax];
  if (syntax.type === "literal") return [];
  return (syntax.type === "list" ? syntax.items : syntax.operands).flatMap(columnsIn);
}
