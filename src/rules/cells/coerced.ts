/**
 * Values that a program damaged by taking them for another type. It does so to every value that it
 * can, which may be most of a column, so unlike rarer faults these are known by their look alone.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { causeOf, type CellRuleType, type Evidence } from "../contract.ts";
import { rowShare, shownCell, type Support, supportOf } from "../wording.ts";
import { evidenceByLevel } from "./by_level.ts";
import { type Coercion, rowsWhere, type Susceptible } from "./coerced/coercion.ts";
import { dated } from "./coerced/dated.ts";
import { misdated } from "./coerced/misdated.ts";
import { rounded, unpadded } from "./coerced/numbered.ts";

/** By their names in a model file and among the judge's inputs. */
const COERCIONS: Readonly<Record<string, Coercion>> = { dated, unpadded, rounded, misdated };

/** A coercion that a column can suffer, and the training rows that are free of it. */
interface Watched extends Support {
  readonly type: string;
  readonly data: Susceptible;
}

function watch(type: string, column: ParsedColumn): Watched | undefined {
  const data = COERCIONS[type].learn(column);
  if (data === undefined) return undefined;
  const isDamaged = (key: string): boolean => !!COERCIONS[type].examine(data, column, key);
  const placeholders = Array.from(column.placeholders.values(), String);
  const rows = column.vocabulary.filled + placeholders.length;
  const damaged = rowsWhere(column, isDamaged) + placeholders.filter(isDamaged).length;
  return { type, data, rows, holds: rows - damaged };
}

function evidenceFor(
  { type, data, ...support }: Watched,
  column: ParsedColumn,
  key: string,
  row: () => number,
): Evidence | undefined {
  const found = COERCIONS[type].examine(data, column, key);
  if (found === undefined) return undefined;
  const { fault, cause, distance, ...offer } = found;
  return {
    cause: causeOf({
      ...cause,
      columns: [column.name],
      evidence: `${rowShare(support)} are intact`,
    }),
    reason: () => `${column.name} is ${shownCell(column, row())}, ${fault}`,
    ...offer,
    measurements: {
      [type]: true,
      broken: supportOf(support).broken,
      support: data.support,
      byName: data.byName,
      distance,
    },
  };
}

/** A column's values are as they were entered. */
export const coerced: CellRuleType<readonly Watched[]> = {
  learn(column, _, clean) {
    const watched = Object.keys(COERCIONS).flatMap((type) => watch(type, column) ?? [])
      .filter(({ holds, rows }) => !clean || holds === rows);
    return watched.length > 0 ? watched : undefined;
  },

  *check(rule, column) {
    for (const watched of rule) {
      // A typed column has no way of writing that could be at fault.
      if (column.spec.kind === "label" && !column.isText) continue;
      yield* evidenceByLevel(
        column,
        (key, level) => evidenceFor(watched, column, key, () => column.firstRow(level)),
      );
      for (const [row, value] of column.placeholders) {
        const evidence = evidenceFor(watched, column, String(value), () => row);
        if (evidence !== undefined) yield [row, evidence];
      }
    }
  },
};
