/**
 * A model's learnt rules as the rules of a file. No other file here knows how a model stores them.
 *
 * @module
 */
import type { Fitted } from "../../model/fitted.ts";
import { amongText, columnText, literalText } from "../../rules/expression/write.ts";
import type { FormulaRule } from "../../rules/formula/rule.ts";
import type { Rule } from "../../rules/problem.ts";
import type { RuleSet } from "../../rules/rule_set.ts";
import type { Support } from "../../rules/wording.ts";
import { formulaText } from "./formula.ts";
import { columnsOfRule, type Demand, type RulesFile } from "./rule.ts";

/** A rule that a file could state, and how well the training rows obey it. */
export interface ProposedRule {
  readonly demand: Demand;
  readonly support?: Support;
}

/** The members of learnt rules that are read here. Each type of rule has some of them. */
interface Learnt extends Support {
  readonly columns: readonly string[];
  readonly grace: number;
  readonly keys: readonly string[];
  readonly limit?: number;
  readonly plurality?: boolean;
  readonly exempt?: FormulaRule["exempt"];
  readonly example?: string;
  readonly shapes:
    readonly (string | { readonly example: string; readonly counts: ArrayLike<number> })[];
}

/** What more rows than this share break, but for two, is a tendency and no rule. */
const MOST_BROKEN = { cell: 0.02, relation: 0.15 };

const expression = (expression: string): Demand => ({ test: "rule", expression });

function relationDemand(type: string, rule: Learnt, { specs }: RuleSet): Demand | undefined {
  const { columns: [column, ...others], exempt, grace } = rule;
  const [first, second] = rule.columns.map(columnText);
  if (type === "order") {
    return expression(grace > 0 ? `${first} + 1 > ${second}` : `${first} >= ${second}`);
  }
  if (type === "presence") {
    return expression(`not missing(${first}) or ${amongText(others[0], rule.keys, "not in")}`);
  }
  if (type === "dependency") {
    return exempt || rule.plurality ? undefined : { test: "decided_by", column, key: others };
  }
  if (type !== "formula") return undefined;
  const isDate = rule.columns.map((name) =>
    specs.find((spec) => spec.name === name)?.kind === "datetime"
  );
  const text = formulaText(rule as unknown as FormulaRule, isDate);
  return text === undefined
    ? undefined
    : expression(exempt ? `${text} or ${amongText(exempt.column, exempt.keys)}` : text);
}

/** A code's runs of digits and letters, as a regular expression. An ID's last number may grow. */
function patternLike(code: string, isId: boolean): string {
  return code.replace(
    /(\d+)|([A-Z]+)|([a-z]+)|[.*+?$(){}|[]/g,
    (run, digits, capitals, letters, at) => {
      const kind = digits ? "[0-9]" : capitals ? "[A-Z]" : letters ? "[a-z]" : undefined;
      if (kind === undefined) return run === "[" ? "\\[" : `[${run}]`;
      const grows = isId && digits && at + run.length === code.length;
      return grows ? `${kind}{${run.length},}` : run.length > 1 ? `${kind}{${run.length}}` : kind;
    },
  );
}

function cellProposal(
  { type, column, data }: RuleSet["cells"][number],
  { specs }: RuleSet,
): ProposedRule | undefined {
  const rule = data as Learnt;
  if (type === "filled") return { demand: { test: "required", column }, support: rule };
  if (type === "sign" && !rule.limit) {
    return { demand: expression(`${columnText(column)} >= 0`), support: rule };
  }
  if (type !== "pattern" && type !== "shape") return undefined;
  // A pattern names its shapes. A count of shapes has the commonest first.
  const [first] = rule.shapes;
  const isOne = rule.shapes.length === 1 && /99|AA/.test(String(first));
  const [example, holds] = typeof first === "string"
    ? [isOne && rule.example, rule.holds]
    : [first.example, first.counts[0]];
  if (
    !example || !/^[ -[\]_-~]*$/.test(example) || !/\d/.test(example) || !(holds >= 0.9 * rule.rows)
  ) return undefined;
  const pattern = patternLike(example, specs.find(({ name }) => name === column)?.role === "id");
  return {
    demand: expression(`matches(${columnText(column)}, ${literalText(pattern)})`),
    support: { holds, rows: rule.rows },
  };
}

/** The learnt rules that a file can state, and the `listed` ones about several columns that it cannot. */
export function proposeLearnt(
  { rules }: Fitted,
  listed: readonly Rule[],
): { proposed: ProposedRule[]; omitted: Rule[] } {
  const omitted: Rule[] = [];
  const relations = rules.relations.flatMap(({ type, data }) => {
    const kind = type === "presence" ? "missing" : type;
    // A model also holds mere tendencies, which it does not list.
    const rule = listed.find((rule) =>
      rule.kind === kind && rule.columns.join() === data.columns.join()
    );
    const demand = rule && relationDemand(type, data as Learnt, rules);
    if (rule && !demand) omitted.push(rule);
    return demand ? { demand, support: data as Learnt } : [];
  });
  const stated = rules.stated.map((rule) => ({
    demand: expression(rule.expression),
    support: rule.support,
  }));
  const cells = rules.cells.flatMap((cell) => cellProposal(cell, rules) ?? []);
  const strict = (proposed: ProposedRule[], share: number): ProposedRule[] =>
    proposed.filter(({ support }) => support!.rows - support!.holds <= 2 + share * support!.rows);
  return {
    proposed: [
      ...stated,
      ...strict(cells, MOST_BROKEN.cell),
      ...strict(relations, MOST_BROKEN.relation),
    ],
    omitted,
  };
}

/** Names a rule without its numbers, which differ a little each time that it is learnt. */
function identityOf(demand: Demand): string {
  const functions = demand.test === "rule"
    ? demand.expression.match(/\b(matches|missing)\(/g)
    : null;
  return JSON.stringify([demand.test, functions, columnsOfRule(demand).sort()]);
}

/** `rules` without those that the file switches off: the ones with the same test and columns. */
export function withoutSwitchedOff(rules: RuleSet, file: RulesFile): RuleSet {
  const off = file.rules.filter(({ severity }) => severity === "off");
  if (off.length === 0) return rules;
  const identities = new Set(off.map(identityOf));
  const isOn = (demand?: Demand): boolean =>
    demand === undefined || !identities.has(identityOf(demand));
  return {
    ...rules,
    stated: rules.stated.filter((own) =>
      !off.some((rule) => rule.test === "rule" && rule.expression === own.expression)
    ),
    cells: rules.cells.filter((cell) => isOn(cellProposal(cell, rules)?.demand)),
    relations: rules.relations.filter(({ type, data }) =>
      isOn(relationDemand(type, data as Learnt, rules))
    ),
  };
}
