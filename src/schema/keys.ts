/**
 * Keys: the columns whose values are meant to name one row each.
 *
 * A column with the role `id` is a key unless it names something else, such as the customer of an
 * order. Columns that group rows are no keys in this sense: they have the role `category`.
 *
 * @module
 */
import { wordsOf } from "../io/names.ts";
import type { Role } from "../io/options.ts";

/** The share of a key's cells that differ. The rest may be the very faults that are looked for. */
const LEAST_DISTINCT = 0.95;
/** Beside another ID, the IDs of such things repeat for good reasons. */
const FOREIGN_KEY =
  /\b(customer|client|user|account|member|patient|product|item|sku|session|phone)/;

/** Whether so many `distinct` values among some `cells` could name one row each. */
export function isNearlyUnique(distinct: number, cells: number): boolean {
  return distinct >= LEAST_DISTINCT * cells;
}

/** Whether a column is named as the ID of something that many rows may share, such as a customer. */
export function namesOtherThings(name: string): boolean {
  return FOREIGN_KEY.test(wordsOf(name));
}

/** The keys among a table's columns, by their profiles. */
export function keysAmong<Profile extends { readonly name: string; readonly role: Role }>(
  columns: readonly Profile[],
): Profile[] {
  const ids = columns.filter(({ role }) => role === "id");
  return ids.length > 1 ? ids.filter(({ name }) => !namesOtherThings(name)) : ids;
}
