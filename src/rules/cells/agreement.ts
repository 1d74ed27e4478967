/**
 * Whether the rows of two labels are alike in the other columns, as they are if the labels mean the same.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { tally } from "../../schema/vocabulary.ts";
import { quantile, sum } from "../../stats/summary.ts";

/** What the other columns say of merging a variant into a label. Both are from 0 to 1. */
export interface Agreement {
  /** The most by which their rows agree in some column, beyond chance. */
  readonly confirm: number;
  /** The most by which the label's rows agree with each other, and not with the variant's. */
  readonly veto: number;
}

/** The columns that are consulted, which bounds the work on a wide table. */
const MOST_COLUMNS = 12;
/** Numbers with more different values than this agree if they are in the same quartile. */
const MOST_LEVELS = 30;

/** By class, the rows. */
type Classes = Map<number, number>;

function classesOf(column: ParsedColumn): Int32Array {
  const { codes, keys } = column.levels;
  if (column.spec.kind === "label" || keys.length <= MOST_LEVELS) return codes;
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(column.ascending, share));
  return Int32Array.from(column.values, (x) => x > high ? 3 : x > median ? 2 : x > low ? 1 : 0);
}

const rowsIn = (classes: Classes): number => sum([...classes.values()]);

/** The chance that a row of `ours` and a row of `theirs` are in one class. */
function between(ours: Classes, theirs: Classes): number {
  return sum(Array.from(ours, ([own, rows]) => rows * (theirs.get(own) ?? 0))) /
    (rowsIn(ours) * rowsIn(theirs));
}

/** Over the rows, the sum of the chances that another of them is in the same class. */
function alikeIn(classes: Classes): number {
  const pairs = sum(Array.from(classes.values(), (rows) => rows * (rows - 1)));
  return pairs && pairs / (rowsIn(classes) - 1);
}

/** Measures pairs of levels of `column`: a variant and its label. */
export function agreementsOf(
  column: ParsedColumn,
  table: ParsedTable,
  pairs: readonly (readonly [variant: number, label: number])[],
): Agreement[] {
  const agreements = pairs.map(() => ({ confirm: 0, veto: 0 }));
  const others = pairs.length === 0
    ? []
    : table.columns.filter((other) =>
      other !== column && other.spec.role !== "id" && other.spec.role !== "ignored"
    );
  const [{ counts }, { codes }] = [column, column.levels];
  const paired = new Set(pairs.flat());
  for (const other of others.slice(0, MOST_COLUMNS)) {
    const [all, byLevel]: [Classes, Map<number, Classes>] = [new Map(), new Map()];
    classesOf(other).forEach((own, row) => {
      const level = codes[row];
      tally(all, own);
      if (counts[level] > 1 || paired.has(level)) {
        tally(byLevel.getOrInsertComputed(level, () => new Map()), own);
      }
    });
    const chance = alikeIn(all) / table.rows;
    const usual = (sum(Array.from(byLevel.values(), alikeIn)) + chance) /
      (sum(counts.filter((count) => count > 1)) + 1);
    pairs.forEach(([variant, label], at) => {
      const across = between(byLevel.get(variant)!, byLevel.get(label)!);
      // A label of few rows is taken to be as uniform as the column's others are.
      const rows = counts[label] > 1 ? counts[label] : 0;
      const within = (alikeIn(byLevel.get(label)!) + 2 * usual) / (rows + 2);
      const own = agreements[at];
      own.confirm = Math.max(own.confirm, across - chance);
      own.veto = Math.max(own.veto, within - Math.max(across, chance));
    });
  }
  return agreements;
}
