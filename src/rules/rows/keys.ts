/**
 * The columns that may sort a table's rows into series or groups, such as a station or a poll.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { type Coded, pairCodes } from "../../stats/grouping.ts";
import { listed } from "../../text/list.ts";
import type { Work } from "../../work.ts";

/** By row, the code of its values in up to two columns. With no column, all rows have one code. */
export interface Key extends Coded {
  readonly columns: readonly ParsedColumn[];
}

/** The keys that are tried: labels come first, then dates, then whole numbers. */
export interface Keys {
  readonly none: Key;
  readonly singles: readonly Key[];
  /** Worked out when first asked for. */
  pairs(): readonly Key[];
}

/** The most columns that are tried alone, and in pairs. */
const MOST = { singles: 10, paired: 5 };
const KINDS = ["label", "datetime", "number"];

function isSame(a: Key, b: Key): boolean {
  return a.count === b.count && a.codes.every((code, row) => code === b.codes[row]);
}

/** The keys of a table. Of two columns that group the rows alike, such as a name and its code, one is kept. */
export function* keysOf(table: ParsedTable): Work<Keys> {
  const singles: Key[] = [];
  const columns = KINDS.flatMap((kind) => table.columns.filter(({ spec }) => spec.kind === kind));
  for (const column of columns) {
    if (singles.length === MOST.singles) break;
    if (column.spec.kind === "number" && column.decimals > 0) continue;
    const { codes, keys: { length: count } } = column.levels;
    const key = { columns: [column], codes, count };
    const groups = count > 1 && count <= table.rows / 2 && column.blankRows.length < table.rows / 2;
    if (groups && !singles.some((other) => isSame(key, other))) singles.push(key);
    yield;
  }
  const paired = singles.slice(0, MOST.paired);
  let pairs: Key[] | undefined;
  return {
    none: { columns: [], codes: new Int32Array(table.rows), count: 1 },
    singles,
    pairs: () =>
      pairs ??= paired.flatMap((left, at) =>
        paired.slice(at + 1).flatMap((right) => {
          const { codes, firsts: { length: count } } = pairCodes(left, right, false);
          const isNew = count > Math.max(left.count, right.count) && count <= table.rows / 2;
          return isNew ? { columns: [...left.columns, ...right.columns], codes, count } : [];
        })
      ),
  };
}

/** " within each station", or nothing. */
export function withinEach({ columns }: Key): string {
  return columns.length > 0 ? ` within each ${listed(columns.map(({ name }) => name))}` : "";
}
