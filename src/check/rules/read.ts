/**
 * Reads a rules file. Whatever it does not understand is an error with a place, and never skipped.
 *
 * @module
 */
import { isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";
import { messageOf, OddrowError, UsageError } from "../../errors.ts";
import { Decoder } from "../../io/files/decoder.ts";
import { fileFailure } from "../../io/files/failures.ts";
import { joinBytes, openSource } from "../../io/files/source.ts";
import { parseExpression } from "../../rules/expression/parse.ts";
import { suggest } from "../../text/nearest.ts";
import type { ColumnType, Demand, FileRule, RulesFile } from "./rule.ts";

/** The newest format that this release reads, and the one that it writes. */
export const RULES_VERSION = 1;

const TYPES: readonly ColumnType[] = ["number", "integer", "date", "boolean", "text"];
const SEVERITIES: readonly FileRule["severity"][] = ["fail", "warn", "off"];
const TESTS = ["rule", "type", "required", "values", "unique", "decided_by", "references"] as const;

/**
 * Reads a rules file, of this release or any earlier one.
 *
 * @throws {UsageError} With the line of anything in it that is not a valid rule.
 */
export async function readRules(path: string): Promise<RulesFile> {
  return parseRules(await readRulesText(path), path);
}

/** The text of a rules file, in whatever encoding an editor has saved it. */
export async function readRulesText(path: string): Promise<string> {
  try {
    using source = await openSource(path);
    const blocks = await Array.fromAsync(new Decoder(source.head).decode(source.blocks));
    return new TextDecoder().decode(joinBytes(blocks));
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}

/** The rules in the text of a file that is called `name`. */
export function parseRules(text: string, name: string): RulesFile {
  const lines = new LineCounter();
  // In the failsafe schema every value is text, so `007`, `no` and `1.50` stay as they are written.
  const document = parseDocument(text, {
    schema: "failsafe",
    lineCounter: lines,
    prettyErrors: false,
  });
  const placeAt = (offset = 0): string => `${name}:${lines.linePos(offset).line}`;
  const [fault] = [...document.errors, ...document.warnings];
  if (fault !== undefined) {
    throw new UsageError(
      `${placeAt(fault.pos[0])}: ${fault.message}. If it is an expression, put it in quotes.`,
    );
  }
  const file = new Value(document.contents, placeAt);
  const version = isMap(document.contents) ? document.get("version") : undefined;
  if (Number(version) > RULES_VERSION) {
    throw new OddrowError(
      `Cannot read "${name}": it has format ${version}, from a newer oddrow; this one reads up to ${RULES_VERSION}. Upgrade oddrow.`,
    );
  }
  if (Number(version) !== RULES_VERSION) {
    throw file.error(`A rules file has the line "version: ${RULES_VERSION}".`);
  }
  const keys = file.entries(["version", "table", "rules"]);
  const rules = keys.get("rules");
  if (rules === undefined) throw file.error(`A rules file has a list under "rules:".`);
  return {
    table: keys.get("table")?.text(),
    rules: rules.isEmpty ? [] : rules.items().flatMap(rulesIn),
  };
}

/** A node of the document, which is read as the kind of value that its place calls for. */
class Value {
  readonly place: string;
  readonly #node: Node | null;
  readonly #placeAt: (offset?: number) => string;

  constructor(node: unknown, placeAt: (offset?: number) => string, near?: Node) {
    this.#node = node as Node | null;
    this.#placeAt = placeAt;
    this.place = placeAt((this.#node ?? near)?.range?.[0]);
  }

  get isEmpty(): boolean {
    return this.#node === null || (isScalar(this.#node) && this.#node.value === "");
  }

  error(message: string): UsageError {
    return new UsageError(`${this.place}: ${message}`);
  }

  text(): string {
    if (isScalar(this.#node) && !this.isEmpty) return String(this.#node.value);
    throw this.error(this.isEmpty ? "A value is missing." : "One value is expected here.");
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const text = this.text();
    const choice = choices.find((choice) => choice === text.toLowerCase());
    if (choice !== undefined) return choice;
    throw this.error(`"${text}" is unknown. ${suggest(text, choices)}`);
  }

  items(): Value[] {
    if (isSeq(this.#node)) return this.#node.items.map((item) => new Value(item, this.#placeAt));
    throw this.error(`A list is expected here, with "- " before each item.`);
  }

  /** One text, or a list of them that is not empty. */
  texts(): string[] {
    const texts = isSeq(this.#node) ? this.items().map((item) => item.text()) : [this.text()];
    if (texts.length > 0) return texts;
    throw this.error("The list is empty.");
  }

  /** A mapping that has no other keys than the `known` ones. */
  entries<Key extends string>(known: readonly Key[]): Map<Key, Value> {
    if (!isMap(this.#node)) throw this.error(`Lines such as "${known[0]}: …" are expected here.`);
    return new Map(this.#node.items.map(({ key, value }) => [
      new Value(key, this.#placeAt).oneOf(known),
      new Value(value, this.#placeAt, key as Node),
    ]));
  }
}

/** The rules of one item of the list. Several tests of a column may share an item. */
function rulesIn(item: Value): FileRule[] {
  const keys = item.entries([...TESTS, "column", "severity", "tolerate"]);
  const shared = {
    severity: keys.get("severity")?.oneOf(SEVERITIES) ?? "fail",
    tolerate: shareOf(keys.get("tolerate")),
  };
  const tests = TESTS.filter((test) => keys.has(test));
  if (tests.length === 0) {
    throw item.error(`The rule has no test. Give one of ${TESTS.join(", ")}.`);
  }
  if (keys.has("rule") && (tests.length > 1 || keys.has("column"))) {
    throw item.error(`A "rule" stands alone. Start the next item with "- ".`);
  }
  return tests.map((test) => {
    const value = keys.get(test)!;
    return { ...demandOf(test, value, keys.get("column")?.text()), ...shared, place: value.place };
  });
}

function shareOf(value: Value | undefined): number {
  const text = value?.text() ?? "0";
  const isPercent = text.endsWith("%");
  const share = isPercent ? Number(`${text.slice(0, -1).trim()}e-2`) : Number(text);
  // A bare 1 is more likely meant as one row, or 1%, than as all rows.
  if (share >= 0 && (share < 1 || (isPercent && share === 1))) return share;
  throw value!.error(`"${text}" is no share of the rows. Write it as 0.5% or 0.005.`);
}

function demandOf(test: Demand["test"], value: Value, column?: string): Demand {
  if (test === "rule") return { test, expression: expressionOf(value) };
  if (test === "unique" && column === undefined) return { test, columns: value.texts() };
  if (column === undefined) throw value.error(`"${test}" needs a "column" beside it.`);
  switch (test) {
    case "type":
      return { test, column, type: value.oneOf(TYPES) };
    case "values":
      return { test, column, values: value.texts() };
    case "decided_by":
      return { test, column, key: value.texts() };
    case "references": {
      const keys = value.entries(["table", "column"]);
      if (keys.size < 2) throw value.error("Write it as { table: customers, column: id }.");
      return {
        test,
        column,
        table: keys.get("table")!.text(),
        parentColumn: keys.get("column")!.text(),
      };
    }
    default:
      if (value.texts().join().toLowerCase() !== "true") {
        throw value.error(`"${test}" takes true. To switch a rule off, add "severity: off".`);
      }
      return test === "unique" ? { test, columns: [column] } : { test, column };
  }
}

function expressionOf(value: Value): string {
  const expression = value.text().trim();
  try {
    parseExpression(expression);
  } catch (error) {
    throw value.error(messageOf(error));
  }
  return expression;
}
