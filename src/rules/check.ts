import type { Work } from "../work.ts";
import { Blame } from "./blame.ts";
import type { Relation, Violation } from "./contract.ts";
import { PROBLEM_KINDS } from "./problem.ts";
import { CELL_RULES, RELATIONS } from "./registry.ts";
import type { RuleSet } from "./rule_set.ts";
import { statedViolations } from "./stated.ts";
import { type SuspectCell, suspectViolation } from "./suspects.ts";
import type { RuleTable } from "./table.ts";

/** What the detectors say of the same rows. */
export interface DetectorEvidence {
  /** The columns that they read. */
  readonly scored: ReadonlySet<string>;
  /** The cells that they are sure are wrong. */
  readonly suspects: readonly SuspectCell[];
  /** The column that they blame most in a row. */
  blamed(row: number): string | undefined;
}

interface Gathered {
  readonly cells: Map<string, Violation>;
  readonly broken: Relation[];
  readonly suspects: Map<string, Violation>;
}

/**
 * Finds the wrong cells of a table, or of any part of one, in the order of their rows. A learnt rule
 * is skipped if the table lacks one of its columns.
 */
export function* checkRules(
  rules: RuleSet,
  table: RuleTable,
  detectors: DetectorEvidence,
): Work<Violation[]> {
  const { ignored } = rules;
  if (ignored.length === PROBLEM_KINDS.length) return [];
  const byRow = new Map<number, Gathered>();
  const at = (row: number): Gathered =>
    byRow.get(row) ??
      byRow.set(row, { cells: new Map(), broken: [], suspects: new Map() }).get(row)!;

  for (const { type, column: name, data } of rules.cells) {
    const column = table.column(name);
    for (const violation of column ? CELL_RULES[type].check(data, column) : []) {
      const { cells } = at(violation.row);
      if (!cells.has(name)) cells.set(name, violation);
    }
    yield;
  }
  const relations: Relation[] = [];
  for (const { type, data } of rules.relations) {
    const columns = data.columns.flatMap((name) => table.column(name) ?? []);
    if (columns.length < data.columns.length) continue;
    const relation = RELATIONS[type].bind(data, columns, table);
    relations.push(relation);
    for (let row = 0; row < table.rows; row++) {
      if (relation.isBroken(row)) at(row).broken.push(relation);
    }
    yield;
  }
  for (const [row, own] of Map.groupBy(detectors.suspects, (suspect) => suspect.row)) {
    for (const suspect of own) {
      at(row).suspects.set(suspect.column, suspectViolation(suspect, table, own.length === 1));
    }
  }

  // The user's own rules come first, and are never overruled.
  const violations: Violation[] = [];
  const claimed = new Set<string>();
  for (const { expression } of ignored.includes("rule") ? [] : rules.stated) {
    for (const violation of statedViolations(expression, table)) {
      const free = [...violation.cause.columns, null].find((column) =>
        column === null || !claimed.has(`${violation.row} ${column}`)
      ) ?? null;
      claimed.add(`${violation.row} ${free}`);
      violations.push({ ...violation, column: free });
    }
    yield;
  }
  const stated = new Map(violations.map(({ row, column }, place) => [`${row} ${column}`, place]));
  const blame = new Blame(relations, detectors.scored);
  for (const [row, gathered] of byRow) {
    for (const violation of blame.judge({ row, ...gathered, blamed: detectors.blamed(row) })) {
      const place = stated.size > 0 ? stated.get(`${row} ${violation.column}`) : undefined;
      if (place !== undefined) {
        violations[place] = { ...violations[place], suggestion: violation.suggestion };
      } else if (!ignored.includes(violation.cause.kind)) violations.push(violation);
    }
    yield;
  }
  return violations.sort((a, b) => a.row - b.row);
}
