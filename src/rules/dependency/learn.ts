/**
 * The search for functional dependencies. A few pairs of rows screen every key against every
 * target, and only the best are tallied in full, so the work stays bounded on a wide table.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { Grouping } from "../../stats/grouping.ts";
import type { Work } from "../../work.ts";
import { doubtedShare, type Training } from "../contract.ts";
import { agreementOf } from "./agreement.ts";
import { changesOverTime, type Found, type Repeating, toRule } from "./found.ts";
import { groupRows, keyLevels, pairAgreement, samplePairs, tallyGroups } from "./groups.ts";
import type { DependencyRule } from "./rule.ts";

const LIMITS = {
  /** The columns that are searched, and those among which keys of two columns are. */
  columns: 300,
  pairColumns: 12,
  /** The pairs of rows that screen a key, and the rows that keys of two columns are screened on. */
  pairs: 300,
  pairRows: 4000,
  /** For each target, the keys that are tallied in full, and those that are kept. */
  tallied: 6,
  kept: 3,
  /** The rows that are tallied in all, and the rules that are kept in all. */
  talliedRows: 20_000_000,
  rules: 150,
};
/** A column is worth searching if at least this share of its rows repeat an earlier value. */
const LEAST_REPEATS = 0.05;
/** Fractions are a key if at most this share of their rows hold a value of its own. */
const MOST_SINGLES = 0.3;
/** A dependency is kept if so many rows test it, and their agreement has this kappa. */
const LEAST = { tests: 8, kappa: 0.2 };
/** With a lower kappa, or a measurement for its key, it is kept only if its exceptions are few rows to doubt. */
const STRONG_KAPPA = 0.7;

function repeating(column: ParsedColumn): Repeating | undefined {
  const { counts, levels, vocabulary: { filled, distinct } } = column;
  if (distinct < 2 || filled - distinct < LEAST_REPEATS * filled) return undefined;
  const chance = counts.reduce((total, count) => total + (count / filled) ** 2, 0);
  return { ...levels, column, chance };
}

function isMeasurement({ column: { spec } }: Repeating): boolean {
  return spec.kind === "number" && !spec.format.clock;
}

/** Fractions that happen to be equal decide no column, and nor does what a formula computes. */
function canDecide(key: Repeating, { computed }: Training): boolean {
  const { name, vocabulary: { singletons, filled } } = key.column;
  return !computed.has(name) &&
    (!isMeasurement(key) || key.column.decimals === 0 || singletons <= MOST_SINGLES * filled);
}

/** From 0 for pairs that agree by chance alone, to 1 if all agree. */
function lift(agreement: number, chance: number): number {
  return (agreement - chance) / (1 - chance);
}

class Search {
  readonly #groups = new Map<Repeating, Grouping>();
  #rowsLeft = LIMITS.talliedRows;

  groupsOf(key: Repeating): Grouping {
    return this.#groups.get(key) ?? this.#groups.set(key, groupRows(key)).get(key)!;
  }

  /** Tallies a dependency on every row, unless the search has done all the work that it may. */
  test(key: readonly Repeating[], target: Repeating): Found | undefined {
    if ((this.#rowsLeft -= target.codes.length) < 0) return undefined;
    const levels = keyLevels(key);
    const tallies = tallyGroups(key.length > 1 ? groupRows(levels) : this.groupsOf(key[0]), target);
    const agreement = agreementOf(tallies, target.keys.length);
    const { tests, kappa, within } = agreement;
    const { length } = target.codes;
    const affordable = (kappa >= STRONG_KAPPA && !key.some(isMeasurement)) ||
      (1 - within) * tests <= 8 * doubtedShare(length) * length;
    return tests >= LEAST.tests && kappa >= LEAST.kappa && affordable
      ? { key, keyLevels: levels, target, tallies, agreement }
      : undefined;
  }
}

/** The best few of `found`: those that most rows test and obey. */
function best(found: readonly (Found | undefined)[]): Found[] {
  const merit = ({ agreement: { tests, kappa, settledKappa } }: Found): number =>
    Math.sqrt(tests) * (kappa + settledKappa) ** 3;
  return found.filter((one) => one !== undefined).sort((a, b) => merit(b) - merit(a))
    .slice(0, LIMITS.kept);
}

function* singleKeys(keys: readonly Repeating[], targets: readonly Repeating[], search: Search) {
  const pairs = keys.map((key) => samplePairs(search.groupsOf(key), LIMITS.pairs));
  const found: Found[] = [];
  for (const target of targets) {
    const screened = keys.map((key, at) => ({ key, agree: pairAgreement(pairs[at], target.codes) }))
      .filter(({ key, agree }) => key !== target && lift(agree, target.chance) > LEAST.kappa / 2)
      .sort((a, b) => b.agree - a.agree).slice(0, LIMITS.tallied);
    const tested: (Found | undefined)[] = [];
    for (const { key } of screened) {
      tested.push(search.test([key], target));
      yield;
    }
    found.push(...best(tested));
  }
  return found;
}

function* doubleKeys(keys: readonly Repeating[], targets: readonly Repeating[], search: Search) {
  const step = Math.ceil((keys[0]?.codes.length ?? 0) / LIMITS.pairRows);
  const thinned = new Map([...new Set([...keys, ...targets])].map((column) => [
    column,
    { keys: column.keys, codes: column.codes.filter((_, row) => row % step === 0) },
  ]));
  const agreements = (key: readonly Repeating[]): number[] => {
    const groups = groupRows(keyLevels(key.map((part) => thinned.get(part)!)));
    const pairs = samplePairs(groups, LIMITS.pairs);
    return targets.map((target) => pairAgreement(pairs, thinned.get(target)!.codes));
  };
  const alone = keys.map((key) => agreements([key]));
  const screened = targets.map((): { key: Repeating[]; agree: number }[] => []);
  for (const [i, first] of keys.entries()) {
    for (const [j, second] of keys.slice(0, i).entries()) {
      agreements([second, first]).forEach((agree, at) => {
        if (targets[at] === first || targets[at] === second) return;
        const before = Math.max(alone[i][at] || 0, alone[j][at] || 0, targets[at].chance);
        if (before < 0.9 && lift(agree, before) > 0.4) {
          screened[at].push({ key: [second, first], agree });
        }
      });
    }
    yield;
  }
  const found: Found[] = [];
  for (const [at, target] of targets.entries()) {
    const [top] = screened[at].sort((a, b) => b.agree - a.agree);
    found.push(...best([top && search.test(top.key, target)]));
    yield;
  }
  return found;
}

/** Finds the keys that decide other columns. */
export function* learnDependencies(training: Training): Work<DependencyRule[]> {
  const candidates: Repeating[] = [];
  for (const column of training.table.columns) {
    const usable = repeating(column);
    if (usable !== undefined) candidates.push(usable);
    yield;
  }
  // Where there are too many, labels come first, and then the columns that say the most.
  const columns = candidates.sort((a, b) =>
    +isMeasurement(a) - +isMeasurement(b) || a.chance - b.chance
  )
    .slice(0, LIMITS.columns);
  const keys = columns.filter((column) => canDecide(column, training));
  const targets = columns.filter(({ column }) => !training.computed.has(column.name));
  const search = new Search();
  const single = yield* singleKeys(keys, targets, search);

  const decided = new Set(
    single.filter(({ agreement }) => agreement.settledKappa > 0.9).map(({ target }) => target),
  );
  const parts = keys.filter((key) => !isMeasurement(key) || key.column.decimals === 0)
    .filter(({ keys, codes }) => keys.length <= codes.length / 3);
  const double = yield* doubleKeys(
    parts.slice(0, LIMITS.pairColumns),
    targets.filter((target) => !decided.has(target)).slice(0, 2 * LIMITS.pairColumns),
    search,
  );
  const rules: DependencyRule[] = [];
  const ordered = [...single, ...double].sort((a, b) => b.agreement.kappa - a.agreement.kappa);
  for (const found of ordered.slice(0, LIMITS.rules)) {
    if (!changesOverTime(found, training.table)) rules.push(toRule(found, training.table));
    yield;
  }
  return rules;
}
