import { existsSync } from "node:fs";
import { Document, isSeq, parseDocument, visit, type YAMLMap, type YAMLSeq } from "yaml";
import { writeAtomically } from "../../io/files/atomic.ts";
import { lock } from "../../review/verdicts/lock.ts";
import { printable } from "../../text/terminal.ts";
import { parseRules, readRulesText, RULES_VERSION } from "./read.ts";
import type { Demand, FileRule, RulesFile } from "./rule.ts";

const HEADING = ` Rules for oddrow. Edit them freely.
 A rule may have "severity: warn" or "severity: off", and a share of rows to "tolerate".`;

/** Each rule stays on its own line, however long, so that a change to it is one line of a diff. */
const STYLE = { lineWidth: 0, flowCollectionPadding: false };

function keysOf(rule: Demand): object {
  switch (rule.test) {
    case "rule":
      return { rule: rule.expression };
    case "type":
      return { column: rule.column, type: rule.type };
    case "required":
      return { column: rule.column, required: true };
    case "values":
      return { column: rule.column, values: rule.values };
    case "unique":
      return rule.columns.length > 1
        ? { unique: rule.columns }
        : { column: rule.columns[0], unique: true };
    case "decided_by":
      return { column: rule.column, decided_by: rule.key };
    case "references":
      return { column: rule.column, references: { table: rule.table, column: rule.parentColumn } };
  }
}

function itemOf(document: Document, rule: FileRule): YAMLMap {
  const { severity, tolerate, evidence } = rule;
  const item = document.createNode({
    ...keysOf(rule),
    ...severity !== "fail" && { severity },
    ...tolerate > 0 && { tolerate: `${Number((100 * tolerate).toFixed(12))}%` },
  }, { aliasDuplicateObjects: false }) as YAMLMap;
  for (const { value } of item.items) Object.assign(value as object, { flow: true });
  // The library misreads some texts of several lines that it has written without quotes.
  visit(item, {
    Scalar(_, node) {
      if (String(node.value).includes("\n")) node.type = "QUOTE_DOUBLE";
    },
  });
  return Object.assign(item, {
    spaceBefore: true,
    commentBefore: evidence && ` ${printable(evidence)}`,
  });
}

/** The text of a rules file. */
export function rulesYaml({ table, rules }: RulesFile): string {
  const document = new Document({ version: RULES_VERSION, table, rules: [] });
  document.commentBefore = HEADING;
  const items = rules.map((rule) => itemOf(document, rule));
  if (items.length > 0) items[0].spaceBefore = false;
  (document.get("rules") as YAMLSeq).items = items;
  return document.toString(STYLE);
}

/** Adds an expression to a rules file, which keeps its comments, or starts one. */
export async function appendRule(path: string, expression: string): Promise<void> {
  using _held = await lock(path);
  const text = existsSync(path) ? await readRulesText(path) : rulesYaml({ rules: [] });
  const { rules } = parseRules(text, path);
  if (
    rules.some((rule) =>
      rule.test === "rule" && rule.expression === expression && rule.severity !== "off"
    )
  ) return;
  const document = parseDocument(text, { schema: "failsafe" });
  if (!isSeq(document.get("rules"))) document.set("rules", document.createNode([]));
  const list = document.get("rules") as YAMLSeq;
  const item = itemOf(document, { test: "rule", expression, severity: "fail", tolerate: 0 });
  list.flow = false;
  list.add(Object.assign(item, { spaceBefore: list.items.length > 0 }));
  await writeAtomically(path, document.toString(STYLE));
}
