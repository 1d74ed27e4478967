/**
 * How far a published cell counts as an example of a right one. Published tables have real faults, and
 * as examples of right cells these would teach the judge to overlook the like. A cell whose evidence
 * shows a fault beyond much doubt therefore counts for little or nothing. It never counts as wrong.
 */

/** Gives an input by its name, or NaN. */
export type Input = (name: string) => number;

/** Evidence of a real fault, and the weight that is left to such a cell. */
const REAL_FAULTS: readonly (readonly [weight: number, shows: (input: Input) => boolean])[] = [
  // An escape, padding or a second notation.
  [0, (input) => input("garbled.doubted") > 0 || input("notation.doubted") > 0],
  // A placeholder far from the other values, which is not the table's convention.
  [0, (input) => input("placeholder.apart") > 0 && input("frequency.share") < 0.1],
  // A label in another case or spacing, which no other column tells apart.
  [
    0,
    (input) =>
      input("spelling.tidies") > 0 && input("shape.length") > 3 && !(input("change.breaks") > 0.3),
  ],
  // No English word, one edit from one that a commoner value has.
  [
    0.05,
    (input) =>
      input("spelling.distance") === 1 && input("spelling.ownBand") === 0 &&
      input("spelling.meantBand") > 0 &&
      input("spelling.wordLength") >= 5 && input("spelling.ratio") >= 2,
  ],
  [
    0.05,
    (input) =>
      input("words.band") === 0 && input("words.meantBand") > 0 && input("words.length") >= 6 &&
      input("words.count") >= 5 && input("words.others") < 2,
  ],
  // A stray symbol or a gap that next to no other row has.
  [0.1, (input) => input("symbols.broken") < 0.01 && input("shape.length") < 30],
  [0.03, (input) => input("filled.broken") < 0.01 && input("filled.rows") >= 100],
  [0.03, (input) => input("presence.brokenAsTarget.broken") < 0.01],
  // A gap where rows with the same key agree on a value that few others have.
  [
    0.1,
    (input) =>
      input("dependency.brokenAsTarget.blank") > 0 &&
      input("dependency.brokenAsTarget.against") >= 3 &&
      input("dependency.brokenAsTarget.rivalPrior") < 0.1,
  ],
  // One of the few rows that break a formula, or in which something ends before it starts.
  ...["brokenAsTarget", "brokenAsOperand"].flatMap((part) => [
    [
      0.02,
      (input: Input) =>
        input(`formula.${part}.broken`) < 0.04 && input(`formula.${part}.tolerances`) > 3,
    ] as const,
    [
      0.05,
      (input: Input) =>
        input(`order.${part}.broken`) < 0.02 &&
        input(`order.${part}.dates`) + input(`order.${part}.named`) > 0,
    ] as const,
  ]),
];

/** The weight of a cell that was not spoilt, as an example of a right one. */
export function trustIn(input: Input): number {
  return Math.min(1, ...REAL_FAULTS.filter(([, shows]) => shows(input)).map(([weight]) => weight));
}
