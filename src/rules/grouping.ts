import type { ParsedColumn } from "../schema/parsed_column.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";

/** By level of a column, its rows, and how many of them are marked. */
export interface LevelShares {
  readonly column: ParsedColumn;
  readonly marked: Uint32Array;
}

/** A column that sorts rows into more kinds than this is a key, not a kind of row. */
const MAX_KINDS = 12;
/** The columns that are tried as explanations, which bounds the work on a wide table. */
const MAX_CANDIDATES = 40;

const KINDS = new WeakMap<ParsedTable, ParsedColumn[]>();

/** The columns that sort a table's rows into a few kinds, such as a channel or a status. */
export function kindColumns(table: ParsedTable): ParsedColumn[] {
  if (KINDS.has(table)) return KINDS.get(table)!;
  const few = ({ counts }: ParsedColumn): boolean => {
    const common = counts.filter((count) => count >= table.rows / 500).length;
    return common >= 2 && common <= MAX_KINDS && counts.length <= 5 * MAX_KINDS;
  };
  const columns = table.columns.filter((column) => column.spec.role === "category" && few(column));
  return KINDS.set(table, columns.slice(0, MAX_CANDIDATES)).get(table)!;
}

/** Counts the `rows` by their level in `column`. */
export function sharesBy(column: ParsedColumn, rows: readonly number[]): LevelShares {
  const { codes, keys } = column.levels;
  const marked = new Uint32Array(keys.length);
  for (const row of rows) marked[codes[row]]++;
  return { column, marked };
}

/** The levels of a column in which some mark, such as a gap, is the usual thing. */
export interface Exemption {
  readonly column: string;
  readonly keys: readonly string[];
}

/** The share of a level's rows that must be marked, and of the marked rows that must be in one. */
const EXPLAINED = 0.8;
const LEAST_LEVEL_ROWS = 5;

/** The levels of one of the `candidates` that account for most of the marked `rows`, if any do. */
export function explanationOf(
  rows: readonly number[],
  candidates: readonly ParsedColumn[],
): Exemption | undefined {
  let [best, most]: [Exemption | undefined, number] = [undefined, EXPLAINED * rows.length];
  for (const column of candidates) {
    const [{ marked }, { counts }] = [sharesBy(column, rows), column];
    const levels = [...marked.keys()].filter((level) =>
      marked[level] >= Math.max(LEAST_LEVEL_ROWS, EXPLAINED * counts[level])
    );
    const covered = levels.reduce((total, level) => total + marked[level], 0);
    if (covered <= most) continue;
    best = { column: column.name, keys: levels.map((level) => column.levels.keys[level]) };
    most = covered;
  }
  return best;
}

/** Tests whether a row is in one of an exemption's levels. Without the column, every row is. */
export function exemptionTest(
  { column: name, keys }: Exemption,
  table: ParsedTable,
): (row: number) => boolean {
  const levels = table.column(name)?.levels;
  if (levels === undefined) return () => true;
  const exempt = levels.keys.map((key) => keys.includes(key));
  return (row) => exempt[levels.codes[row]] ?? false;
}
