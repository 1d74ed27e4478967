/**
 * Where a table has the columns that a model knows, under names that may differ a little.
 *
 * @module
 */
import { OddrowError } from "../errors.ts";
import { quoteSome } from "../io/names.ts";
import { nearest } from "../text/nearest.ts";

/** A column's name without its spacing and case. No more is overlooked: `price $` is not `price €`. */
export function looseName(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[\s_.-]/g, "");
}

/** The places of the wanted columns. `Unit Price` stands in for `unit_price` if no other could. */
export function placesOf(
  wanted: readonly string[],
  present: readonly string[],
): Map<string, number> {
  const places = new Map(present.map((name, index) => [name, index]));
  const absent = wanted.filter((name) => !places.has(name));
  if (absent.length === 0) return places;
  const offers = Map.groupBy(spareColumns(wanted, present), looseName);
  for (const [key, names] of Map.groupBy(absent, looseName)) {
    const offer = offers.get(key);
    if (names.length === 1 && offer?.length === 1) places.set(names[0], places.get(offer[0])!);
  }
  return places;
}

/** Where each wanted column is. It is an error if one is nowhere. */
export function findColumns(wanted: readonly string[], present: readonly string[]): number[] {
  const places = placesOf(wanted, present);
  const lacking = wanted.filter((name) => !places.has(name));
  if (lacking.length > 0) throw absentColumns(lacking, wanted, present);
  return wanted.map((name) => places.get(name)!);
}

function spareColumns(wanted: readonly string[], present: readonly string[]): string[] {
  return [...new Set(present).difference(new Set(wanted))];
}

/** The error for a table that lacks some of the wanted columns. */
export function absentColumns(
  absent: string[],
  wanted: readonly string[],
  present: readonly string[],
): OddrowError {
  const close = nearest(absent[0], spareColumns(wanted, present));
  const [columns, them] = absent.length === 1 ? ["column", "it"] : ["columns", "them"];
  return new OddrowError(
    `The table lacks the ${columns} ${quoteSome(absent)}, which the model reads. ` +
      (close
        ? `Is "${close}" meant to be "${absent[0]}"?`
        : `Add ${them}, or fit without ${them}.`),
  );
}
