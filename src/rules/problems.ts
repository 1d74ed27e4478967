/**
 * From wrong cells to problems: how much each matters, and their order.
 *
 * @module
 */
import { UsageError } from "../errors.ts";
import { mean } from "../stats/summary.ts";
import { suggest } from "../text/nearest.ts";
import type { Verdict } from "./contract.ts";
import { type Problem, PROBLEM_KINDS, type ProblemCell, type ProblemKind } from "./problem.ts";

/** A wrong cell, with all that a problem needs of it once its table has gone. */
export interface WrongCell extends Verdict {
  readonly value: string;
  /** Its confidence times its cost, in units of score. */
  readonly severity: number;
  /** Whether it is only untidy or absent, and so misleads nobody. */
  readonly minor?: boolean;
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

/** A cell that is in two problems goes to a user's own rule, then to a related table, then to other rows. */
const PRECEDENCE: Partial<Record<ProblemKind, number>> = { rule: 3, reference: 2, sequence: 1 };

/** A suggestion keeps its own reason, so a broken sequence that has none leaves such a cell alone. */
function takesOver(cell: Verdict, held: Verdict): boolean {
  const rankOf = ({ cause }: Verdict): number => PRECEDENCE[cause.kind] ?? 0;
  const losesSuggestion = cell.suggestion === undefined && held.suggestion !== undefined;
  return rankOf(cell) > rankOf(held) && !(cell.cause.kind === "sequence" && losesSuggestion);
}

/** `found` and `further` in the order of their rows. Of a cell in both, `found` wins a tie. */
export function withFurther<Cell extends Verdict>(
  found: readonly Cell[],
  further: readonly Cell[],
): Cell[] {
  const placeOf = ({ row, column }: Verdict): string => `${row} ${column}`;
  const places = new Map(further.length > 0 ? found.map((cell, at) => [placeOf(cell), at]) : []);
  const all = [...found];
  for (const cell of further) {
    const at = places.get(placeOf(cell));
    if (at === undefined) all.push(cell);
    else if (takesOver(cell, all[at])) {
      all[at] = { ...cell, suggestion: cell.suggestion ?? all[at].suggestion };
    }
  }
  return all.sort((a, b) => a.row - b.row);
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
  consequenceOf: (cells: readonly WrongCell[]) => string,
  name: (column: string) => string = (column) => column,
): Problem[] {
  const groups = Array.from(Map.groupBy(cells, ({ cause }) => cause.key), ([key, own]) => {
    const severity = mean(own.map((cell) => cell.severity));
    return { key, own, severity, count: own.length };
  });
  return groups.sort(byImportance).map(({ own, severity }, at) => {
    const [{ key, kind, summary, evidence }, number] = [own[0].cause, at + 1];
    const columns = [
      ...new Set([...own.flatMap(({ column }) => column ?? []), ...own[0].cause.columns]),
    ];
    return {
      ...{ number, key, kind, columns: columns.map(name), summary, evidence, severity },
      consequence: consequenceOf(own),
      confidence: mean(own.map((cell) => cell.confidence)),
      rows: Uint32Array.from(new Set(own.map(({ row }) => row))),
      cells: own.map((
        { row, column, value, suggestion = null, guess = null, ...rest },
      ): ProblemCell => ({
        ...{ problem: number, kind, row, column: column && name(column), value, suggestion },
        ...{ reason: rest.reason, confidence: rest.confidence, guess },
        ...rest.repeats !== undefined && { repeats: rest.repeats },
      })),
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
      const [severity, confidence] = (["severity", "confidence"] as const).map((figure) =>
        (known[figure] * known.count + problem[figure] * rows.length) / count
      );
      this.#totals.set(problem.key, { ...known, count, severity, confidence });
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
