import type { ProblemKind, Rule } from "./problem.ts";
import { checkedKinds } from "./problems.ts";
import { CELL_RULES, RELATIONS } from "./registry.ts";
import { checkedExpressions, statedColumns } from "./stated.ts";
import type { RuleColumnSpec } from "./table.ts";
import { holdsIn, type Support } from "./wording.ts";

/** All the rules of a model, as plain data. */
export interface RuleSet {
  /** The columns of the training table, whether a learnt rule reads them or not. */
  readonly specs: readonly RuleColumnSpec[];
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
  /** The user's own. */
  readonly stated: readonly { readonly expression: string; readonly support?: Support }[];
}

/** The rules in words: the user's own, those about several columns, then those about one. */
export function describeRules({ stated, relations, cells, ignored }: RuleSet): Rule[] {
  const all = [
    ...stated.map((rule): Rule => ({
      kind: "rule",
      columns: statedColumns(rule.expression),
      statement: rule.expression,
      evidence: rule.support ? holdsIn(rule.support) : "",
    })),
    ...relations.map(({ type, data }) => ({
      columns: [...data.columns],
      ...RELATIONS[type].describe(data),
    })),
    ...cells.flatMap(({ type, column, data }) => {
      const described = CELL_RULES[type].describe(data, column);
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
}

/** `rules` with the further rules and ignored kinds that `options` give. */
export function withOptions(rules: RuleSet, options: ProblemOptions): RuleSet {
  const added = checkedExpressions(options.rules)
    .filter((expression) => !rules.stated.some((rule) => rule.expression === expression));
  return {
    ...rules,
    stated: [...rules.stated, ...added.map((expression) => ({ expression }))],
    ignored: checkedKinds([...rules.ignored, ...checkedKinds(options.ignoreProblems)]),
  };
}
