/**
 * Finds how a table refers to another: its foreign keys, and the columns that it copies.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { columnAt } from "../../io/arrow/columns.ts";
import { columnNames, wordsOf } from "../../io/names.ts";
import type { CategoryColumn } from "../../schema/frame.ts";
import { readLabels } from "../../schema/labels.ts";

/** A foreign key that is known, and need not be found. */
export interface StatedKey {
  /** The columns of the table that refers. */
  readonly columns: readonly string[];
  /** Those of the related table that they refer to, in the same order. */
  readonly parentColumns: readonly string[];
}

/** A table that another refers to. */
export interface Parent {
  readonly name: string;
  readonly table: Table;
  readonly keys?: readonly StatedKey[];
}

/** A foreign key, followed in every row. */
export interface Reference extends StatedKey {
  readonly parent: Parent;
  /** By row, the parent's row, {@linkcode ORPHAN} or {@linkcode NO_KEY}. */
  readonly rows: Int32Array;
}

/** A row whose key no parent has, and a row with a gap in its key, which refers to nothing. */
export const [ORPHAN, NO_KEY] = [-1, -2];

/** The share of a parent's rows that a key tells apart. A few repeats are the parent's own faults. */
const UNIQUE = 0.99;
/** The share of rows that must find a parent: if the names are the same, and if they say nothing. */
const FOUND = { named: 0.5, unnamed: 0.8 };
/** With fewer values, or with small whole numbers, one column lies within another by chance. */
const UNNAMED = { leastValues: 5, smallNumber: /^-?\d{1,4}$/ };
const KEY_WORD = /^(id|key|code|no|nr|number|ref|sku|uuid)$/;

/** A column's cells as keys: `7`, `7.0` and ` 7` are one key, whatever the file's format. */
export function keysOf(table: Table, name: string): CategoryColumn {
  return readLabels(columnAt(table, columnNames(table).indexOf(name)), { codes: true });
}

/** Follows a foreign key. */
export function follow(table: Table, parent: Parent, key: StatedKey): Reference {
  const own = key.columns.map((name) => keysOf(table, name));
  const theirs = key.parentColumns.map((name) => keysOf(parent.table, name));
  return { ...key, parent, rows: lookUp(own, indexOf(theirs)) };
}

function keyAt(columns: readonly CategoryColumn[], row: number): string | undefined {
  if (columns.length === 1) return columns[0].levels[columns[0].codes[row]];
  const parts = columns.map(({ levels, codes }) => levels[codes[row]]);
  return parts.includes(undefined!) ? undefined : JSON.stringify(parts);
}

/** By key, the first row that has it. */
function indexOf(columns: readonly CategoryColumn[]): Map<string | undefined, number> {
  const index = new Map<string | undefined, number>();
  for (let row = columns[0].codes.length - 1; row >= 0; row--) index.set(keyAt(columns, row), row);
  return index.set(undefined, NO_KEY);
}

function lookUp(
  columns: readonly CategoryColumn[],
  index: Map<string | undefined, number>,
): Int32Array {
  return columns[0].codes.map((_, row) => index.get(keyAt(columns, row)) ?? ORPHAN);
}

/** The words of a name, each without a plural's ending. */
export function stemsOf(name: string): string[] {
  return wordsOf(name).split(" ").map((word) =>
    word.replace(/ies$/, "y").replace(/(?<=..[^s])s$/, "")
  );
}

/**
 * What the names say. `customer_id` is surely the `id` or the `customer_id` of `customers`. Two
 * columns that are both called `name` may be the same, and two called `id` are not.
 */
function namesSay(own: string, key: string, parent: string): "sure" | "likely" | "nothing" | "no" {
  const [owns, keys] = [stemsOf(own), stemsOf(key)];
  const isKeyLike = KEY_WORD.test(keys.at(-1)!);
  const isSame = owns.join("") === keys.join("");
  if (isSame && isKeyLike) return keys.length > 1 || keys[0] !== "id" ? "sure" : "no";
  const subject = owns.filter((word) => !KEY_WORD.test(word)).at(-1);
  if (subject === undefined || !stemsOf(parent).includes(subject)) {
    return isSame ? "likely" : "nothing";
  }
  return isKeyLike && owns.at(-1) === keys.at(-1) ? "sure" : "likely";
}

/** The stated keys by which `table` refers to `parent`, or else those that names and values show. */
export function findReferences(table: Table, parent: Parent): Reference[] {
  const names = columnNames(table);
  if (parent.keys?.length) {
    return parent.keys.filter(({ columns }) => columns.every((name) => names.includes(name)))
      .map((key) => follow(table, parent, key));
  }
  // Rows that `customers` has twice must not hide the orphans of `customer_id`.
  const isNamedKey = (key: string): boolean =>
    names.some((name) =>
      stemsOf(name).includes(stemsOf(parent.name).at(-1)!) &&
      namesSay(name, key, parent.name) === "sure"
    );
  const keys = columnNames(parent.table).map((name) => keysOf(parent.table, name))
    .filter(({ name, codes, levels }) => levels.length >= UNIQUE * codes.length || isNamedKey(name))
    .map((column) => ({ name: column.name, index: indexOf([column]) }));
  const found = names.flatMap((name) => {
    const own = keysOf(table, name);
    return keys.flatMap((key) => {
      const said = namesSay(name, key.name, parent.name);
      if (said === "no" || (said === "nothing" && !isDistinctive(own))) return [];
      const rows = lookUp([own], key.index);
      const share = rows.filter((row) => row >= 0).length /
        rows.filter((row) => row !== NO_KEY).length;
      const needed = said === "sure" ? 0 : said === "likely" ? FOUND.named : FOUND.unnamed;
      const reference = { columns: [name], parentColumns: [key.name], parent, rows };
      return share >= needed ? { reference, said, share } : [];
    });
  });
  // Beside a key, a column such as the customer's name is a copy, which is compared instead.
  const best =
    ["sure", "likely", "nothing"].map((level) => found.filter(({ said }) => said === level))
      .find((group) => group.length > 0) ?? [];
  const [first] = best.sort((a, b) => b.share - a.share);
  const byColumn = Map.groupBy(
    best.filter(({ reference }) => reference.parentColumns[0] === first.reference.parentColumns[0]),
    ({ reference }) => reference.columns[0],
  );
  return Array.from(byColumn.values(), ([{ reference }]) => reference);
}

function isDistinctive({ levels }: CategoryColumn): boolean {
  const small = levels.filter((level) => UNNAMED.smallNumber.test(level)).length;
  return levels.length >= UNNAMED.leastValues && small < levels.length / 2;
}
