/**
 * The search for functional dependencies. A few pairs of rows screen every key against every
 * target, and only the best are tallied in full, so the work stays bounded on a wide table.
 *
 * @module
 */
import type { Grouping } from "../../stats/grouping.ts";
import { sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import type { Training } from "../contract.ts";
import type { RuleColumn } from "../table.ts";
import { strengthOf, weigh } from "./evidence.ts";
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
  tallied: 5,
  kept: 3,
  /** The rows that are tallied in all, and the rules that are kept in all. */
  talliedRows: 20_000_000,
  rules: 150,
};
/** A column is worth searching if at least this share of its rows repeat an earlier value. */
const LEAST_REPEATS = 0.1;
/** Fractions are a key if at most so many of their values, or this share of them, occur only once. */
const MOST_SINGLES = { count: 20, share: 0.2 };
/** A rule about flags or numbers needs so many groups. */
const LEAST_GROUPS = 4;

function repeating(column: RuleColumn, { wrong }: Training): Repeating | undefined {
  const { counts, levels: { keys, codes }, spec: { kind, format } } = column;
  const rows = sum(counts);
  if (keys.length < 2 || rows - keys.length < LEAST_REPEATS * rows) return undefined;
  const known = wrong.get(column.name) ?? new Set();
  return {
    column,
    keys,
    codes: known.size === 0 ? codes : codes.map((code, row) => known.has(row) ? -1 : code),
    chance: counts.reduce((total, count) => total + (count / rows) ** 2, 0),
    labels: kind === "label" && !format.boolean ? keys : undefined,
    measured: kind === "number" && !format.clock,
    malformed: Math.max(known.size, column.invalid.size) / (rows + column.invalid.size),
  };
}

/** Fractions that happen to be equal make no key. Amounts repeat in any large table, but not all. */
function canBeKey({ column, keys, codes }: Repeating): boolean {
  const { kind } = column.spec;
  if (kind === "label" || (kind === "number" && column.decimals === 0)) return true;
  const singles = kind === "number" ? column.counts.filter((count) => count === 1).length : 0;
  return keys.length <= codes.length / 10 &&
    singles <= Math.max(MOST_SINGLES.count, MOST_SINGLES.share * keys.length);
}

function isCode({ labels }: Repeating): boolean {
  return labels?.slice(0, 5).every((label) => /^[A-Z\d_-]*\d[A-Z\d_-]*$/.test(label)) ?? false;
}

/** From 0 for pairs that agree by chance alone, to 1 if all agree. */
function lift(agreement: number, chance: number): number {
  return (agreement - chance) / (1 - chance);
}

class Search {
  readonly #groups = new Map<Repeating, Grouping>();
  #rowsLeft = LIMITS.talliedRows;

  constructor(readonly tried: number) {}

  groupsOf(key: Repeating): Grouping {
    return this.#groups.get(key) ?? this.#groups.set(key, groupRows(key)).get(key)!;
  }

  /** Tallies a dependency on every row, unless the search has done all the work that it may. */
  test(key: readonly Repeating[], target: Repeating): Found | undefined {
    if ((this.#rowsLeft -= target.codes.length) < 0) return undefined;
    const levels = keyLevels(key);
    const tallies = tallyGroups(key.length > 1 ? groupRows(levels) : this.groupsOf(key[0]), target);
    const evidence = weigh(tallies, target.keys.length, target);
    // Flags and small counts go together for many reasons, and two groups cannot show a rule.
    const allNumbers = key.every(({ measured }) => measured);
    const isFlag = ({ measured, column }: Repeating) => measured || column.spec.format.boolean;
    if (tallies.length < LEAST_GROUPS && [target, ...key].some(isFlag)) return undefined;
    if (allNumbers && key.length > 1) return undefined;
    // Two columns can fit a target by chance far more easily than one.
    const judged = key.length > 1 ? { ...target, measured: true } : target;
    const strength = strengthOf(evidence, judged, tallies.length, this.tried);
    return strength && { key, keyLevels: levels, target, tallies, evidence, strength };
  }
}

/** The best few of `found`: those that most rows test and obey. */
function best(found: readonly (Found | undefined)[]): Found[] {
  const passed = found.filter((one) => one !== undefined);
  const strong = passed.filter(({ strength }) => strength === "strong");
  const merit = ({ evidence: { tests, errorRate } }: Found): number =>
    tests * (1 - errorRate) ** (strong.length > 0 ? 4 : 0.5);
  return (strong.length > 0 ? strong : passed).sort((a, b) => merit(b) - merit(a))
    .slice(0, strong.length > 0 ? LIMITS.kept : 1);
}

function* singleKeys(keys: readonly Repeating[], targets: readonly Repeating[], search: Search) {
  const pairs = keys.map((key) => samplePairs(search.groupsOf(key), LIMITS.pairs));
  const found: Found[] = [];
  for (const target of targets) {
    const screened = keys.map((key, at) => ({ key, agree: pairAgreement(pairs[at], target.codes) }))
      .filter(({ key, agree }) => key !== target && lift(agree, target.chance) > 0.15)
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
        const before = Math.max(alone[i][at] || 0, alone[j][at] || 0, targets[at].chance);
        if (before < 0.9 && lift(agree, before) > 0.8) {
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
    const usable = repeating(column, training);
    if (usable !== undefined) candidates.push(usable);
    yield;
  }
  // Where there are too many, labels come first, and then the columns that say the most.
  const columns = candidates.sort((a, b) => +a.measured - +b.measured || a.chance - b.chance)
    .slice(0, LIMITS.columns);
  const keys = columns.filter(canBeKey);
  const targets = columns.filter(({ column }) => !training.computed.has(column.name));
  const search = new Search(keys.length * targets.length + LIMITS.pairColumns ** 2);
  const single = yield* singleKeys(keys, targets, search);

  const decided = new Set(single.map(({ target }) => target));
  const parts = keys.filter(({ keys, codes }) => keys.length <= codes.length / 5);
  const double = yield* doubleKeys(
    parts.slice(0, LIMITS.pairColumns),
    targets.filter((target) => !decided.has(target)).slice(0, 2 * LIMITS.pairColumns),
    search,
  );
  const rules: DependencyRule[] = [];
  // Where a code and a name decide each other, the first rule takes the tie: the name is blamed.
  const ordered = [...single, ...double].sort((a, b) => +isCode(a.target) - +isCode(b.target));
  for (const found of ordered.slice(0, LIMITS.rules)) {
    if (!changesOverTime(found, training.table)) rules.push(toRule(found, training.table));
    yield;
  }
  return rules;
}
