/**
 * Where most of a column is of a known kind, such as mail addresses or ISBNs, the values that are not.
 * It also tells the judge that a value is valid, however rare its shape.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { sum } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { holdsIn, isStrict, rowShare, shownCell, type Support } from "../wording.ts";
import { evidenceByLevel, learntLevels } from "./by_level.ts";
import { type Kind, KINDS } from "./known/kinds.ts";
import { misspeltCause } from "./spelling.ts";

interface KnownRule extends Support {
  /** A key of `KINDS`. */
  readonly kind: string;
  /** The different values that were tested, and those of them that are valid. */
  readonly tested: number;
  readonly valid: number;
}

/** The different values on which each kind is tried. */
const TRIED = 60;
/** A kind is passed over unless this share of them look like it, and so many are valid. */
const LEAST = { share: 0.5, valid: 3, surprise: 2 };
/** A kind fits about as well as another if its share of valid values is within this. */
const SLACK = 0.1;
/** No value of any kind is longer. */
const LONGEST = 2000;

function repairsOf(kind: Kind, text: string): string[] {
  return text.length <= LONGEST && kind.repairs?.(text).filter((one) => kind.isValid(one)) || [];
}

/** In a column of numbers, a value has no leading zeros that it could have lost. */
function isValid(kind: Kind, { spec }: ParsedColumn, text: string): boolean {
  return (text.length <= LONGEST && kind.isValid(text)) ||
    (spec.kind === "number" && repairsOf(kind, text).length > 0);
}

/** The log-likelihood ratio, in nats, of so many valid values against their being so by `chance`. */
function surpriseOf(valid: number, tested: number, chance: number): number {
  const term = (count: number, share: number): number =>
    count && count * Math.log(count / tested / share);
  return valid > chance * tested ? term(valid, chance) + term(tested - valid, 1 - chance) : 0;
}

/** The kind that most of a column's different `keys` are of. */
function kindOf(column: ParsedColumn, keys: readonly string[]): string | undefined {
  const step = Math.ceil(keys.length / TRIED);
  const tried = keys.filter(({ length }) => length <= LONGEST).sort().filter((_, at) =>
    at % step === 0
  );
  const words = wordsOf(column.name);
  const fits = Object.entries(KINDS).flatMap(([name, kind]) => {
    if (kind.named?.test(words) === false) return [];
    const alike = tried.filter((key) => kind.look.test(key));
    if (alike.length < LEAST.share * tried.length) return [];
    const valid = alike.filter((key) => kind.isValid(key)).length;
    const fit = valid >= Math.max(LEAST.valid, LEAST.share * tried.length) &&
      surpriseOf(valid, alike.length, kind.chance) >= LEAST.surprise;
    return fit ? { name, share: valid / tried.length } : [];
  });
  const best = Math.max(...fits.map(({ share }) => share));
  return fits.find(({ share }) => share >= best - SLACK)?.name;
}

/** A column of a known kind holds valid values only. */
export const known: CellRuleType<KnownRule> = {
  learn(column) {
    if (column.spec.kind === "datetime" || column.spec.format.boolean) return undefined;
    const levels = learntLevels(column);
    const kind = kindOf(column, levels.map(([key]) => key));
    if (kind === undefined) return undefined;
    const valid = levels.filter(([key]) => isValid(KINDS[kind], column, key));
    const [holds, rows] = [valid, levels].map((some) => sum(some.map(([, count]) => count)));
    return { kind, holds, rows, tested: levels.length, valid: valid.length };
  },

  describe: (rule, name) =>
    rule.holds < rule.rows && isStrict(rule)
      ? {
        kind: "invalid",
        statement: `${name} is a valid ${KINDS[rule.kind].noun}`,
        evidence: holdsIn(rule),
      }
      : undefined,

  check(rule, column) {
    const [{ name }, kind] = [column, KINDS[rule.kind]];
    const evidence = `${rowShare(rule)} hold one`;
    const summary = `${name} is not a valid ${kind.noun}`;
    const cause = causeOf({ kind: "invalid", columns: [name], detail: "known", summary, evidence });
    return evidenceByLevel(column, (key, level) => {
      if (isValid(kind, column, key)) return undefined;
      const alike = key.length <= LONGEST && kind.look.test(key);
      const valid = repairsOf(kind, key);
      const why = alike && kind.checked ? " by its check digit" : "";
      return {
        cause: kind.listed && valid.length > 0 ? misspeltCause(name) : cause,
        reason: () =>
          `${name} is ${
            shownCell(column, column.firstRow(level))
          }, which is not a valid ${kind.noun}${why}; ${evidence}`,
        candidate: valid.length === 1 ? column.valueFor(valid[0], valid[0]) : undefined,
        measurements: { alike, repairable: valid.length > 0 },
      };
    });
  },

  measure({ kind: type, tested, valid }, column, { key }) {
    if (key === "") return undefined;
    const kind = KINDS[type];
    const own = isValid(kind, column, key);
    return {
      valid: own,
      listed: kind.listed === true,
      broken: Math.max(0, tested - valid - +!own) / tested,
      surprise: surpriseOf(valid, tested, kind.chance),
    };
  },
};
