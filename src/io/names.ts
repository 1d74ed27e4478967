import type { Table } from "apache-arrow";
import { truncate } from "../text/terminal.ts";

/** The names of a table's columns. */
export function columnNames(table: Table): string[] {
  return table.schema.fields.map(({ name }) => name);
}

/** `name`, or else the first of `name_2`, `name_3`, ... that is not taken. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let copy = 2; isTaken(free); copy++) free = `${name}_${copy}`;
  return free;
}

/** Names that are all filled in and all different. One that already is stays as it is. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const seen = new Set([""]);
  return names.map((name, index) => {
    const unique = seen.has(name)
      ? freeName(name || `column_${index + 1}`, (other) => taken.has(other))
      : name;
    seen.add(name);
    taken.add(unique);
    return unique;
  });
}

/** The first few of `texts` in quotes, for a message: `"a", "b", "c" and 4 more`. */
export function quoteSome(texts: readonly string[]): string {
  const shown = texts.slice(0, 3).map((text) => `"${truncate(text, 40)}"`).join(", ");
  return texts.length > 3 ? `${shown} and ${texts.length - 3} more` : shown;
}

/** A column's name as lower-case words: `customerID` and `customer_id` are both `customer id`. */
export function wordsOf(name: string): string {
  const spaced = name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase();
  return spaced.replace(/[^\p{L}\d#]+/gu, " ").trim();
}
