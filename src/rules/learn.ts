import type { Table } from "apache-arrow";
import type { ParsedColumn } from "../schema/parsed_column.ts";
import { ParsedTable } from "../schema/parsed_table.ts";
import type { ProfiledSpec } from "../schema/spec.ts";
import type { Work } from "../work.ts";
import { placeholder } from "./cells/placeholder.ts";
import { hasNumbers } from "./expression/compile.ts";
import { PROBLEM_KINDS, type ProblemKind } from "./problem.ts";
import { CELL_RULES, RELATIONS } from "./registry.ts";
import type { RuleSet } from "./rule_set.ts";
import { statedVerdicts } from "./stated.ts";
import { examplesOf } from "./writer.ts";

/** What is to be learnt. */
export interface RuleRequest {
  /** Every column of the table. */
  readonly specs: readonly ProfiledSpec[];
  /** The columns about which rules are learnt. The user's own rules may read any. */
  readonly searched: ReadonlySet<string>;
  /** Whether the rows are known to be normal. */
  readonly clean: boolean;
  readonly stated: readonly string[];
  readonly ignored: readonly ProblemKind[];
  readonly minConfidence?: number;
}

/** The first step of learning, which models wait for, since they read placeholders as missing. */
export interface Prepared {
  /** The request's columns, with their placeholders in their formats. */
  readonly specs: readonly ProfiledSpec[];
  /** Learns the rest. */
  finish(): Work<RuleSet>;
}

/** What is kept of a column's training cells, so that no batch has to be judged by its own. */
function traitsOf(column: ParsedColumn): Partial<ProfiledSpec> {
  const { vocabulary, spec: { kind } } = column;
  if (kind === "label") return { vocabulary, numeric: hasNumbers(column) };
  return {
    vocabulary,
    decimals: kind === "number" ? column.decimals : undefined,
    examples: examplesOf(column),
  };
}

/** Checks the user's rules and finds placeholders in the training rows, which may be dirty. */
export function* prepareRules(rows: Table, request: RuleRequest): Work<Prepared> {
  const { searched, ignored, clean, minConfidence } = request;
  const isSearched = ({ name }: ProfiledSpec): boolean =>
    searched.has(name) && ignored.length < PROBLEM_KINDS.length;
  const raw = new ParsedTable(rows, request.specs.filter(isSearched));
  const cells: RuleSet["cells"][number][] = [];
  const specs: ProfiledSpec[] = [];
  for (const spec of request.specs) {
    const column = spec.kind === "label" || ignored.includes("placeholder")
      ? undefined
      : raw.column(spec.name);
    yield;
    const data = column && placeholder.learn(column, raw, clean);
    if (data !== undefined) cells.push({ type: "placeholder", column: spec.name, data });
    const placeholders = data?.values ?? [];
    specs.push(
      placeholders.length > 0 ? { ...spec, format: { ...spec.format, placeholders } } : spec,
    );
    yield;
  }
  const whole = raw.withSpecs(specs);
  const stated = request.stated.map((expression) => {
    const broken = [...statedVerdicts(expression, whole)].length;
    return { expression, support: { holds: whole.rows - broken, rows: whole.rows } };
  });

  function* finish(): Work<RuleSet> {
    const table = whole.withSpecs(specs.filter(isSearched));
    for (const { name } of table.specs) {
      const column = table.column(name)!;
      yield;
      for (const [type, rule] of Object.entries(CELL_RULES)) {
        const data = rule === placeholder ? undefined : rule.learn(column, table, clean);
        if (data !== undefined) cells.push({ type, column: name, data });
        yield;
      }
    }
    const relations: RuleSet["relations"][number][] = [];
    const computed = new Set<string>();
    for (const [type, relation] of Object.entries(RELATIONS)) {
      for (const data of yield* relation.learn({ table, computed })) {
        relations.push({ type, data });
        if (type === "formula") computed.add(data.columns[0]);
      }
    }
    const measured = specs.map((spec) => {
      const column = table.column(spec.name);
      return column ? { ...spec, ...traitsOf(column) } : spec;
    });
    const names = table.specs.map(({ name }) => name);
    return { specs: measured, searched: names, cells, relations, stated, ignored, minConfidence };
  }
  return { specs, finish };
}
