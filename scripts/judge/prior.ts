/**
 * The weights of training examples, by their evidence. They state what we believe of real tables, where
 * planting alone would mislead the judge. They act in training only.
 */

/** Gives an input by its name, or NaN. */
export type Input = (name: string) => number;

type Weighting = readonly (readonly [weight: number, applies: (input: Input) => boolean])[];

const either = (input: Input, type: string, name: string): number[] =>
  ["brokenAsTarget", "brokenAsOperand"].map((part) => input(`${type}.${part}.${name}`));
const dependency = (input: Input, name: string): number =>
  input(`dependency.brokenAsTarget.${name}`);

/** An escape, padding, a second notation, or a stray symbol that next to no other row has. */
const isDamaged = (input: Input): boolean =>
  input("garbled.doubted") > 0 || input("notation.doubted") > 0 ||
  (input("symbols.broken") < 0.01 && input("shape.length") < 30);
/** A placeholder far from the other values, which is not the table's convention. */
const isPlaceholder = (input: Input): boolean =>
  input("placeholder.apart") > 0 && input("frequency.share") < 0.1;
/** A label in another case or spacing, which no other column tells apart. */
const isVariant = (input: Input): boolean =>
  (input("spelling.tidies") > 0 || input("variants.written") > 0) && input("shape.length") > 3 &&
  !(input("change.breaks") > 0.3) &&
  !(input("variants.veto") > 0.7 && input("variants.recased") === 0);
/** A short or a reordered form of a label, whose rows are like that label's. */
const isOtherForm = (input: Input): boolean =>
  input("variants.shortened") + input("variants.reworded") > 0 && !(input("variants.veto") > 0.2);
/** What a program did to a value, a written unit among others, or a value that a standard rules out. */
const isCorrupted = (input: Input): boolean =>
  (input("coerced.support") > 0.5 && input("coerced.broken") < 0.8 &&
    !(input("coerced.byName") > 0)) ||
  input("invalid.unit") > 0 ||
  (input("known.valid") === 0 && input("known.listed") === 0 && input("known.broken") < 0.1);
/** Nothing but dummy words, in a column of names. */
const isDummy = (input: Input): boolean =>
  input("dummy.covered") > 0.9 && input("dummy.signs") !== 1 &&
  input("frequency.distinctShare") > 0.3;
/** No English word, and one edit from one that is commoner in the column. */
const isMisspelt = (input: Input): boolean =>
  (input("spelling.distance") === 1 && input("spelling.ownBand") === 0 &&
    input("spelling.meantBand") > 0 && input("spelling.wordLength") >= 5 &&
    input("spelling.ratio") >= 2) ||
  (input("words.band") === 0 && input("words.meantBand") > 0 && input("words.length") >= 6 &&
    input("words.count") >= 5 && input("words.others") < 2);
/** A gap that next to no such row has, or where rows with the same key agree on a value that few others have. */
const isOddGap = (input: Input): boolean =>
  (input("filled.broken") < 0.015 && input("filled.rows") >= 100) ||
  input("presence.brokenAsTarget.broken") < 0.02 ||
  (dependency(input, "blank") > 0 && dependency(input, "against") >= 3 &&
    dependency(input, "rivalPrior") < 0.1);
/** One of the few rows that break a formula, or in which something ends before it starts. */
const breaksArithmetic = (input: Input): boolean =>
  either(input, "formula", "broken").some((share, at) =>
    share < 0.04 && either(input, "formula", "tolerances")[at] > 3
  ) ||
  either(input, "order", "broken").some((share, at) =>
    share < 0.02 && ["dates", "named", "part"].some((name) => either(input, "order", name)[at] > 0)
  );
/** One of the few exceptions to a dependency that many rows with the same key obey. */
const breaksDependency = (input: Input): boolean =>
  ["brokenAsTarget", "brokenAsOperand"].some((part) => {
    const of = (name: string): number => input(`dependency.${part}.${name}`);
    return of("settledKappa") > 0.8 && of("against") >= 8 && of("ownShare") < 0.1 &&
      !(of("dispersion") > 3);
  });
/** One of the few exceptions to a pattern, a containment or a sharp order. */
const isException = (input: Input): boolean =>
  (input("shape.exactCommonest") > 0.97 && input("shape.exactShare") < 0.02 &&
    input("frequency.distinct") > 30) ||
  either(input, "containment", "broken").some((share) => share < 0.03) ||
  either(input, "order", "broken").some((share, at) =>
    share < 0.003 && either(input, "order", "mirrored")[at] > 50
  );
/** A number that its row contradicts by many spreads, where next to no other does. */
const contradictsRow = (input: Input): boolean =>
  input("regression.brokenAsTarget.residual") > 10 &&
  input("regression.brokenAsTarget.beyond97") > 4 && input("cells.doubted") > 0;

/** A pattern or a sign that is rare in its column, and usual in the row's own group. */
const suitsGroup = (input: Input): boolean =>
  input("withinGroup.keptAsTarget.share") > 0.3 && input("withinGroup.keptAsTarget.home") > 0.3 &&
  !(input("shape.exactShare") > 0.3) && !(input("garbled.doubted") > 0);

/** One of the few counts above another that nearly always bounds them, far more often than by chance. */
const exceedsWhole = (input: Input): boolean =>
  input("range.wholeShare") > 0.99 &&
  either(input, "order", "broken").some((share, at) =>
    share < 0.01 && either(input, "order", "chance")[at] > 8 * share
  );
/** A sign that next to no other row of its group has, or a far number that the other sign makes ordinary. */
const hasWrongSign = (input: Input): boolean =>
  (input("frequency.number") > 0 && input("withinGroup.brokenAsTarget.share") < 0.05 &&
    input("withinGroup.brokenAsTarget.rows") >= 15 &&
    input("withinGroup.brokenAsTarget.strength") > 0.8) ||
  (input("repair.cells") === 1 && input("repair.unit") === 0 && input("repair.gain") > 8);

/**
 * One of the few breaches of a rule between rows that chance does not give. A table that is merely sorted
 * by a column has no such rule, so a fall counts only with a slip, a time, or a counter within a key.
 */
const breaksSequence = (input: Input): boolean => {
  const of = (name: string): number => input(`rows.${name}`);
  const isFew = of("broken") < (of("shares") > 0 || of("totals") > 0 ? 0.1 : 0.02);
  if (!isFew) return false;
  if (of("rising") > 0) {
    return of("slip") > 0 ||
      of("inTime") > 0 || (of("keyed") > 0 && of("regularity") > 0.9);
  }
  if (of("stuck") > 0) return of("lead") > 2.5 && of("limit") === 0 && of("misfit") < 2;
  return of("step") > 0 ? of("bothSides") > 0 : !(of("unitChange") > 0);
};

/** Such a breach in which the neighbours on both sides agree, and the cell is over a step from them. */
const leavesSequence = (input: Input): boolean =>
  breaksSequence(input) && input("rows.rising") + input("rows.bothSides") === 2 &&
  input("rows.off") > 1 && input("rows.misfit") < 3 && input("rows.broken") < 0.01;

/** A number that is not far out, and that no strong rule speaks against. */
const isOnlyUnusual = (input: Input): boolean =>
  (input("range.logQuartiles") < 10 ||
    (input("range.logDeciles") > 0 && input("frequency.distinct") > 15 &&
      input("range.logPercentiles") < 2 && input("range.logGap") < 0.3)) &&
  !(input("relations.brokenAsTarget") > 1) && !(input("sign.doubted") > 0) &&
  !(input("cells.doubted") > 0);

/**
 * Published tables have real faults, and as examples of right cells these would teach the judge to
 * overlook the like. Such a cell counts for little or nothing.
 */
const PUBLISHED: Weighting = [
  [2, suitsGroup],
  [0, (input) => isPlaceholder(input) || isCorrupted(input) || isDummy(input)],
  [0.3, (input) => isOtherForm(input) && input("variants.confirm") > 0.5],
  [0.03, (input) => isMisspelt(input) || isOddGap(input) || breaksArithmetic(input)],
  [0.15, breaksDependency],
  [0.3, (input) => isException(input) || breaksSequence(input)],
  [0.3, (input) => exceedsWhole(input) || hasWrongSign(input)],
];

/** Some kinds of fault are commoner, or rarer, in real tables than planting makes them. */
const PLANTED: Weighting = [
  [10, (input) => isOddGap(input) || isMisspelt(input)],
  [10, isDamaged],
  [6, (input) => isCorrupted(input) || isDummy(input)],
  [10, (input) => input("variants.written") > 0 && !(input("variants.veto") > 0.6)],
  // Where the other columns tell two labels apart, they are seldom one.
  [0.3, (input) => input("variants.shortened") > 0 && input("variants.veto") > 0.6],
  [4, isOtherForm],
  [2, (input) => input("variants.written") > 0 || input("scale.doubted") > 0],
  [30, leavesSequence],
  [10, breaksSequence],
  [2, (input) => input("rows.unitChange") > 0],
  [5, breaksArithmetic],
  // A label that a number decides, as a price does a product, is less often wrong than the number.
  [0.4, (input) =>
    dependency(input, "numberKey") > 0 && dependency(input, "numberTarget") === 0 &&
    dependency(input, "ownWins") > 0],
  [10, breaksDependency],
  [6, contradictsRow],
  [8, hasWrongSign],
  [5, exceedsWhole],
  [3, (input) => input("repair.unit") > 0 || input("withinGroup.brokenAsTarget.share") < 0.03],
  [3, (input) => isException(input) || input("cells.range") > 0 || input("invalid.digits") > 0],
  // A plurality that chance cannot explain, as among sources that copy each other.
  [10, (input) =>
    dependency(input, "chance") < 0.05 && dependency(input, "against") >= 5 &&
    dependency(input, "lead") >= 1.5],
  // A word that fills many rows of a column of numbers is usually its way to say "no value".
  [0.05, (input) => input("invalid.digits") === 0 && input("frequency.share") > 0.02],
  // Negative numbers that continue a tail.
  [0.2, (input) => input("sign.broken") > 0 && input("sign.mirrored") < 30],
  // A number that is only unusual, which most often it is for a good reason.
  [0.3, (input) => isOnlyUnusual(input) && !isPlaceholder(input)],
];

function weightBy(weighting: Weighting, input: Input): number {
  return weighting.find(([, applies]) => applies(input))?.[0] ?? 1;
}

/** Whether a cell that nobody spoilt counts as wrong, since its fault is plain whatever it means. */
export function isPlainFault(input: Input): boolean {
  return (isDamaged(input) || isVariant(input)) && !suitsGroup(input);
}

/** The weight of a cell as an example of a wrong one if it was `spoilt`, and otherwise of a right one. */
export function weightOf(spoilt: boolean, input: Input): number {
  return weightBy(spoilt ? PLANTED : PUBLISHED, input);
}

/**
 * The weight of all the cells of a row that has this spoilt cell. A wrong key or operand usually goes
 * into what follows from it, so one broken relation is more often the fault of its target.
 */
export function rowWeightOf(input: Input): number {
  const isOperand = (type: string): boolean => input(`${type}.brokenAsOperand.strength`) > 0.5;
  const isKey = isOperand("dependency") && input("dependency.brokenAsOperand.count") === 1 &&
    !(input("frequency.number") > 0);
  return (isOperand("formula") && !(input("formula.brokenAsOperand.count") > 1)) ||
      (isKey && input("relations.brokenAsTarget") < 0.5)
    ? 0.08
    : 1;
}
