import { UsageError } from "../errors.ts";
import type { ProfiledSpec } from "../schema/spec.ts";
import type { CellRuleType, RelationType } from "./contract.ts";
import type { ProblemKind, Rule } from "./problem.ts";
import { checkedKinds } from "./problems.ts";
import { CELL_RULES, RELATIONS } from "./registry.ts";
import { checkedExpressions, statedColumns } from "./stated.ts";
import { holdsIn, type Support } from "./wording.ts";

/** All the rules of a model, as plain data. */
export interface RuleSet {
  /** The columns of the training table, whether a learnt rule reads them or not. */
  readonly specs: readonly ProfiledSpec[];
  /** The columns that were searched for rules, and so are searched for duplicates. */
  readonly searched: readonly string[];
  /** `type` is a key of `CELL_RULES`, and `data` is what that type learnt. */
  readonly cells: readonly {
    readonly type: string;
    readonly column: string;
    readonly data: unknown;
  }[];
  /** Likewise for `RELATIONS`. */
  readonly relations: readonly {
    readonly type: string;
    readonly data: { readonly columns: readonly string[] };
  }[];
  /** The kinds of problem that are not reported. */
  readonly ignored: readonly ProblemKind[];
  /** The confidence from which a cell is reported, if it is not the default. */
  readonly minConfidence?: number;
  /** The user's own. */
  readonly stated: readonly { readonly expression: string; readonly support?: Support }[];
}

/** What words each type of rule. */
export interface RuleWording {
  readonly cells: Readonly<Record<string, Pick<CellRuleType, "describe">>>;
  readonly relations: Readonly<Record<string, Pick<RelationType, "describe">>>;
}

/** The rules in words: the user's own, those about several columns, then those about one. */
export function describeRules(
  { stated, relations, cells, ignored }: RuleSet,
  types: RuleWording = { cells: CELL_RULES, relations: RELATIONS },
): Rule[] {
  const all = [
    ...stated.map((rule): Rule => ({
      kind: "rule",
      columns: statedColumns(rule.expression),
      statement: rule.expression,
      evidence: rule.support ? holdsIn(rule.support) : "",
    })),
    ...relations.flatMap(({ type, data }) => {
      const described = types.relations[type].describe?.(data);
      return described ? { columns: [...data.columns], ...described } : [];
    }),
    ...cells.flatMap(({ type, column, data }) => {
      const described = types.cells[type].describe?.(data, column);
      return described ? { columns: [column], ...described } : [];
    }),
  ];
  return all.filter(({ kind }) => !ignored.includes(kind));
}

/** Which problems are looked for. */
export interface ProblemOptions {
  /** Conditions that every row must meet, such as `distance > 0 or fare == 0`. */
  readonly rules?: readonly string[];
  /** Kinds of problem that are not to be reported, or `all`. */
  readonly ignoreProblems?: readonly (ProblemKind | "all")[];
  /** The chance of being wrong from which a cell is reported. Default: 0.5. */
  readonly minConfidence?: number;
}

/** The `minConfidence` option, checked. */
export function checkedConfidence(value: number | undefined): number | undefined {
  if (value === undefined || (typeof value === "number" && value >= 0 && value <= 1)) return value;
  throw new UsageError(
    `Cannot use ${value} as the least confidence: it takes a number from 0 to 1.`,
  );
}

/** `rules` with the further rules and ignored kinds that `options` give. */
export function withOptions(rules: RuleSet, options: ProblemOptions): RuleSet {
  const added = checkedExpressions(options.rules)
    .filter((expression) => !rules.stated.some((rule) => rule.expression === expression));
  return {
    ...rules,
    stated: [...rules.stated, ...added.map((expression) => ({ expression }))],
    ignored: checkedKinds([...rules.ignored, ...checkedKinds(options.ignoreProblems)]),
    minConfidence: checkedConfidence(options.minConfidence) ?? rules.minConfidence,
  };
}

/** The confidence from which a cell is reported. */
export function leastConfidence({ minConfidence = 0.5 }: RuleSet): number {
  return minConfidence;
}
