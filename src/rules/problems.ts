/**
 * From wrong cells to problems: how much each matters, and their order.
 *
 * @module
 */
import { UsageError } from "../errors.ts";
import { suggest } from "../text/nearest.ts";
import type { Violation } from "./contract.ts";
import { type Problem, PROBLEM_KINDS, type ProblemCell, type ProblemKind } from "./problem.ts";
import type { RuleTable } from "./table.ts";

/**
 * How grave each kind of problem is, in units of score. A wrong value, which misleads whoever uses
 * it, is graver than a right one in another form, or one that is plainly absent.
 */
const GRAVITY: Readonly<Record<ProblemKind, number>> = {
  rule: 6,
  reference: 5,
  invalid: 5,
  formula: 5,
  order: 4,
  dependency: 4,
  typo: 4,
  range: 3,
  context: 3,
  placeholder: 2,
  format: 2,
  duplicate: 1,
  missing: 0.5,
};

/** A wrong cell, with all that a problem needs of it once its table has gone. */
export interface WrongCell extends Violation {
  readonly value: string;
  readonly severity: number;
}

/** The `ignoreProblems` option, checked, with `all` spelled out. */
export function checkedKinds(kinds: readonly string[] = []): ProblemKind[] {
  const known = [...PROBLEM_KINDS, "all"];
  for (const kind of Array.isArray(kinds) ? kinds : [undefined]) {
    if (known.includes(kind)) continue;
    throw new UsageError(
      kind === undefined
        ? `Cannot use ${JSON.stringify(kinds)} as ignoreProblems: it takes an array.`
        : `Unknown kind of problem "${kind}". ${suggest(String(kind), known)}`,
    );
  }
  return PROBLEM_KINDS.filter((kind) => kinds.includes(kind) || kinds.includes("all"));
}

/** A cell that is in two problems goes to a user's own rule first, and then to a related table. */
const PRECEDENCE: Partial<Record<ProblemKind, number>> = { rule: 2, reference: 1 };

/** `found` and `further` in the order of their rows. Of a cell in both, `found` wins a tie. */
export function withFurther<Cell extends Violation>(
  found: readonly Cell[],
  further: readonly Cell[],
): Cell[] {
  const placeOf = ({ row, column }: Violation): string => `${row} ${column}`;
  const rankOf = ({ cause }: Cell): number => PRECEDENCE[cause.kind] ?? 0;
  const places = new Map(further.length > 0 ? found.map((cell, at) => [placeOf(cell), at]) : []);
  const all = [...found];
  for (const cell of further) {
    const at = places.get(placeOf(cell));
    if (at === undefined) all.push(cell);
    else if (rankOf(cell) > rankOf(all[at])) {
      all[at] = { ...cell, suggestion: cell.suggestion ?? all[at].suggestion };
    }
  }
  return all.sort((a, b) => a.row - b.row);
}

/** A violation with its cell's text and its severity, under the name that `table` has for its column. */
export function wrongCell(violation: Violation, table: RuleTable): WrongCell {
  const { row, column, cause, confidence } = violation;
  const value = column === null ? "" : table.text(column, row);
  const suggestion = violation.suggestion === value ? undefined : violation.suggestion;
  return { ...violation, value, suggestion, severity: GRAVITY[cause.kind] * confidence };
}

type Ordered = Pick<ProblemTotal, "key" | "severity" | "count">;

/** Orders problems: the graver first, and of those alike, the one in more rows. */
export function byImportance(a: Ordered, b: Ordered): number {
  const importance = ({ severity, count }: Ordered): number =>
    severity * (1 + Math.log10(count) / 2);
  return importance(b) - importance(a) || (a.key < b.key ? -1 : 1);
}

/** Groups cells, which are in the order of their rows, by their cause. `name` renames columns. */
export function groupProblems(
  cells: readonly WrongCell[],
  name: (column: string) => string = (column) => column,
): Problem[] {
  const groups = Array.from(Map.groupBy(cells, ({ cause }) => cause.key), ([key, own]) => {
    const severity = own.reduce((total, cell) => total + cell.severity, 0) / own.length;
    return { key, own, severity, count: own.length };
  });
  return groups.sort(byImportance).map(({ own, severity }, at) => {
    const [{ key, kind, summary, evidence }, number] = [own[0].cause, at + 1];
    const columns = [
      ...new Set([...own.flatMap(({ column }) => column ?? []), ...own[0].cause.columns]),
    ];
    return {
      ...{ number, key, kind, columns: columns.map(name), summary, evidence, severity },
      rows: Uint32Array.from(new Set(own.map(({ row }) => row))),
      cells: own.map(({ row, column, value, suggestion = null, reason }): ProblemCell => (
        { problem: number, kind, row, column: column && name(column), value, suggestion, reason }
      )),
    };
  });
}

/** A problem of a whole stream, without its cells. */
export interface ProblemTotal extends Omit<Problem, "rows" | "cells"> {
  /** How many rows it is in. */
  readonly count: number;
  /** Its first cell. */
  readonly example: ProblemCell;
}

/** Adds up the problems of the chunks of a stream, in memory that does not grow with it. */
export class ProblemTotals {
  readonly #totals = new Map<string, ProblemTotal>();

  /** Takes the problems of one more chunk. */
  add(problems: readonly Problem[]): this {
    for (const { rows, cells, ...problem } of problems) {
      const known = this.#totals.get(problem.key) ?? { ...problem, count: 0, example: cells[0] };
      const count = known.count + rows.length;
      const severity = (known.severity * known.count + problem.severity * rows.length) / count;
      this.#totals.set(problem.key, { ...known, count, severity });
    }
    return this;
  }

  /** The problems so far, numbered as they would be in one table. */
  list(): ProblemTotal[] {
    return [...this.#totals.values()].sort(byImportance).map((total, at) => ({
      ...total,
      number: at + 1,
    }));
  }
}
