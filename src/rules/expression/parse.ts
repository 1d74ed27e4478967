/**
 * The syntax of the expressions in `--rule` and in filters. jsep parses them; this file adds words
 * for operators, quoted column names and the place of each token, and narrows the result.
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
  throwError(message: string): never;
}

/**
 * Our operators, each with the jsep operator of the same precedence that stands in for it. To add
 * them to jsep's own table would change jsep for every other user in the process.
 */
const STAND_INS: readonly (readonly [RegExp, string])[] = [
  [/^and\b/i, "&&"],
  [/^or\b/i, "||"],
  [/^not\s+in\b/i, "!=="],
  [/^in\b/i, "==="],
  [/^={1,3}/, "=="],
  [/^(?:!==?|<>)/, "!="],
];
const OPERATOR_NAMES: Readonly<Record<string, string>> = {
  "&&": "and",
  "||": "or",
  "===": "in",
  "!==": "not in",
  "!": "not",
};

class Parser extends (library as unknown as { Jsep: typeof JsepParser }).Jsep {
  override gobbleBinaryOp(): string | false {
    this.gobbleSpaces();
    const found = STAND_INS.find(([pattern]) => this.#skip(pattern) !== undefined);
    return found?.[1] ?? super.gobbleBinaryOp();
  }

  override gobbleToken(): Node | false {
    this.gobbleSpaces();
    const at = this.index;
    const node = this.#quotedName() ?? this.#negation() ?? super.gobbleToken();
    return node && { at, ...node };
  }

  #skip(pattern: RegExp): string | undefined {
    const [matched] = pattern.exec(this.expr.slice(this.index)) ?? [];
    this.index += matched?.length ?? 0;
    return matched;
  }

  #quotedName(): Node | undefined {
    if (this.expr[this.index] !== "`") return undefined;
    const quoted = this.#skip(/^`(?:[^`]|``)*`/) ?? this.throwError("Unclosed `");
    return { type: "Identifier", name: quoted.slice(1, -1).replaceAll("``", "`") };
  }

  /** jsep binds a prefix to the next token alone, so `narrow` moves `not` out over a comparison. */
  #negation(): Node | undefined {
    if (this.#skip(/^not\b/i) === undefined) return undefined;
    const argument = this.gobbleToken() || this.throwError("Expected expression after not");
    return { type: "UnaryExpression", operator: "not", argument };
  }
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
      return call(OPERATOR_NAMES[node.operator!] ?? node.operator!, node.argument);
    case "CallExpression":
      if (node.callee!.type !== "Identifier") break;
      return call(node.callee!.name!.toLowerCase(), ...node.arguments!);
    case "BinaryExpression":
      return binary(node, text);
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

function binary({ operator, left, right, at }: Node, text: string): Syntax {
  const name = OPERATOR_NAMES[operator!] ?? operator!;
  const [first, second] = [narrow(left, text), narrow(right, text)];
  const joined = (operand: Syntax): Syntax => (
    { type: "call", name, operands: [operand, second], at: at ?? operand.at }
  );
  // `not a == b` means `not (a == b)`, as in SQL and Python.
  const negated = first.type === "call" && first.name === "not" && name !== "and" &&
    name !== "or" && /^not/i.test(text.slice(first.at));
  return negated ? { ...first, operands: [joined(first.operands[0])] } : joined(first);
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
