import { dependencyCause, dependencyReason } from "../../rules/dependency/dependency.ts";
import { rowPlaces } from "../../rules/dependency/groups.ts";
import { type Exemption, exemptionTest } from "../../rules/grouping.ts";
import type { Support } from "../../rules/wording.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { spellingDistance } from "./near_spelling.ts";
import type { Relation } from "./relations.ts";

/** A key of one or two columns decides a target column. */
export interface DependencyRule extends Support {
  /** The target, then the key. */
  readonly columns: readonly string[];
  /** Whether only a plurality of each group's rows obeys it. */
  readonly plurality: boolean;
  /** Whether a blank target breaks it; or the kinds of row in which alone it does not. */
  readonly blanks: boolean | Exemption;
  /** The kinds of row that account for its exceptions, and to which it therefore does not apply. */
  readonly exempt?: Exemption;
  /** The target's values, as level keys and as they are written. */
  readonly values: readonly string[];
  readonly written: readonly string[];
  /** The key's values. The next three lists have an entry for each. */
  readonly keys: readonly string[];
  /** The index of its commonest value in `values`. */
  readonly majorities: Uint32Array;
  /** The rows that have that value, and the rows that have any. */
  readonly counts: Uint32Array;
  readonly sizes: Uint32Array;
  /** The exceptions that recur and so are no errors: a key's index, then a value's. */
  readonly accepted: Uint32Array;
}

/** A group outvotes a row once so many of its rows agree; one fewer will do if errors are rare. */
const LEAST_VOTES = 3;
const RARE_ERRORS = 0.03;
/** Numbers agree in small groups whenever a row is repeated, so they need more. */
const NUMBER_VOTES = 5;

/** A rule's lists, as lookups. They are built once, however many batches are checked. */
interface Lookups {
  /** `key * values.size + value`, for each accepted exception. */
  readonly accepted: ReadonlySet<number>;
  /** By value, the share of the rows that have it. */
  readonly shares: Float64Array;
}

const LOOKUPS = new WeakMap<DependencyRule, Lookups>();

function lookupsOf(rule: DependencyRule): Lookups {
  if (LOOKUPS.has(rule)) return LOOKUPS.get(rule)!;
  const accepted = new Set<number>();
  for (let at = 0; at < rule.accepted.length; at += 2) {
    accepted.add(rule.accepted[at] * rule.values.length + rule.accepted[at + 1]);
  }
  const shares = new Float64Array(rule.values.length);
  rule.majorities.forEach((value, group) => shares[value] += rule.counts[group] / rule.rows);
  return LOOKUPS.set(rule, { accepted, shares }).get(rule)!;
}

/** A dependency of format 2, applied to a table. */
export class Dependency implements Relation {
  readonly columns: readonly string[];
  readonly weak: boolean;
  readonly suspected?: string;
  readonly #rule: DependencyRule;
  readonly #target: ParsedColumn;
  readonly #key: readonly ParsedColumn[];
  readonly #lookups: Lookups;
  /** By row, the index of its key in the rule, and that of its target's value; or -1. */
  readonly #groups: Int32Array;
  readonly #values: Int32Array;
  readonly #mayBeBlank: (row: number) => boolean;

  constructor(rule: DependencyRule, [target, ...key]: readonly ParsedColumn[], table: ParsedTable) {
    const lookups = lookupsOf(rule);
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
    const groups = rowPlaces(key, rule.keys);
    this.#groups = isExempt ? groups.map((group, row) => isExempt(row) ? -1 : group) : groups;
    this.#values = rowPlaces([target], rule.values);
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
    const support = { holds: counts[group], rows: sizes[group] };
    const reason = dependencyReason([target, ...this.#key], { row, column }, usual, support);
    const misspelt = column === target.name && target.spec.kind === "label" &&
      this.#values[row] < 0 && spellingDistance(target.text(row).trim(), usual, 2) < Infinity;
    const fault = misspelt ? "typo" : target.isBlank(row) ? "blank" : "value";
    const confidence = Math.max(0.5, counts[group] / (sizes[group] + 1));
    return { row, column, cause: dependencyCause(this.#rule, column, fault), reason, confidence };
  }
}
