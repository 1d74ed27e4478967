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

/** The learnt rules that some rows break, before any cell is blamed. */
export interface Breaches {
  readonly rules: RuleSet;
  readonly table: RuleTable;
  readonly relations: readonly Relation[];
  readonly byRow: Map<number, Gathered>;
}

function ignoresAll({ ignored }: RuleSet): boolean {
  return ignored.length === PROBLEM_KINDS.length;
}

function gatheredAt(byRow: Map<number, Gathered>, row: number): Gathered {
  return byRow.get(row) ??
    byRow.set(row, { cells: new Map(), broken: [], suspects: new Map() }).get(row)!;
}

/**
 * Checks the learnt rules on a table, or on any part of one. A rule is skipped if the table lacks one
 * of its columns.
 */
export function* findBreaches(rules: RuleSet, table: RuleTable): Work<Breaches> {
  const byRow = new Map<number, Gathered>();
  const relations: Relation[] = [];
  if (ignoresAll(rules)) return { rules, table, relations, byRow };
  for (const { type, column: name, data } of rules.cells) {
    const column = table.column(name);
    for (const violation of column ? CELL_RULES[type].check(data, column) : []) {
      const { cells } = gatheredAt(byRow, violation.row);
      if (!cells.has(name)) cells.set(name, violation);
    }
    yield;
  }
  for (const { type, data } of rules.relations) {
    const columns = data.columns.flatMap((name) => table.column(name) ?? []);
    if (columns.length < data.columns.length) continue;
    const relation = RELATIONS[type].bind(data, columns, table);
    relations.push(relation);
    for (let row = 0; row < table.rows; row++) {
      if (relation.isBroken(row)) gatheredAt(byRow, row).broken.push(relation);
    }
    yield;
  }
  return { rules, table, relations, byRow };
}

/** Finds the wrong cells, in the order of their rows, from all the rules and what the detectors say. */
export function* findViolations(
  { rules, table, relations, byRow }: Breaches,
  detectors: DetectorEvidence,
): Work<Violation[]> {
  if (ignoresAll(rules)) return [];
  const { ignored } = rules;
  for (const [row, own] of Map.groupBy(detectors.suspects, (suspect) => suspect.row)) {
    for (const suspect of own) {
      gatheredAt(byRow, row).suspects.set(
        suspect.column,
        suspectViolation(suspect, table, own.length === 1),
      );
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
