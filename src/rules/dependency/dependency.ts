import { formatNumber } from "../../text/numbers.ts";
import { spellingDistance } from "../cells/near_spelling.ts";
import { type Cause, causeOf, type Relation, type RelationType } from "../contract.ts";
import { exemptionTest } from "../grouping.ts";
import type { RuleColumn, RuleTable } from "../table.ts";
import { listed } from "../../text/list.ts";
import { holdsIn, rowShare, shown, shownCell } from "../wording.ts";
import { KEY_SEPARATOR, keyLevels } from "./groups.ts";
import { learnDependencies } from "./learn.ts";
import type { DependencyRule } from "./rule.ts";

/** A group outvotes a row once so many of its rows agree; one fewer will do if errors are rare. */
const LEAST_VOTES = 3;
const RARE_ERRORS = 0.03;
/** Numbers agree in small groups whenever a row is repeated, so they need more. */
const NUMBER_VOTES = 5;

/** A rule's lists, as lookups. They are built once, however many batches are checked. */
interface Lookups {
  readonly keys: ReadonlyMap<string, number>;
  readonly values: ReadonlyMap<string, number>;
  /** `key * values.size + value`, for each accepted exception. */
  readonly accepted: ReadonlySet<number>;
  /** By value, the share of the rows that have it. */
  readonly shares: Float64Array;
}

const LOOKUPS = new WeakMap<DependencyRule, Lookups>();

function lookupsOf(rule: DependencyRule): Lookups {
  if (LOOKUPS.has(rule)) return LOOKUPS.get(rule)!;
  const indexed = (list: readonly string[]) => new Map(list.map((item, at) => [item, at]));
  const accepted = new Set<number>();
  for (let at = 0; at < rule.accepted.length; at += 2) {
    accepted.add(rule.accepted[at] * rule.values.length + rule.accepted[at + 1]);
  }
  const shares = new Float64Array(rule.values.length);
  rule.majorities.forEach((value, group) => shares[value] += rule.counts[group] / rule.rows);
  const lookups = { keys: indexed(rule.keys), values: indexed(rule.values), accepted, shares };
  return LOOKUPS.set(rule, lookups).get(rule)!;
}

function statementOf({ columns: [target, ...key] }: DependencyRule): string {
  return `${listed(key)} decide${key.length > 1 ? "" : "s"} ${target}`;
}

class Dependency implements Relation {
  readonly columns: readonly string[];
  readonly weak: boolean;
  readonly suspected?: string;
  readonly #rule: DependencyRule;
  readonly #target: RuleColumn;
  readonly #key: readonly RuleColumn[];
  readonly #lookups: Lookups;
  /** By row, the index of its key in the rule, and that of its target's value; or -1. */
  readonly #groups: Int32Array;
  readonly #values: Int32Array;
  readonly #mayBeBlank: (row: number) => boolean;
  readonly #causes = new Map<string, Cause>();

  constructor(rule: DependencyRule, [target, ...key]: readonly RuleColumn[], table: RuleTable) {
    const lookups = lookupsOf(rule);
    const placed = (parts: readonly RuleColumn[], lookup: Lookups["keys"]): Int32Array => {
      const { codes, keys } = keyLevels(parts.map(({ levels }) => levels));
      const places = keys.map((level) => lookup.get(level) ?? -1);
      const found = new Int32Array(codes.length);
      for (let row = 0; row < codes.length; row++) {
        found[row] = codes[row] < 0 ? -1 : places[codes[row]];
      }
      return found;
    };
    const { blanks, exempt } = rule;
    this.columns = rule.columns;
    this.weak = rule.plurality;
    // A price that is another product's is likelier than a product that is another price's.
    const measurement = key.find(({ spec }) => spec.kind === "number");
    this.suspected = target.spec.kind === "label" && measurement?.decimals
      ? measurement.name
      : undefined;
    this.#rule = rule;
    this.#target = target;
    this.#key = key;
    this.#lookups = lookups;
    const isExempt = exempt && exemptionTest(exempt, table);
    const groups = placed(key, lookups.keys);
    this.#groups = isExempt ? groups.map((group, row) => isExempt(row) ? -1 : group) : groups;
    this.#values = placed([target], lookups.values);
    this.#mayBeBlank = typeof blanks === "boolean" ? () => !blanks : exemptionTest(blanks, table);
  }

  isBroken(row: number): boolean {
    const { majorities, counts, sizes, values, plurality, holds, rows } = this.#rule;
    const group = this.#groups[row];
    const value = this.#values[row];
    if (group < 0 || value === majorities[group]) return false;
    if (this.#target.isBlank(row)) return !this.#mayBeBlank(row);
    if (this.#target.invalid.has(row)) return true;
    if (value >= 0 && this.#lookups.accepted.has(group * values.length + value)) return false;
    if (plurality) return counts[group] >= LEAST_VOTES;
    const votes = this.#target.spec.kind === "number"
      ? NUMBER_VOTES
      : LEAST_VOTES - +(holds >= (1 - RARE_ERRORS) * rows);
    return counts[group] >= votes && counts[group] >= 0.6 * sizes[group];
  }

  confirms(row: number, column: string): number {
    const { majorities, counts } = this.#rule;
    const [group, value] = [this.#groups[row], this.#values[row]];
    if (group < 0 || value !== majorities[group] || counts[group] < 2) return 0;
    // A common value agrees by chance, and so does a wrong key that has the same value.
    return (1 - this.#lookups.shares[value]) * (column === this.columns[0] ? 1 : 0.5);
  }

  expected(row: number, column: string) {
    const { majorities, counts, sizes, written, plurality } = this.#rule;
    const group = this.#groups[row];
    if (group < 0 || column !== this.columns[0]) return undefined;
    const confidence = (counts[group] + (plurality ? -1 : 1)) / (sizes[group] + 1.5);
    return { text: written[majorities[group]], confidence };
  }

  violation(row: number, column: string) {
    const { counts, sizes, majorities, written } = this.#rule;
    const [target, group] = [this.#target, this.#groups[row]];
    const usual = written[majorities[group]];
    const key = listed(this.#key.map((part) => `${part.name} ${shownCell(part, row)}`));
    const agreeing = counts[group] === sizes[group] && counts[group] === 1
      ? "the one other row"
      : rowShare({ holds: counts[group], rows: sizes[group] });
    const rest = `${agreeing} with ${key} ${counts[group] === 1 ? "has" : "have"}`;
    const own = shownCell(target, row);
    const reason = column === target.name
      ? `${target.name} is ${own}; ${rest} ${shown(target, usual)}`
      : `${column} is ${
        shownCell(this.#key[this.columns.indexOf(column) - 1], row)
      } but ${target.name} is ${own}; ${rest} ${shown(target, usual)}`;
    const misspelt = column === target.name && target.spec.kind === "label" &&
      this.#values[row] < 0 && spellingDistance(target.text(row).trim(), usual, 2) < Infinity;
    const cause = this.#cause(column, misspelt ? "typo" : target.isBlank(row) ? "blank" : "value");
    const confidence = counts[group] / (sizes[group] + 1);
    return { row, column, cause, reason, confidence: Math.max(0.5, confidence) };
  }

  #cause(column: string, fault: "typo" | "blank" | "value"): Cause {
    const others = this.columns.filter((name) => name !== column);
    const evidence = `${statementOf(this.#rule)} in ${rowShare(this.#rule)}`;
    const id = column + KEY_SEPARATOR + fault;
    const cause = this.#causes.get(id) ?? causeOf(
      fault === "typo"
        ? { kind: "typo", columns: [column], summary: `${column} is misspelt`, evidence }
        : {
          kind: "dependency",
          columns: [column, ...others],
          detail: fault === "blank" ? fault : undefined,
          summary: fault === "blank"
            ? `${column} is missing where ${listed(others)} ${
              others.length > 1 ? "give" : "gives"
            } it`
            : `${column} disagrees with ${listed(others)}`,
          evidence,
        },
    );
    return this.#causes.set(id, cause).get(id)!;
  }
}

/** Functional dependencies: `zip` decides `state`. */
export const dependency: RelationType<DependencyRule> = {
  learn: learnDependencies,
  describe: (rule) => ({
    kind: "dependency",
    statement: statementOf(rule),
    evidence: `${holdsIn(rule)}, in ${formatNumber(rule.keys.length)} groups`,
  }),
  bind: (rule, columns, table) => new Dependency(rule, columns, table),
};
