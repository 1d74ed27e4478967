/**
 * Decides which cells of a row are at fault. A rule about several columns only shows that they
 * clash; the row's other rules, and then the detectors, say which of them is wrong.
 *
 * @module
 */
import type { Verdict } from "../../rules/contract.ts";
import { withRowCauses } from "../row_causes.ts";
import type { Expected, Relation } from "./relations.ts";

/** All that is known against one row. */
export interface RowEvidence {
  readonly row: number;
  /** Its cells that break a rule of their own column, by column. */
  readonly cells: ReadonlyMap<string, Verdict>;
  readonly broken: readonly Relation[];
  /** Its cells that a detector is sure are wrong, by column. */
  readonly suspects: ReadonlyMap<string, Verdict>;
  /** The column that the detectors blame most. */
  readonly blamed?: string;
}

/** What counts against a cell, beside 1 for each broken rule that it is in. */
const WEIGHT = {
  /** Being the column that a rule computes or decides, and not its operand or key. */
  target: 0.5,
  /** Being the column that a rule suspects in place of that one. */
  suspected: 0.9,
  /** Having a value that would mend a broken rule. */
  mendable: 0.2,
  /** Being a cell that a detector is sure of. */
  suspect: 0.8,
  /** Having the detectors' blame, in a rule that takes no side itself. */
  blamed: 0.6,
};
/** A cell is cleared if the rules that confirm it leave no more than this of the broken ones. */
const CLEARED = 0.25;
/** A suggestion is made only if it is more likely right than not. */
const LIKELY = 0.5;

/** Judges rows by the relations of one table. */
export class Blame {
  readonly #byColumn: Map<string, Relation[]>;

  /** `scored` are the columns that the detectors read. */
  constructor(relations: readonly Relation[], readonly scored: ReadonlySet<string>) {
    this.#byColumn = new Map();
    for (const relation of relations) {
      for (const column of relation.columns) {
        this.#byColumn.set(column, [...this.#byColumn.get(column) ?? [], relation]);
      }
    }
  }

  /** The wrong cells of a row, each with one cause. */
  judge(evidence: RowEvidence): Verdict[] {
    const { row, cells, broken } = evidence;
    const wrong = new Map<string, Verdict>();
    for (const [column, violation] of cells) {
      const doubted = violation.confidence < 1 && violation.cause.kind !== "order";
      if (doubted && this.#confirmation(evidence, column, true) > 0.5) continue;
      // A rule that can fill a gap says more about it than that the column is always filled.
      const filling = violation.cause.kind === "missing" &&
        broken.find(({ columns }) => columns[0] === column);
      wrong.set(column, filling ? filling.violation(row, column) : violation);
    }
    const unexplained = (): Relation[] =>
      broken.filter(({ columns }) => !columns.some((column) => wrong.has(column)));
    for (let open = unexplained(); open.length > 0; open = unexplained()) {
      const column = this.#likeliest(evidence, open);
      if (column === undefined) break;
      const own = open.filter(({ columns }) => columns.includes(column));
      const relation = own.find(({ columns }) => columns[0] === column) ?? own[0];
      wrong.set(column, relation.violation(row, column));
    }
    for (const violation of this.#ownSuspects(evidence, wrong)) {
      wrong.set(violation.column!, violation);
    }
    return withRowCauses(
      Array.from(wrong.values(), (violation) => this.#withSuggestion(violation, wrong)),
    );
  }

  /** How far the rules that hold confirm a cell; if `asTarget`, only those that decide it. */
  #confirmation({ row, broken }: RowEvidence, column: string, asTarget = false): number {
    let total = 0;
    for (const relation of this.#byColumn.get(column) ?? []) {
      if (broken.includes(relation) || (asTarget && relation.columns[0] !== column)) continue;
      total += relation.confirms(row, column);
    }
    return total;
  }

  /** The detectors' suspects, but for those that are only off because another cell is. */
  #ownSuspects(evidence: RowEvidence, wrong: ReadonlyMap<string, Verdict>): Verdict[] {
    const { row, broken, suspects } = evidence;
    const misled = [...wrong.keys()].some((column) => this.scored.has(column));
    const isComputed = (column: string): boolean =>
      (this.#byColumn.get(column) ?? []).some((relation) =>
        relation.columns[0] === column && !broken.includes(relation) &&
        relation.confirms(row, column) > 0.9
      );
    return [...suspects].filter(([column, { cause }]) =>
      !wrong.has(column) && (!misled || cause.kind === "range") &&
      !broken.some(({ columns }) => columns.includes(column)) && !isComputed(column)
    ).map(([, violation]) => violation);
  }

  #likeliest(evidence: RowEvidence, open: readonly Relation[]): string | undefined {
    let [best, most]: [string | undefined, number] = [undefined, -Infinity];
    for (const column of new Set(open.flatMap(({ columns }) => columns))) {
      const against = open.filter(({ columns, weak }) =>
        weak ? columns[0] === column : columns.includes(column)
      );
      const balance = against.length - this.#confirmation(evidence, column);
      const isTarget = against.some(({ columns }) => columns[0] === column);
      // A key that another column vouches for is right, and its exceptions are that column's doing.
      if (balance <= CLEARED || (!isTarget && this.#confirmation(evidence, column, true) > 0.5)) {
        continue;
      }
      const some = (test: (relation: Relation) => unknown): number => +against.some(test);
      const score = balance +
        WEIGHT.target * some(({ columns, suspected }) => !suspected && columns[0] === column) +
        WEIGHT.suspected * some(({ suspected }) => suspected === column) +
        WEIGHT.mendable * some((relation) => relation.expected(evidence.row, column)) +
        WEIGHT.suspect * +evidence.suspects.has(column) +
        WEIGHT.blamed * some(({ symmetric }) => symmetric && evidence.blamed === column);
      if (score > most) [best, most] = [column, score];
    }
    return best;
  }

  /** A relation knows the right value better than a rule of one column can guess it. */
  #withSuggestion(violation: Verdict, wrong: ReadonlyMap<string, Verdict>): Verdict {
    const { row, column } = violation;
    let best: Expected | undefined;
    for (const relation of this.#byColumn.get(column!) ?? []) {
      if (relation.columns.some((other) => other !== column && wrong.has(other))) continue;
      if (relation.confirms(row, column!) > 0) continue;
      const expected = relation.expected(row, column!);
      if (expected && expected.confidence > (best?.confidence ?? LIKELY)) best = expected;
    }
    return best ? { ...violation, suggestion: best.text } : violation;
  }
}
