import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { countOf, placesIn } from "../../schema/vocabulary.ts";
import { listed } from "../../text/list.ts";
import { formatNumber } from "../../text/numbers.ts";
import { distanceWithin } from "../../text/spelling.ts";
import {
  type Cause,
  causeOf,
  type Changes,
  type Evidence,
  type Measurements,
  type Relation,
  type RelationType,
} from "../contract.ts";
import { exemptionTest } from "../grouping.ts";
import type { Rule } from "../problem.ts";
import { holdsIn, rowShare, shown, shownCell, type Support } from "../wording.ts";
import { KEY_SEPARATOR, rowPlaces } from "./groups.ts";
import { learnDependencies } from "./learn.ts";
import type { DependencyRule } from "./rule.ts";

/** A value with more rows in its group than this, and than this share of them, is not doubted. */
const MOST_DOUBTED = { rows: 50, share: 0.15 };
/** A dependency is listed among a model's rules from this kappa on, if errors explain its exceptions, and if it is more than rows that occur twice. */
const LISTED = { kappa: 0.85, tests: 20, perGroup: 1.2, dispersion: 3 };

/**
 * Whether a key only favours one of a few values, as a customer does a shop. Another usual value is then
 * no ground for doubt: a preference and a high rate of errors give the same counts.
 */
function isPreference({ settledKappa, chance }: DependencyRule["agreement"]): boolean {
  return settledKappa < 0.6 && chance > 0.1;
}

/** What the sentences of a dependency are made from. */
export interface Stated extends Support {
  readonly columns: readonly string[];
  readonly keys: readonly string[];
}

function statementOf({ columns: [target, ...key] }: Stated): string {
  return `${listed(key)} decide${key.length > 1 ? "" : "s"} ${target}`;
}

/** A dependency in words. */
export function describeDependency(rule: Stated): Omit<Rule, "columns"> {
  const evidence = `${holdsIn(rule)}, in ${formatNumber(rule.keys.length)} groups`;
  return { kind: "dependency", statement: statementOf(rule), evidence };
}

/** The cause of a cell that breaks a dependency: it is misspelt, blank, or another value. */
export function dependencyCause(
  rule: Stated,
  column: string,
  fault: "typo" | "blank" | "value",
): Cause {
  const others = rule.columns.filter((name) => name !== column);
  const evidence = `${statementOf(rule)} in ${rowShare(rule)}`;
  if (fault === "typo") {
    return causeOf({ kind: "typo", columns: [column], summary: `${column} is misspelt`, evidence });
  }
  const summary = fault === "blank"
    ? `${column} is missing where ${listed(others)} ${others.length > 1 ? "give" : "gives"} it`
    : `${column} disagrees with ${listed(others)}`;
  const detail = fault === "blank" ? fault : undefined;
  return causeOf({ kind: "dependency", columns: [column, ...others], detail, summary, evidence });
}

/** The sentence for a cell of `columns`, whose group has the value `usual` with some `support`. */
export function dependencyReason(
  columns: readonly ParsedColumn[],
  { row, column }: { readonly row: number; readonly column: string },
  usual: string,
  support: Support,
): string {
  const [target, ...key] = columns;
  const cellOf = (part: ParsedColumn): string => `${part.name} is ${shownCell(part, row)}`;
  const own = columns.find(({ name }) => name === column)!;
  const agreeing = support.rows === 1 ? "the one other row" : rowShare(support);
  const named = listed(key.map((part) => `${part.name} ${shownCell(part, row)}`));
  return `${cellOf(own)}${own === target ? "" : ` but ${cellOf(target)}`}; ` +
    `${agreeing} with ${named} ${support.holds === 1 ? "has" : "have"} ${shown(target, usual)}`;
}

/** How the other rows of a group vote on a row's value. */
interface Vote {
  /** The others that have a value, and those of them that have the row's own. */
  readonly others: number;
  readonly own: number;
  /** The commonest other value, as an index into the rule's `values` or -1, and its rows. */
  readonly rival: number;
  readonly against: number;
  /** The rows of the next commonest. */
  readonly third: number;
}

class Dependency implements Relation {
  readonly columns: readonly string[];
  readonly #rule: DependencyRule;
  readonly #parts: readonly ParsedColumn[];
  /** By row, the index of its key in the rule, and that of its target's value; or -1. */
  readonly #groups: Int32Array;
  readonly #values: Int32Array;
  readonly #isExempt?: (row: number) => boolean;
  readonly #mayBeBlank?: (row: number) => boolean;
  readonly #causes = new Map<string, Cause>();

  constructor(rule: DependencyRule, parts: readonly ParsedColumn[], table: ParsedTable) {
    this.columns = rule.columns;
    this.#rule = rule;
    this.#parts = parts;
    this.#groups = rowPlaces(parts.slice(1), rule.keys);
    this.#values = rowPlaces(parts.slice(0, 1), rule.values);
    this.#isExempt = rule.exempt && exemptionTest(rule.exempt, table);
    this.#mayBeBlank = rule.gapped && exemptionTest(rule.gapped, table);
  }

  /** `counted` says whether the row is among those that the group has counted. */
  #vote(group: number, value: number, counted: boolean): Vote {
    const { starts, members, counts, sizes } = this.#rule;
    let [own, rival, against, third, kept] = [0, -1, 0, 0, 0];
    for (let at = starts[group]; at < starts[group + 1]; at++) {
      kept += counts[at];
      if (members[at] === value) own = counts[at];
      else if (rival < 0) [rival, against] = [members[at], counts[at]];
      else third ||= counts[at];
    }
    // A value that the group cannot have counted is that of a later row.
    const self = +(counted && (own > 0 || kept < sizes[group]));
    return { others: sizes[group] - self, own: Math.max(0, own - self), rival, against, third };
  }

  #voteAt(row: number): Vote {
    return this.#vote(this.#groups[row], this.#values[row], !this.#parts[0].isBlank(row));
  }

  holds(row: number, changes?: Changes): boolean | undefined {
    const { keys, values, starts, members, counts } = this.#rule;
    const target = this.#parts[0];
    let group = this.#groups[row], value = this.#values[row];
    if (changes !== undefined) {
      const [own, ...key] = this.#parts.map((part) =>
        (changes.get(part.name) ?? part.valueAt(row)).key
      );
      group = placesIn(keys).get(key.join(KEY_SEPARATOR)) ?? -1;
      value = placesIn(values).get(own) ?? -1;
    }
    if (group < 0 || this.#isExempt?.(row)) return undefined;
    const first = starts[group];
    if (members[first] === value && (counts[first] > 1 || changes)) return true;
    const blank = target.isBlank(row) && !changes?.has(target.name);
    if (blank) {
      return this.#mayBeBlank?.(row) || this.#rule.agreement.gapShare > 0.5 ? undefined : false;
    }
    const { others, own, against } = this.#vote(group, value, changes === undefined);
    if (others === 0) return undefined;
    return own >= against || own > Math.max(MOST_DOUBTED.rows, MOST_DOUBTED.share * others);
  }

  strength(row: number): number {
    const { kappa, settledKappa } = this.#rule.agreement;
    const general = Math.max(0, kappa + settledKappa) / 2;
    if (this.#groups[row] < 0) return general;
    const { others, own, against } = this.#voteAt(row);
    return general * (this.holds(row) ? own : against) / (others + 0.5);
  }

  measure(row: number): Measurements {
    const { agreement, written, values, wins, gaps } = this.#rule;
    const [target, ...key] = this.#parts;
    const { others, own, rival, against, third } = this.#voteAt(row);
    const { text, key: value } = target.valueAt(row);
    const { filled } = target.vocabulary;
    const general = {
      others,
      own,
      ownShare: own / others,
      ownPrior: countOf(target.vocabulary, value) / filled,
    };
    if (this.holds(row)) return { ...general, kappa: agreement.kappa };
    const usual = written[rival];
    const ownWins = wins[this.#values[row]] ?? 0;
    // Where no training row was an exception, a later one is measured as the first would have been.
    const first = agreement.unanimous === 1 && value !== "" &&
      { dispersion: 1, recurring: 0, unsettled: +(ownWins === 0) };
    return {
      ...{ ...agreement, ...first, ...general, against, againstShare: against / others },
      lead: against / (Math.max(own + 1, third)),
      groupGaps: gaps[this.#groups[row]] / (others + 1),
      ownWins,
      rivalPrior: countOf(target.vocabulary, values[rival]) / filled,
      distance: distanceWithin(text.toLowerCase(), usual.toLowerCase(), 6),
      relativeMiss: Math.abs(Number(value || NaN) / Number(values[rival]) - 1),
      blank: value === "",
      keyColumns: key.length,
      numberKey: key.some(({ spec }) => spec.kind === "number"),
      textKey: key.some(({ spec }) => spec.role === "text"),
      numberTarget: target.spec.kind === "number",
    };
  }

  evidence(row: number, column: string): Evidence | undefined {
    const { values, written, wins, agreement } = this.#rule;
    const [target] = this.#parts;
    const { others, rival, against } = this.#voteAt(row);
    const [isTarget, blank] = [column === target.name, target.isBlank(row)];
    if (!isTarget && (blank || agreement.settledKappa < 0.5)) return undefined;
    if (!blank && isPreference(agreement) && wins[this.#values[row]] > 0) return undefined;
    // A price that is another product's is likelier than a product that is another price's.
    const byMeasurement = this.#parts.some(({ spec }) => spec.kind === "number" && spec.decimals);
    if (isTarget && byMeasurement && target.spec.kind === "label" && wins[this.#values[row]] > 0) {
      return undefined;
    }
    const usual = written[rival];
    const misspelt = isTarget && !blank && target.spec.kind === "label" &&
      !wins[this.#values[row]] &&
      distanceWithin(target.text(row).trim().toLowerCase(), usual.toLowerCase(), usual.length / 3) <
        Infinity;
    const fault = misspelt ? "typo" : blank ? "blank" : "value";
    const support = { holds: against, rows: others + +(!blank && others > 1) };
    return {
      cause: this.#causes.getOrInsertComputed(
        column + KEY_SEPARATOR + fault,
        () => dependencyCause(this.#rule, column, fault),
      ),
      reason: () => dependencyReason(this.#parts, { row, column }, usual, support),
      candidate: isTarget ? target.valueFor(values[rival], usual) : undefined,
    };
  }
}

/** Functional dependencies: `zip` decides `state`. */
export const dependency: RelationType<DependencyRule> = {
  learn: learnDependencies,
  describe(rule) {
    const { settledKappa, tests, groups, dispersion } = rule.agreement;
    const isTendency = settledKappa < LISTED.kappa ||
      tests < Math.max(LISTED.tests, LISTED.perGroup * groups) ||
      dispersion > LISTED.dispersion;
    return isTendency ? undefined : describeDependency(rule);
  },
  bind: (rule, columns, table) => new Dependency(rule, columns, table),
};
