/**
 * Rows that are the same in every cell, or in all but their IDs, and whether chance explains them.
 *
 * If two rows can agree in every cell by chance, then more pairs agree in all cells but one. Those
 * pairs are counted, so the estimate holds however much the columns depend on each other.
 *
 * @module
 */
import type { Work } from "../../work.ts";
import { allHashes, type Field } from "./fields.ts";
import { equalPairs, repeatsOf } from "./hashes.ts";

/** The columns in which rows that are nearly the same are counted, and the cells in all. */
const NEAR = { columns: 30, cells: 2_000_000 };
/**
 * Rows that agree in all else agree in the last cell more often than any two rows do. The odds of that
 * are taken to be so many times greater, and at least `least`.
 */
const RELATED_ODDS = { times: 3, least: 0.05 };
/** A row that was entered twice has one copy. Faults explain only so many third and later entries. */
const FURTHER_COPIES = { share: 0.2, count: 2 };

/** For each later copy of a row, the first. */
export type Copies = ReadonlyMap<number, number>;

/** The rows that are the same in all the `fields`, whose hashes add up to `hashes`. */
export function copiesIn(fields: readonly Field[], hashes: Uint32Array): Work<Copies> {
  return repeatsOf(hashes, (row) => JSON.stringify(fields.map(({ written }) => written(row))));
}

/** The `hashes` of rows, without the part that some fields have in them. */
export function* without(hashes: Uint32Array, fields: readonly Field[]): Work<Uint32Array> {
  const rest = hashes.slice();
  for (const field of fields) {
    const own = yield* allHashes(field);
    for (let row = 0; row < rest.length; row++) rest[row] -= own[row];
  }
  return rest;
}

/**
 * How many pairs of rows would agree in all the `fields` by chance. A field that others decide must be
 * left out, since it would hide the rows that differ in one cell.
 */
export function* copiesByChance(fields: readonly Field[], keys: readonly Field[]): Work<number> {
  const tried = fields.slice(0, NEAR.columns);
  const { rows, hashes: { length } } = tried[0];
  const hashes = new Uint32Array(Math.min(length, Math.floor(NEAR.cells / tried.length)));
  for (const field of fields) {
    for (let row = 0; row < hashes.length; row++) hashes[row] += field.hashes[row];
  }
  const exact = equalPairs(hashes.slice());
  let expected = 0;
  for (const field of tried) {
    const near = equalPairs(hashes.map((hash, row) => hash - field.hashes[row])) - exact;
    const odds = near > 0 ? RELATED_ODDS.times * field.agreement / (1 - field.agreement) : 0;
    expected += near * Math.max(odds, keys.includes(field) ? 0 : RELATED_ODDS.least);
    yield;
  }
  return expected * (rows / hashes.length) ** 2;
}

/** Whether a table is made of rows that recur, such as one for each item of a delivery. */
export function recurByDesign(
  { repeats, originals }: { repeats: number; originals: number },
): boolean {
  return repeats - originals > FURTHER_COPIES.share * repeats + FURTHER_COPIES.count;
}
