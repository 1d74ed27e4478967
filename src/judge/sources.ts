/**
 * What each source of evidence can say of a wrong cell. None of this moves the chance that the trees
 * give: it chooses the sentence, and says which evidence another cell's fault can explain.
 *
 * @module
 */
import type { Ground } from "./examination.ts";

/** How much a source's sentence tells, from the most to the least. A cell is given the first that it has. */
const SPECIFICITY = [
  "origin", // how the value came about: a spreadsheet made a date of it
  "slip", // what was confused: two cells, or two units
  "plain", // what is wrong with it, for anyone to see
  "neighbours", // what the rows around it rule out
  "pattern", // what most rows do, and it does not
  "rarity", // only that it is rare
] as const;

interface Source {
  readonly says: (typeof SPECIFICITY)[number];
  /** Whether its evidence stands whatever the rest of the row holds. */
  readonly ownFault?: boolean;
  /** Whether it compares a number with its whole column, which a trend or a group's baseline overrules. */
  readonly ofColumn?: boolean;
  /** Whether `cells` says the same, in a sentence that knows of trends, groups and limits. */
  readonly superseded?: boolean;
}

/** By the rules' names in the registry, and those of `cells`, of repairs and of other rows. */
export const SOURCES: Readonly<Record<string, Source>> = {
  coerced: { says: "origin", ownFault: true },
  dummy: { says: "origin", ownFault: true },
  repair: { says: "slip" },
  scale: { says: "slip", ofColumn: true },
  placeholder: { says: "plain", ownFault: true },
  invalid: { says: "plain", ownFault: true },
  notation: { says: "plain", ownFault: true },
  sign: { says: "plain", ownFault: true },
  garbled: { says: "plain", ownFault: true },
  symbols: { says: "plain", ownFault: true },
  known: { says: "plain", ownFault: true },
  formula: { says: "plain" },
  rows: { says: "neighbours" },
  filled: { says: "pattern", ownFault: true },
  words: { says: "pattern", ownFault: true },
  shape: { says: "pattern", ownFault: true },
  variants: { says: "pattern", ownFault: true },
  spelling: { says: "pattern", ofColumn: true },
  range: { says: "pattern", ofColumn: true, superseded: true },
  regression: { says: "pattern", superseded: true },
  dependency: { says: "pattern" },
  order: { says: "pattern" },
  presence: { says: "pattern" },
  containment: { says: "pattern" },
  withinGroup: { says: "pattern" },
  cells: { says: "pattern" },
  frequency: { says: "rarity", ofColumn: true },
  characters: { says: "rarity" },
};

/** A weaker relation is a tendency. It says less of a far-off value than `cells` does. */
const TENDENCY = 0.6;

/** Those of the grounds against a cell of `row` whose sentences tell the most. */
export function mostSpecific(grounds: readonly Ground[], row: number): Ground[] {
  const placeOf = ({ source, evidence }: Ground): number =>
    SPECIFICITY.indexOf(evidence.namesOrigin ? "origin" : SOURCES[source].says);
  const first = Math.min(...grounds.map(placeOf));
  const detected = grounds.some(({ source }) => source === "cells");
  const isSuperseded = ({ source, relation }: Ground): boolean =>
    SOURCES[source].superseded || (source === "dependency" && relation!.strength(row) < TENDENCY);
  return grounds.filter((ground) =>
    placeOf(ground) === first && !(detected && isSuperseded(ground))
  );
}
